package keyhash

import (
	"reflect"
	"sync"
)

// kind says how the keys of one type are hashed.
type kind uint8

const (
	generalKind kind = iota // any other type, which hash/maphash handles
	wordKind                // plain memory with the size and alignment of an integer
	stringKind              // a string type
	bytesKind               // plain memory of any other size or alignment
	fieldsKind              // a struct or array of a few strings and integers
)

// kindOf chooses the kind for keys of type t. For fieldsKind it also returns the fields.
func kindOf(t reflect.Type) (kind, *[]field) {
	if t.Kind() == reflect.String {
		return stringKind, nil
	}
	if isPlainMemory(t) {
		// On a 32-bit machine the alignment of a uint64 is less than its size.
		likeUint64 := t.Size() == 8 && t.Align() == reflect.TypeFor[uint64]().Align()
		if likeUint64 || t.Size() == uintptr(t.Align()) {
			return wordKind, nil
		}
		return bytesKind, nil
	}
	if fields := fieldsOf(t); fields != nil {
		return fieldsKind, fields
	}
	return generalKind, nil
}

// field is a string or an integer inside a key.
type field struct {
	offset uintptr
	size   uintptr // the size of an integer, or stringField
}

const (
	// stringField is the size that marks a field as a string.
	stringField = 0
	// maxFields is about the number above which hash/maphash is faster, because it hashes
	// runs of adjacent fields at once.
	maxFields = 6
)

// knownFields maps a reflect.Type to its *[]field, so that all caches share one list.
var knownFields sync.Map

// fieldsOf returns the strings and integers that t consists of. It returns nil if there
// are more than maxFields, or if t contains anything else.
func fieldsOf(t reflect.Type) *[]field {
	known, ok := knownFields.Load(t)
	if !ok {
		fields := new([]field)
		if !appendFields(fields, t, 0) {
			fields = nil
		}
		known, _ = knownFields.LoadOrStore(t, fields)
	}
	return known.(*[]field)
}

// appendFields appends the fields of a t that lies at offset in the key. It reports
// whether the key can still be of fieldsKind.
func appendFields(fields *[]field, t reflect.Type, offset uintptr) (ok bool) {
	switch {
	case t.Kind() == reflect.String:
		*fields = append(*fields, field{offset, stringField})
	case t.Kind() == reflect.Struct:
		for f := range t.Fields() {
			if f.Name == "_" {
				continue // The == operator ignores blank fields.
			}
			if !appendFields(fields, f.Type, offset+f.Offset) {
				return false
			}
		}
	case t.Kind() == reflect.Array:
		if t.Len() > maxFields {
			return false
		}
		for i := range uintptr(t.Len()) {
			if !appendFields(fields, t.Elem(), offset+i*t.Elem().Size()) {
				return false
			}
		}
	case isPlainMemory(t):
		*fields = append(*fields, field{offset, t.Size()})
	default:
		return false
	}
	return len(*fields) <= maxFields
}

// isPlainMemory reports whether two values of type t are equal exactly when their bytes
// are. That is not so if t contains a float, a string, an interface, padding or a blank
// field.
func isPlainMemory(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Bool, reflect.Pointer, reflect.Chan, reflect.Uintptr,
		reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
		reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return true
	case reflect.Array:
		return isPlainMemory(t.Elem())
	case reflect.Struct:
		var size uintptr
		for f := range t.Fields() {
			if f.Name == "_" || !isPlainMemory(f.Type) {
				return false
			}
			size += f.Type.Size()
		}
		return size == t.Size()
	default:
		return false
	}
}
