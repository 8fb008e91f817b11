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

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// The binary formats of research traces.
var (
	oracleFormat = Format{Name: "oracle", extensions: []string{".oracle", ".oraclegeneral"}, binary: true, read: readOracle}
	vscsiFormat  = Format{Name: "vscsi", extensions: []string{".vscsi"}, binary: true, read: readVSCSI}
	int32Format  = Format{Name: "int32be", extensions: []string{".int32be"}, binary: true, keysOnly: true, read: readInt32}
	int64Format  = Format{Name: "int64be", extensions: []string{".int64be"}, binary: true, keysOnly: true, read: readInt64}
)

// binaryField is a little-endian number in a record.
type binaryField struct {
	name         string
	offset, size int
}

func (b binaryField) valueIn(record []byte) uint64 {
	data := record[b.offset:]
	switch b.size {
	case 2:
		return uint64(binary.LittleEndian.Uint16(data))
	case 4:
		return uint64(binary.LittleEndian.Uint32(data))
	}
	return binary.LittleEndian.Uint64(data)
}

// recordLayout lists the fields of a record in order.
type recordLayout []binaryField

var (
	oracleLayout = recordLayout{{"time", 0, 4}, {"key", 4, 8}, {"size", 12, 4}, {"next", 16, 8}}
	vscsi1Layout = recordLayout{
		{"serial", 0, 4}, {"size", 4, 4}, {"segments", 8, 4}, {"op", 12, 2}, {"version", 14, 2}, {"lbn", 16, 8}, {"time", 24, 8},
	}
	vscsi2Layout = recordLayout{
		{"op", 0, 2}, {"version", 2, 2}, {"serial", 4, 4}, {"size", 8, 4}, {"segments", 12, 4}, {"lbn", 16, 8}, {"time", 24, 8},
		{"latency", 32, 8},
	}
)

func (l recordLayout) index(name string) int {
	return slices.IndexFunc(l, func(b binaryField) bool { return b.name == name })
}

func (l recordLayout) size() int {
	last := l[len(l)-1]
	return last.offset + last.size
}

func readOracle(f *File) error {
	f.warnOfLayout(oracleProblem(f.in.Head()))
	return f.readRecords(oracleLayout, "key", time.Second, nil)
}

// isVSCSI reports whether most records have the version number in the high byte of its field.
func isVSCSI(head []byte, layout recordLayout, version byte) bool {
	at := layout[layout.index("version")].offset + 1
	return mostRecords(head, layout.size(), func(_ int, record []byte) bool { return record[at] == version })
}

// scsiWrites are the codes of SCSI's WRITE command, in its four lengths.
var scsiWrites = []int{0x0a, 0x2a, 0x8a, 0xaa}

func readVSCSI(f *File) error {
	head := f.in.Head()
	layout := vscsi1Layout
	if isVSCSI(head, vscsi2Layout, 2) {
		layout = vscsi2Layout
	} else if !isVSCSI(head, vscsi1Layout, 1) {
		f.warnOfLayout("its records have neither version 1 nor 2")
	}

	opCell := layout.index("op")
	opOffset := layout[opCell].offset
	var opCounts [256]int
	err := f.readRecords(layout, "lbn", time.Microsecond, func(record []byte) { opCounts[record[opOffset]]++ })

	var codes []string
	writes := 0
	for _, code := range scsiWrites {
		if opCounts[code] > 0 {
			codes = append(codes, fmt.Sprintf("%x", code))
			writes += opCounts[code]
		}
	}
	if writes > 0 && !f.binding.Needs(opCell) {
		f.warnf("In this file %s are writes, and they count as reads. Give --writes op=%s, or leave them out with --where 'op!=%[2]s'.",
			phrase.Count(writes, "row"), strings.Join(codes, ","))
	}
	return err
}

// readRecords reads records that have fields. It shows each to inspect, if that is not nil.
func (f *File) readRecords(layout recordLayout, keyName string, timeUnit time.Duration, inspect func(record []byte)) error {
	var names []string
	for _, field := range layout {
		names = append(names, field.name)
	}
	schema := model.Schema{Noun: "field", Names: names, Key: keyName, Size: "size", Time: "time", TimeUnit: timeUnit}
	if len(f.opts.Fields) > 0 {
		schema.Label = labelsFrom(names)
	}
	if err := f.bind(schema); err != nil {
		return err
	}

	// If only the key and the size are needed, they are not converted to text and back.
	needsCells := len(f.opts.Fields) > 0 || len(f.binding.Cells) > 1
	key, size := layout[layout.index(keyName)], layout[layout.index("size")]
	f.row.Key.Kind = model.UnsignedKey
	f.row.Sized = true
	cells := make([][]byte, len(layout))
	return f.eachRecord(layout.size(), func(record []byte) error {
		if inspect != nil {
			inspect(record)
		}
		f.row.Sampled = f.isAtEitherEnd() || f.isNearLimit()
		if !needsCells && !f.row.Sampled {
			f.row.Key.Number = key.valueIn(record)
			f.row.Size = int64(size.valueIn(record))
			return f.addKey()
		}
		for i, field := range layout {
			base := 10
			if field.name == "op" {
				base = 16 // as SCSI commands are usually written
			}
			cells[i] = strconv.AppendUint(cells[i][:0], field.valueIn(record), base)
		}
		return f.addRow(cells)
	})
}

func readInt32(f *File) error {
	f.warnOfLayout(integersProblem(f.in.Head(), 4))
	return f.eachRecord(4, func(record []byte) error {
		return f.addSignedKey(int64(int32(binary.BigEndian.Uint32(record))))
	})
}

func readInt64(f *File) error {
	f.warnOfLayout(integersProblem(f.in.Head(), 8))
	return f.eachRecord(8, func(record []byte) error {
		return f.addSignedKey(int64(binary.BigEndian.Uint64(record)))
	})
}

func (f *File) addSignedKey(n int64) error {
	key := &f.row.Key
	key.Number = uint64(n)
	key.Kind = model.UnsignedKey
	if n < 0 {
		key.Kind = model.NegativeKey
	}
	return f.sink.AddKey(&f.row)
}

// eachRecord calls read for each record of that size. It adds the offset to an error.
func (f *File) eachRecord(size int, read func(record []byte) error) error {
	partialCause := "the file is cut short, or in another format"
	if isText(f.in.Head()) {
		partialCause = "the data looks like text (see --format)"
	}
	for offset := int64(0); ; offset += int64(size) {
		record, err := f.in.NextRecord(size)
		switch {
		case err == nil:
			err = read(record)
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			err = fmt.Errorf("a partial last record, of %d bytes out of %d: %s", len(record), size, partialCause)
		}
		if err != nil {
			return fmt.Errorf("offset %d: %w", offset, err)
		}
	}
}
