// Package keyhash hashes and compares keys of any comparable type, with the same meaning
// of equality as a Go map.
//
// [maphash.Comparable] alone would be correct, but it costs a call for each key. So a
// Hasher looks at its key type once, by reflection, and chooses a kind of hashing (see
// kind.go). The paths for integers and for strings of 8 to 32 bytes are inlined into the
// cache. The size of a key is a constant in compiled code, so the tests of unsafe.Sizeof
// below cost nothing: they remove the paths that cannot apply to a type.
//
// This is the only package in the library that uses unsafe. Apart from Sizeof, every use
// is in unsafe.go, and none writes to memory.
//
// Several helpers are generic only so that they are inlined; see package inline.
package keyhash

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"unsafe"

	"github.com/lru/lru/internal/inline"
)

// These multipliers are odd and have well-spread bits. They are the fractional parts of
// the golden ratio and of the square roots of 3 and 5.
const (
	spread1 = 0x9e3779b97f4a7c15
	spread2 = 0xbb67ae8584caa73b
	spread3 = 0x3c6ef372fe94f82b
)

// A medium string has minMedium to maxMedium bytes, so four 8-byte loads cover it.
const (
	minMedium = 8
	maxMedium = 32
)

// Hasher hashes keys of type K with a random seed of its own. A copy of a Hasher gives the
// same hashes as the original, and its methods are safe for concurrent use.
type Hasher[K comparable] struct {
	seed        uint64
	maphashSeed maphash.Seed
	fields      *[]field // set only for fieldsKind
	kind        kind
}

// New returns a Hasher with a new seed.
func New[K comparable]() Hasher[K] {
	kind, fields := kindOf(reflect.TypeFor[K]())
	return Hasher[K]{seed: rand.Uint64(), maphashSeed: maphash.MakeSeed(), fields: fields, kind: kind}
}

// Sum returns the hash under which a cache stores key, which is Short(h.Wide(key)). Like a
// map, it panics on an interface key that holds an unhashable value.
func (h *Hasher[K]) Sum(key K) uint32 { return uint32(h.Wide(key) >> 32) }

// Short returns the half of a wide hash that caches use. A wrapper chooses the shard by
// the other half, so that the keys of one shard are still spread over its whole table.
func Short[W ~uint64](wide W) uint32 { return uint32(wide >> 32) }

// Wide returns a 64-bit hash of key.
func (h *Hasher[K]) Wide(key K) (sum uint64) {
	inline.Do1(func() {
		switch {
		case unsafe.Sizeof(key) == unsafe.Sizeof("") && h.kind == stringKind && isMedium(len(asString(key))):
			a, b, c, d := coverWithWords(asString(key))
			sum = hashMedium(load(a), load(b), load(c), load(d), h.seed, len(asString(key)))
		case unsafe.Sizeof(key) <= 8 && h.kind == wordKind:
			sum = hashWord(asWord(key), h.seed)
		default:
			sum = h.hashOther(key)
		}
	})
	return sum
}

// Cheap reports whether keys are single words. Hashing such a key again costs less than
// fetching a stored hash.
func (h *Hasher[K]) Cheap() bool { return unsafe.Sizeof(*new(K)) <= 8 && h.kind == wordKind }

// SumCheap equals Sum, with less code, but may be called only if h is [Hasher.Cheap].
func (h *Hasher[K]) SumCheap(key K) (sum uint32) {
	inline.Do1(func() { sum = uint32(hashWord(asWord(key), h.seed) >> 32) })
	return sum
}

// Equal reports whether *a == b. For most strings it avoids the call that == would make.
func (h *Hasher[K]) Equal(a *K, b K) (equal bool) {
	inline.Do1(func() {
		if unsafe.Sizeof(b) != unsafe.Sizeof("") || h.kind != stringKind {
			equal = *a == b
			return
		}
		s, t := asString(*a), asString(b)
		switch {
		case len(s) != len(t):
			equal = false
		case sameData(s, t):
			equal = true
		case isMedium(len(s)):
			s0, s1, s2, s3 := coverWithWords(s)
			t0, t1, t2, t3 := coverWithWords(t)
			equal = (load(s0)^load(t0))|(load(s1)^load(t1))|(load(s2)^load(t2))|(load(s3)^load(t3)) == 0
		default:
			equal = s == t
		}
	})
	return equal
}

// Unfindable reports whether key is unequal to itself, as a NaN is. No lookup can find
// such a key.
func Unfindable[K comparable](key K) bool {
	same := key
	return key != same
}

// isMedium reports whether length is from minMedium to maxMedium, with one comparison.
func isMedium[N ~int](length N) bool { return uint(length-minMedium) <= maxMedium-minMedium }

// hashWord hashes one word. It multiplies twice, because once would leave patterns in
// keys that are a fixed distance apart.
func hashWord[W ~uint64](w, seed W) uint64 {
	hi, lo := bits.Mul64(uint64(w^seed), spread1)
	return (hi ^ lo) * spread2
}

// hashMedium hashes a medium string, given as four words that cover it. It does not branch
// on the length, which is hard to predict in real keys. Both factors of each product depend
// on the seed, so an attacker cannot choose a key that makes one zero.
func hashMedium[N ~int](a, b, c, d, seed uint64, length N) uint64 {
	hi1, lo1 := bits.Mul64(a^seed, b^(seed*spread3))
	hi2, lo2 := bits.Mul64(c+seed*spread3, d-seed)
	return ((hi1 ^ lo1) + (hi2 ^ lo2) + uint64(length)) * spread2
}

// hashOther hashes the keys for which Wide has no inlined path.
func (h *Hasher[K]) hashOther(key K) (sum uint64) {
	switch h.kind {
	case stringKind:
		return h.hashString(asString(key), h.seed)
	case bytesKind:
		return h.hashString(asBytes(&key), h.seed)
	case fieldsKind:
		// Each field is hashed with a different seed, and the results are added. So the
		// processor can work on several at once, and swapping two still changes the sum.
		seed := h.seed
		for _, f := range *h.fields {
			seed += spread3
			if f.size == stringField {
				sum += h.hashString(stringAt(&key, f.offset), seed)
			} else {
				sum += hashWord(wordAt(&key, f), seed)
			}
		}
		return sum
	default:
		return maphash.Comparable(h.maphashSeed, key)
	}
}

// hashString hashes a string of any length. It packs a short one into a single word, with
// the length in the top byte.
func (h *Hasher[K]) hashString(s string, seed uint64) (sum uint64) {
	inline.Do1(func() {
		switch n := len(s); {
		case isMedium(n):
			a, b, c, d := coverWithWords(s)
			sum = hashMedium(load(a), load(b), load(c), load(d), seed, n)
		case n > maxMedium:
			sum = (maphash.String(h.maphashSeed, s) ^ seed) * spread2
		case n >= 4:
			first := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24
			last := uint64(s[n-3]) | uint64(s[n-2])<<8 | uint64(s[n-1])<<16
			sum = hashWord(first|last<<32|uint64(n)<<56, seed)
		case n > 0:
			sum = hashWord(uint64(s[0])|uint64(s[n/2])<<8|uint64(s[n-1])<<16|uint64(n)<<56, seed)
		default:
			sum = hashWord(0, seed)
		}
	})
	return sum
}
