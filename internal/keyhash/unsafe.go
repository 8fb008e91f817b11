package keyhash

import "unsafe"

// Size returns the size of a T in bytes, so that other packages need not import unsafe.
func Size[T any]() int { return int(unsafe.Sizeof(*new(T))) }

// asWord returns the bytes of a key of wordKind, whose size and alignment are
// those of the integer that it is read as.
func asWord[K comparable](key K) uint64 {
	p := unsafe.Pointer(&key)
	switch unsafe.Sizeof(key) {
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

// wordAt returns an integer field of key. Its offset and size came from reflect, so the
// read is aligned, and inside the key.
func wordAt[K comparable](key *K, f field) uint64 {
	p := unsafe.Add(unsafe.Pointer(key), f.offset)
	switch f.size {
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

// sameData reports whether s and t start at the same address. It reads neither.
func sameData[S ~string](s, t S) bool {
	return unsafe.StringData(string(s)) == unsafe.StringData(string(t))
}

// coverWithWords returns four runs of eight bytes, which may overlap, and which together
// include every byte of s. The length of s must be from 8 to 32. Each offset is from 0 to
// len(s)-8, so every run is inside s.
func coverWithWords[S ~string](s S) (a, b, c, d *[8]byte) {
	p := unsafe.Pointer(unsafe.StringData(string(s)))
	last := len(s) - 8
	step := (last + 2) * 11 >> 5 // This is a third of last, rounded up, without a division.
	return (*[8]byte)(p), (*[8]byte)(unsafe.Add(p, step)), (*[8]byte)(unsafe.Add(p, last-step)), (*[8]byte)(unsafe.Add(p, last))
}

// load reads eight bytes as a little-endian word. It is safe at any alignment, and compiles
// to one instruction on processors that allow unaligned loads.
func load[B ~byte](b *[8]B) uint64 {
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

// Goroutine returns a hash that is likely to differ between goroutines, and to
// stay the same within one. It hashes the address of the goroutine's stack, in units of
// 2 KiB, and never converts that number back to a pointer.
func Goroutine() uint32 {
	var onStack byte
	return uint32(uint64(uintptr(unsafe.Pointer(&onStack))>>11) * spread1 >> 32)
}
