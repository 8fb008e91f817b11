package capture

import (
	"encoding/binary"
	"hash/crc32"
)

// The types of block.
const (
	settingsBlock = 'S' // Settings, as JSON
	eventsBlock   = 'E' // whole events
	endBlock      = 'Z' // one byte, an Ending
)

// A block is a type byte and the length of its payload, a checksum, the payload, and
// another checksum. The first checksum keeps a damaged length from passing for a file
// that was cut short.
const (
	checksumBytes  = 4
	fileHeadBytes  = len(Magic) + 4 // the magic and the version
	blockHeadBytes = 1 + 4          // the type and the length
	payloadOffset  = blockHeadBytes + checksumBytes
	maxPayload     = 64 << 10
)

var byteOrder = binary.LittleEndian

// checksum is the CRC-32C of a file so far, leaving out the checksums themselves. Since
// it runs on from block to block, it also catches a block that is missing or misplaced.
type checksum uint32

// add includes data, and returns the new value.
func (c *checksum) add(data []byte) uint32 {
	*c = checksum(crc32.Update(uint32(*c), crc32.MakeTable(crc32.Castagnoli), data))
	return uint32(*c)
}
