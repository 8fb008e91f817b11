package trace

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// parseOracle reads little-endian records of u32 time, u64 key, u32 size and
// i64 next access.
func parseOracle(p *parser) error {
	return p.eachRecord(24, func(r []byte) error { return p.addInt(binary.LittleEndian.Uint64(r[4:]), false) })
}

func parseInt32BE(p *parser) error {
	return p.eachRecord(4, func(r []byte) error { return p.addSigned(int64(int32(binary.BigEndian.Uint32(r)))) })
}

func parseInt64BE(p *parser) error {
	return p.eachRecord(8, func(r []byte) error { return p.addSigned(int64(binary.BigEndian.Uint64(r))) })
}

func (p *parser) addSigned(key int64) error { return p.addInt(uint64(key), key < 0) }

func (p *parser) eachRecord(size int, parse func(record []byte) error) error {
	record := make([]byte, size)
	for offset := int64(0); ; offset += int64(size) {
		n, err := io.ReadFull(p.data, record)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			err = fmt.Errorf("a partial last record, of %d bytes out of %d: the file is cut short, or in another format", n, size)
		case err == nil:
			err = parse(record)
		}
		if err != nil {
			return fmt.Errorf("offset %d: %w", offset, err)
		}
	}
}
