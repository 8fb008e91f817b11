package format

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/phrase"
)

// member is a little-endian field of a record.
type member struct {
	name         string
	offset, size int
}

func (m member) of(record []byte) uint64 {
	switch record = record[m.offset:]; m.size {
	case 2:
		return uint64(binary.LittleEndian.Uint16(record))
	case 4:
		return uint64(binary.LittleEndian.Uint32(record))
	}
	return binary.LittleEndian.Uint64(record)
}

var (
	oracleRecord = []member{{"time", 0, 4}, {"key", 4, 8}, {"size", 12, 4}, {"next", 16, 8}}
	vscsi1Record = []member{{"serial", 0, 4}, {"size", 4, 4}, {"segments", 8, 4}, {"op", 12, 2}, {"version", 14, 2}, {"lbn", 16, 8}, {"time", 24, 8}}
	vscsi2Record = []member{{"op", 0, 2}, {"version", 2, 2}, {"serial", 4, 4}, {"size", 8, 4}, {"segments", 12, 4}, {"lbn", 16, 8}, {"time", 24, 8}, {"latency", 32, 8}}
)

// The binary formats.
var (
	oracle  = Format{Name: "oracle", extensions: []string{".oracle", ".oraclegeneral"}, binary: true, read: readOracle}
	vscsi   = Format{Name: "vscsi", extensions: []string{".vscsi"}, binary: true, read: readVSCSI}
	int32BE = Format{Name: "int32be", extensions: []string{".int32be"}, binary: true, bare: true, read: readInt32BE}
	int64BE = Format{Name: "int64be", extensions: []string{".int64be"}, binary: true, bare: true, read: readInt64BE}
)

func readOracle(p *File) error {
	p.doubt("oracle", doubtOracle(p.Head()))
	return p.eachStruct(oracleRecord, "key", time.Second, nil)
}

func readVSCSI(p *File) error {
	head, members := p.Head(), vscsi1Record
	if mostRecords(head, 40, func(_ int, r []byte) bool { return r[3] == 2 }) {
		members = vscsi2Record
	} else if !mostRecords(head, 32, func(_ int, r []byte) bool { return r[15] == 1 }) {
		p.doubt("vscsi", "its records have neither version 1 nor 2")
	}
	op := slices.IndexFunc(members, func(m member) bool { return m.name == "op" })
	var byCommand [256]int
	err := p.eachStruct(members, "lbn", time.Microsecond, func(r []byte) { byCommand[r[members[op].offset]]++ })
	var commands []string
	writes := 0
	for _, command := range []int{0x0a, 0x2a, 0x8a, 0xaa} { // SCSI's WRITE, in its four lengths
		if byCommand[command] > 0 {
			commands, writes = append(commands, fmt.Sprintf("%x", command)), writes+byCommand[command]
		}
	}
	if list := strings.Join(commands, ","); writes > 0 && !p.bound.asks(op) {
		p.warn("In this file %s are writes, and they count as reads. Give --writes op=%s, or leave them out with --where 'op!=%[2]s'.", phrase.Some(writes, "row"), list)
	}
	return err
}

// eachStruct shows each record to see, if that is not nil.
func (p *File) eachStruct(members []member, keyName string, unit time.Duration, see func(record []byte)) error {
	var names []string
	for _, m := range members {
		names = append(names, m.name)
	}
	s := Schema{Noun: "field", Names: names, Key: keyName, Size: "size", Time: "time", TimeUnit: unit}
	if len(p.Asked.Fields) > 0 {
		s.Label = labels(names)
	}
	if err := p.bind(s); err != nil {
		return err
	}
	last, keyAt, sizeAt := members[len(members)-1], members[slices.Index(names, keyName)], members[slices.Index(names, "size")]
	onlyKey := len(p.Asked.Fields) == 0 && len(p.bound.Cells) == 1
	key, cells := Key{Kind: Unsigned, Sized: true}, make([][]byte, len(members))
	return p.eachRecord(last.offset+last.size, func(r []byte) error {
		if see != nil {
			see(r)
		}
		if onlyKey {
			key.Number, key.Size = keyAt.of(r), int64(sizeAt.of(r))
			return p.Rows.Key(&key)
		}
		for i, m := range members {
			base := 10
			if m.name == "op" {
				base = 16 // as SCSI commands are written
			}
			cells[i] = strconv.AppendUint(cells[i][:0], m.of(r), base)
		}
		return p.Rows.Row(cells)
	})
}

func readInt32BE(p *File) error {
	p.doubt("int32be", doubtIntegers(p.Head(), 4))
	var key Key
	return p.eachRecord(4, func(r []byte) error { return p.Rows.Key(key.signed(int64(int32(binary.BigEndian.Uint32(r))))) })
}

func readInt64BE(p *File) error {
	p.doubt("int64be", doubtIntegers(p.Head(), 8))
	var key Key
	return p.eachRecord(8, func(r []byte) error { return p.Rows.Key(key.signed(int64(binary.BigEndian.Uint64(r)))) })
}

func (k *Key) signed(n int64) *Key {
	if k.Kind, k.Number = Unsigned, uint64(n); n < 0 {
		k.Kind = Negative
	}
	return k
}

// eachRecord is eachLine for records of one size.
func (p *File) eachRecord(size int, read func(record []byte) error) error {
	text := isText(p.Head())
	for offset := int64(0); ; offset += int64(size) {
		record, err := p.NextRecord(size)
		switch {
		case err == nil:
			err = read(record)
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			cause := "the file is cut short, or in another format"
			if text {
				cause = "the data looks like text (see --format)"
			}
			err = fmt.Errorf("a partial last record, of %d bytes out of %d: %s", len(record), size, cause)
		}
		if err != nil {
			return fmt.Errorf("offset %d: %w", offset, err)
		}
	}
}
