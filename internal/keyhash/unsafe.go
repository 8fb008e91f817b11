package keyhash

import "unsafe"

// Size returns the size of a T.
func Size[T any]() int { return int(unsafe.Sizeof(*new(T))) }

// asWord returns the bytes of a key of wordKind, whose size and alignment are
// those of the integer that it is read as.
func asWord[K comparable](key K) uint64 {
	switch p := unsafe.Pointer(&key); unsafe.Sizeof(key) {
	case 8:
		return *(*uint64)(p)
	case 4:
		return uint64(*(*uint32)(p))
	case 2:
		return uint64(*(*uint16)(p))
	default:
		return uint64(*(*uint8)(p))
	}
}

// asString converts a key of stringKind, which has the layout of a string.
func asString[K comparable](key K) string {
	if unsafe.Sizeof(key) != unsafe.Sizeof("") {
		return ""
	}
	return *(*string)(unsafe.Pointer(&key))
}

// asBytes views the memory of a key of bytesKind. The view must not outlive
// the call that took it, during which the key does not change.
func asBytes[K comparable](key *K) string {
	return unsafe.String((*byte)(unsafe.Pointer(key)), unsafe.Sizeof(*key))
}

// stringAt returns the string field at an offset that reflect gave for K.
func stringAt[K comparable](key *K, offset uintptr) string {
	return *(*string)(unsafe.Add(unsafe.Pointer(key), offset))
}

// wordAt returns the field that reflect found in K to have the place, size and
// alignment of an integer.
func wordAt[K comparable](key *K, field part) uint64 {
	switch p := unsafe.Add(unsafe.Pointer(key), field.offset); field.size {
	case 8:
		return *(*uint64)(p)
	case 4:
		return uint64(*(*uint32)(p))
	case 2:
		return uint64(*(*uint16)(p))
	default:
		return uint64(*(*uint8)(p))
	}
}

// sameData compares addresses, and reads nothing.
func sameData[S ~string](s, t S) bool {
	return unsafe.StringData(string(s)) == unsafe.StringData(string(t))
}

// cover returns four runs of eight bytes that between them hold every byte of s,
// whose length must be 8 to 32. Each offset is from 0 to len(s)-8, so every run
// is inside s.
func cover[S ~string](s S) (a, b, c, d *[8]byte) {
	p, last := unsafe.Pointer(unsafe.StringData(string(s))), len(s)-8
	step := (last + 2) * 11 >> 5 // a third of last, rounded up
	return (*[8]byte)(p), (*[8]byte)(unsafe.Add(p, step)), (*[8]byte)(unsafe.Add(p, last-step)), (*[8]byte)(unsafe.Add(p, last))
}

// load needs no alignment, and compiles to one instruction where none is needed.
func load[B ~byte](b *[8]B) uint64 {
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// Goroutine returns a hash that is likely to differ between goroutines, and to
// stay the same within one. It is that of the page that its stack is on; the
// address is never used as one.
func Goroutine() uint32 {
	var onStack byte
	return uint32(uint64(uintptr(unsafe.Pointer(&onStack))>>11) * spread1 >> 32)
}
