package snapshot

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"reflect"
	"slices"
)

// gob silently skips a saved field that the type no longer has. A block's KeyFields
// reveals that, but older snapshots lack that column. Every gob stream does begin
// with the definitions of its types, in the wire format that gob's package comment
// specifies. This file reads those, to find a lost field in any snapshot.

// maxPrefix is how much of a stream is searched for definitions.
const maxPrefix = 1 << 20

// streamPrefix is a writer that keeps the start of a gob stream.
type streamPrefix []byte

func (p *streamPrefix) Write(data []byte) (int, error) {
	room := maxPrefix - len(*p)
	*p = append(*p, data[:min(len(data), room)]...)
	return len(data), nil
}

// lostKeyField returns the path of a field that the saved keys have and keyType lacks,
// or "". gob must have decoded the stream already, so that it is well formed.
func (p streamPrefix) lostKeyField(keyType reflect.Type) string {
	definitions := wireTypes{}
	valuesSeen := 0
	for rest := []byte(p); len(rest) > 0; {
		// A message is its length, a signed type ID and a body. A negative ID, which has
		// its low bit set and the others inverted, begins the definition of that type.
		length, tail := cutUint(rest)
		length = min(length, uint64(len(tail)))
		id, body := cutUint(tail[:length])
		rest = tail[length:]

		if id&1 == 1 {
			definitions[int(id>>1)+1] = decodeWireType(body)
			continue
		}
		// The first value is the typeNames, and the second is a block.
		valuesSeen++
		if valuesSeen == 2 {
			return definitions.lostFieldOfBlock(int(id>>1), keyType)
		}
	}
	return ""
}

// cutUint decodes one of gob's unsigned integers from the start of data. That is one
// byte if it is below 128, and otherwise a negated length and big-endian bytes.
func cutUint(data []byte) (n uint64, rest []byte) {
	if len(data) == 0 {
		return 0, nil
	}
	if data[0] < 0x80 {
		return uint64(data[0]), data[1:]
	}
	byteCount := 256 - int(data[0])
	end := min(1+byteCount, len(data))
	for _, b := range data[1:end] {
		n = n<<8 | uint64(b)
	}
	return n, data[end:]
}

// wireType mirrors the first three fields of gob's wireType, in their order. For a
// type that is not an array, a slice or a struct, all three are nil.
type wireType struct {
	Array, Slice *struct {
		Common    nameAndID
		Elem, Len int
	}
	Struct *struct {
		Common nameAndID
		Fields []nameAndID
	}
}

type nameAndID struct {
	Name string
	ID   int
}

// decodeWireType decodes the body of a definition. gob has no call for that, so the
// body is given to a decoder as if it were an ordinary value of our own wireType.
func decodeWireType(body []byte) wireType {
	var stream bytes.Buffer
	encoder := gob.NewEncoder(&stream)
	decoder := gob.NewDecoder(&stream)

	// A first value teaches the decoder the type.
	var decoded wireType
	if encoder.Encode(wireType{}) != nil || decoder.Decode(&decoded) != nil {
		return wireType{}
	}
	// A second is only a length, the type's ID and a closing zero, so it reveals the ID.
	if encoder.Encode(wireType{}) != nil {
		return wireType{}
	}
	id := stream.Bytes()[1 : stream.Len()-1]
	message := slices.Concat(id, body)

	const fourBytesFollow = 0xfc
	stream.Reset()
	stream.Write(binary.BigEndian.AppendUint32([]byte{fourBytesFollow}, uint32(len(message))))
	stream.Write(message)
	if decoder.Decode(&decoded) != nil {
		return wireType{}
	}
	return decoded
}

// wireTypes holds the definitions of a stream, by type ID.
type wireTypes map[int]wireType

// lostFieldOfBlock is lostField for the Keys of the block type that has this ID.
func (w wireTypes) lostFieldOfBlock(id int, keyType reflect.Type) string {
	if w[id].Struct == nil {
		return ""
	}
	for _, field := range w[id].Struct.Fields {
		if field.Name != "Keys" {
			continue
		}
		if keys := w[field.ID].Slice; keys != nil {
			return w.lostField(keys.Elem, keyType, "")
		}
	}
	return ""
}

// lostField returns the path of a field that the saved type with this ID has and t
// lacks, or "". path leads to both.
func (w wireTypes) lostField(id int, t reflect.Type, path string) string {
	// Hide the definition while it is being compared, in case it refers to itself.
	saved := w[id]
	delete(w, id)
	defer func() { w[id] = saved }()

	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case saved.Array != nil && t.Kind() == reflect.Array:
		return w.lostField(saved.Array.Elem, t.Elem(), path)
	case saved.Slice != nil && t.Kind() == reflect.Slice:
		return w.lostField(saved.Slice.Elem, t.Elem(), path)
	case saved.Struct != nil && t.Kind() == reflect.Struct:
		for _, savedField := range saved.Struct.Fields {
			fieldPath := path + "." + savedField.Name
			field, ok := t.FieldByName(savedField.Name)
			if !ok {
				return fieldPath
			}
			if lost := w.lostField(savedField.ID, field.Type, fieldPath); lost != "" {
				return lost
			}
		}
	}
	return ""
}
