package keyhash

import "reflect"

// kind is how the keys of one type are hashed.
type kind uint8

const (
	generalKind kind = iota // by hash/maphash
	wordKind                // plain memory with the size and alignment of an integer
	stringKind              // a string type
	bytesKind               // plain memory of any other size
)

func kindOf[K comparable]() kind {
	switch t := reflect.TypeFor[K](); {
	case t.Kind() == reflect.String:
		return stringKind
	case !plain(t):
		return generalKind
	case t.Size() == 8 && t.Align() == reflect.TypeFor[uint64]().Align(), t.Size() == uintptr(t.Align()):
		return wordKind
	}
	return bytesKind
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
