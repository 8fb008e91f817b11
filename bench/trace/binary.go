package trace

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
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

func parseOracle(p *parser) error {
	p.doubt(Oracle, doubtOracle(p.head()))
	return p.eachStruct(oracleRecord, "key")
}

func parseVSCSI(p *parser) error {
	head := p.head()
	if mostRecords(head, 40, func(_ int, r []byte) bool { return r[3] == 2 }) {
		return p.eachStruct(vscsi2Record, "lbn")
	}
	if !mostRecords(head, 32, func(_ int, r []byte) bool { return r[15] == 1 }) {
		p.doubt(VSCSI, "its records have neither version 1 nor 2")
	}
	return p.eachStruct(vscsi1Record, "lbn")
}

func (p *parser) eachStruct(members []member, keyName string) error {
	var names []string
	for _, m := range members {
		names = append(names, m.name)
	}
	last := members[len(members)-1]
	if len(p.opts.fieldNames()) == 0 {
		key, size := members[slices.Index(names, keyName)], members[slices.Index(names, "size")]
		return p.eachRecord(last.offset+last.size, func(r []byte) error {
			p.setSize(int64(size.of(r)))
			return p.addNumber(key.of(r), false)
		})
	}
	if err := p.bind(schema{noun: "field", names: names, key: keyName, size: "size"}); err != nil {
		return err
	}
	p.nameKey(names)
	cells := make([][]byte, len(members))
	return p.eachRecord(last.offset+last.size, func(r []byte) error {
		for i, m := range members {
			base := 10
			if m.name == "op" {
				base = 16 // as SCSI commands are written
			}
			cells[i] = strconv.AppendUint(cells[i][:0], m.of(r), base)
		}
		return p.addRow(cells)
	})
}

func parseInt32BE(p *parser) error {
	p.doubt(Int32BE, doubtIntegers(p.head(), 4))
	return p.eachRecord(4, func(r []byte) error { return p.addSigned(int64(int32(binary.BigEndian.Uint32(r)))) })
}

func parseInt64BE(p *parser) error {
	p.doubt(Int64BE, doubtIntegers(p.head(), 8))
	return p.eachRecord(8, func(r []byte) error { return p.addSigned(int64(binary.BigEndian.Uint64(r))) })
}

func (p *parser) addSigned(key int64) error { return p.addNumber(uint64(key), key < 0) }

func (p *parser) eachRecord(size int, parse func(record []byte) error) error {
	record, text := make([]byte, size), isText(p.head())
	for offset := int64(0); ; offset += int64(size) {
		n, err := io.ReadFull(p.data, record)
		switch {
		case err == nil:
			err = parse(record)
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			cause := "the file is cut short, or in another format"
			if text {
				cause = "the data looks like text (see --format)"
			}
			err = fmt.Errorf("a partial last record, of %d bytes out of %d: %s", n, size, cause)
		}
		if err != nil {
			return fmt.Errorf("offset %d: %w", offset, err)
		}
	}
}
