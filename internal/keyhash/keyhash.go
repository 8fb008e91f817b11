// Package keyhash hashes and compares keys of any comparable type, with the
// meaning that a Go map gives them and with inline paths for the common types.
//
// It is the only package in the library that uses unsafe. Apart from Sizeof,
// every use is in unsafe.go, and only reads the key it was given. The size of
// a key is a constant in compiled code, so a test of it removes the paths that
// cannot apply to its type.
package keyhash

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"unsafe"

	"github.com/lru/lru/internal/inline"
)

// Odd constants with well-spread bits: the fractions of the golden ratio and
// of the square roots of 3 and 5.
const (
	spread1 = 0x9e3779b97f4a7c15
	spread2 = 0xbb67ae8584caa73b
	spread3 = 0x3c6ef372fe94f82b
)

// Hasher hashes keys of type K under a random seed of its own. A copy hashes
// as the original does.
type Hasher[K comparable] struct {
	seed    uint64
	general maphash.Seed
	parts   *[]part // for partsKind
	kind    kind
}

// New returns a Hasher with a fresh seed.
func New[K comparable]() Hasher[K] {
	kind, parts := kindOf[K]()
	return Hasher[K]{seed: rand.Uint64(), general: maphash.MakeSeed(), parts: parts, kind: kind}
}

// Cheap reports whether keys are single words, which cost less to hash again
// than a stored hash costs to fetch.
func (h *Hasher[K]) Cheap() bool { return unsafe.Sizeof(*new(K)) <= 8 && h.kind == wordKind }

// SumCheap is Sum for a Hasher that is [Hasher.Cheap].
func (h *Hasher[K]) SumCheap(key K) (sum uint32) {
	inline.Do1(func() { sum = uint32(word(asWord(key), h.seed) >> 32) })
	return sum
}

// Sum returns the hash that a cache files key under: Short(Wide(key)). Like a
// map, it panics on an interface key that holds an unhashable value.
func (h *Hasher[K]) Sum(key K) uint32 { return uint32(h.Wide(key) >> 32) }

// Short returns the half of a wide hash that caches use. The other half is
// free for choosing a shard.
func Short[W ~uint64](wide W) uint32 { return uint32(wide >> 32) }

// Wide returns a 64-bit hash of key. It does not change h.
func (h *Hasher[K]) Wide(key K) (sum uint64) {
	inline.Do1(func() {
		switch {
		case unsafe.Sizeof(key) == unsafe.Sizeof("") && h.kind == stringKind && uint(len(asString(key))-8) <= 32-8:
			a, b, c, d := cover(asString(key))
			sum = medium(load(a), load(b), load(c), load(d), h.seed, len(asString(key)))
		case unsafe.Sizeof(key) <= 8 && h.kind == wordKind:
			sum = word(asWord(key), h.seed)
		default:
			sum = h.other(key)
		}
	})
	return sum
}

// Equal reports whether *a == b, without a call for most strings.
func (h *Hasher[K]) Equal(a *K, b K) (equal bool) {
	inline.Do1(func() {
		if unsafe.Sizeof(b) != unsafe.Sizeof("") || h.kind != stringKind {
			equal = *a == b
			return
		}
		s, t := asString(*a), asString(b)
		switch {
		case len(s) != len(t):
		case sameData(s, t):
			equal = true
		case isMedium(len(s)):
			s0, s1, s2, s3 := cover(s)
			t0, t1, t2, t3 := cover(t)
			equal = (load(s0)^load(t0))|(load(s1)^load(t1))|(load(s2)^load(t2))|(load(s3)^load(t3)) == 0
		default:
			equal = s == t
		}
	})
	return equal
}

// Unfindable reports whether key is not equal to itself, as a NaN is not.
func Unfindable[K comparable](key K) bool {
	same := key
	return key != same
}

// The helpers below are generic so that they are inlined; see package inline.

// word multiplies twice. Once would leave patterns in strided keys.
func word[W ~uint64](w, seed W) uint64 {
	hi, lo := bits.Mul64(uint64(w^seed), spread1)
	return (hi ^ lo) * spread2
}

func isMedium[N ~int](length N) bool { return uint(length-8) <= 32-8 }

// medium hashes 8 to 32 bytes, given as four words, with no branch on their
// number, which in real keys is hard to predict. Both factors of each product
// are secret, so no chosen input can zero one.
func medium[N ~int](a, b, c, d, seed uint64, length N) uint64 {
	hi1, lo1 := bits.Mul64(a^seed, b^(seed*spread3))
	hi2, lo2 := bits.Mul64(c+seed*spread3, d-seed)
	return ((hi1 ^ lo1) + (hi2 ^ lo2) + uint64(length)) * spread2
}

// other is the path that is not inlined.
func (h *Hasher[K]) other(key K) (sum uint64) {
	switch h.kind {
	case stringKind:
		return h.text(asString(key), h.seed)
	case bytesKind:
		return h.text(asBytes(&key), h.seed)
	case partsKind:
		// Each part is hashed under a seed of its own, so that none waits for
		// another, and swapping two changes the sum.
		seed := h.seed
		for _, p := range *h.parts {
			if seed += spread3; p.size == 0 {
				sum += h.text(stringAt(&key, p.offset), seed)
			} else {
				sum += word(wordAt(&key, p), seed)
			}
		}
		return sum
	default:
		return maphash.Comparable(h.general, key)
	}
}

// text hashes a string of any length.
func (h *Hasher[K]) text(s string, seed uint64) (sum uint64) {
	inline.Do1(func() {
		switch n := len(s); {
		case isMedium(n):
			a, b, c, d := cover(s)
			sum = medium(load(a), load(b), load(c), load(d), seed, n)
		case n > 32:
			sum = (maphash.String(h.general, s) ^ seed) * spread2
		case n >= 4:
			first := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24
			last := uint64(s[n-3]) | uint64(s[n-2])<<8 | uint64(s[n-1])<<16
			sum = word(first|last<<32|uint64(n)<<56, seed)
		case n > 0:
			sum = word(uint64(s[0])|uint64(s[n/2])<<8|uint64(s[n-1])<<16|uint64(n)<<56, seed)
		default:
			sum = word(0, seed)
		}
	})
	return sum
}
