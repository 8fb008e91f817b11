package snapshot

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"reflect"
	"slices"
)

// gob skips a saved field that the type no longer has, and does not say so. But its
// stream begins with the definitions of the types, as its package comment
// specifies. Reading those shows such a field even in a snapshot without KeyFields.

// definition is the start of gob's wireType: its fields, in their order.
type definition struct {
	Array, Slice *struct {
		Common    member
		Elem, Len int
	}
	Struct *struct {
		Common member
		Fields []member
	}
}

type member struct {
	Name string
	ID   int
}

// define decodes the body of a definition as if it were a value. Other kinds of
// type come out empty.
func define(body []byte) (d definition) {
	var stream bytes.Buffer
	encoder, decoder := gob.NewEncoder(&stream), gob.NewDecoder(&stream)
	if encoder.Encode(d) != nil || decoder.Decode(&d) != nil || encoder.Encode(d) != nil {
		return d
	}
	// The stream now holds a length, the number of the type, and a zero for its end.
	message := slices.Concat(stream.Bytes()[1:stream.Len()-1], body)
	stream.Reset()
	stream.Write(binary.BigEndian.AppendUint32([]byte{0xfc}, uint32(len(message))))
	if stream.Write(message); decoder.Decode(&d) != nil {
		return definition{}
	}
	return d
}

// head keeps the start of a stream, where the definitions are.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), 1<<20-len(*h))]...)
	return len(p), nil
}

// number cuts one of gob's unsigned integers from data.
func number(data []byte) (n uint64, rest []byte) {
	if len(data) == 0 {
		return 0, nil
	}
	if data[0] < 0x80 {
		return uint64(data[0]), data[1:]
	}
	end := min(1+int(-data[0]), len(data))
	for _, b := range data[1:end] {
		n = n<<8 | uint64(b)
	}
	return n, data[end:]
}

// lostField returns the path of a field that the keys of a stream have and key has
// not, or "". The stream must have been decoded, so it is well formed.
func (h head) lostField(key reflect.Type) string {
	types, values := map[int]definition{}, 0
	for rest := []byte(h); len(rest) > 0; {
		length, message := number(rest)
		length = min(length, uint64(len(message)))
		id, body := number(message[:length])
		if rest = message[length:]; id&1 == 0 { // the sign bit, which a definition has
			if values++; values == 2 { // the names of the types, and then a block
				block := reflect.StructOf([]reflect.StructField{{Name: "Keys", Type: reflect.SliceOf(key)}})
				return lostFrom(types, int(id>>1), block, "", true)
			}
			continue
		}
		types[int(id>>1)+1] = define(body)
	}
	return ""
}

// lostFrom compares a saved type with t. If partial, t need not have every field.
func lostFrom(types map[int]definition, id int, t reflect.Type, path string, partial bool) string {
	d := types[id]
	delete(types, id) // while it is being compared, in case it is recursive
	defer func() { types[id] = d }()
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case d.Array != nil && t.Kind() == reflect.Array:
		return lostFrom(types, d.Array.Elem, t.Elem(), path, false)
	case d.Slice != nil && t.Kind() == reflect.Slice:
		return lostFrom(types, d.Slice.Elem, t.Elem(), "", false)
	case d.Struct != nil && t.Kind() == reflect.Struct:
		for _, saved := range d.Struct.Fields {
			f, ok := t.FieldByName(saved.Name)
			if !ok && !partial {
				return path + "." + saved.Name
			}
			if ok {
				if lost := lostFrom(types, saved.ID, f.Type, path+"."+saved.Name, false); lost != "" {
					return lost
				}
			}
		}
	}
	return ""
}
