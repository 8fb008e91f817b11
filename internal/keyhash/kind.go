package keyhash

import (
	"reflect"
	"sync"
)

// kind is how the keys of one type are hashed.
type kind uint8

const (
	generalKind kind = iota // by hash/maphash
	wordKind                // plain memory with the size and alignment of an integer
	stringKind              // a string type
	bytesKind               // plain memory of any other size
	partsKind               // a few strings and integers, as in a composite key
)

func kindOf[K comparable]() (kind, *[]part) {
	switch t := reflect.TypeFor[K](); {
	case t.Kind() == reflect.String:
		return stringKind, nil
	case !plain(t):
		if parts := partsOf(t); parts != nil {
			return partsKind, parts
		}
		return generalKind, nil
	case t.Size() == 8 && t.Align() == reflect.TypeFor[uint64]().Align(), t.Size() == uintptr(t.Align()):
		return wordKind, nil
	}
	return bytesKind, nil
}

// part is a field of a key: a string if size is 0, and otherwise an integer.
type part struct{ offset, size uintptr }

// mostParts is about where hash/maphash, which takes runs of fields at once, is faster.
const mostParts = 6

// knownParts holds a *[]part for each reflect.Type, so that caches share it.
var knownParts sync.Map

// partsOf returns nil if t has too many parts, or one of another kind.
func partsOf(t reflect.Type) *[]part {
	known, ok := knownParts.Load(t)
	if !ok {
		parts := new([]part)
		if !split(t, 0, parts) {
			parts = nil
		}
		known, _ = knownParts.LoadOrStore(t, parts)
	}
	return known.(*[]part)
}

func split(t reflect.Type, offset uintptr, parts *[]part) (ok bool) {
	switch {
	case t.Kind() == reflect.String:
		*parts = append(*parts, part{offset, 0})
	case t.Kind() == reflect.Struct:
		for field := range t.Fields() {
			if field.Name != "_" && !split(field.Type, offset+field.Offset, parts) {
				return false
			}
		}
	case t.Kind() == reflect.Array:
		for i := range uintptr(t.Len()) {
			if i == mostParts || !split(t.Elem(), offset+i*t.Elem().Size(), parts) {
				return false
			}
		}
	case plain(t):
		*parts = append(*parts, part{offset, t.Size()})
	default:
		return false
	}
	return len(*parts) <= mostParts
}

// plain reports whether two values of type t are equal exactly when their
// bytes are. Floats, strings, interfaces, padding and blank fields are not.
func plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Bool, reflect.Pointer, reflect.Chan, reflect.Uintptr,
		reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
		reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return true
	case reflect.Array:
		return plain(t.Elem())
	case reflect.Struct:
		var size uintptr
		for field := range t.Fields() {
			if field.Name == "_" || !plain(field.Type) {
				return false
			}
			size += field.Type.Size()
		}
		return size == t.Size()
	default:
		return false
	}
}
