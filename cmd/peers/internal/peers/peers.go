// Package peers sets up other people's caches for the benchmarks, each on its
// fastest settings. It is in a module of its own, so that they never become
// dependencies of the library.
package peers

import (
	"hash/maphash"
	"math/bits"
	"unsafe"

	"github.com/elastic/go-freelru"
	groupcache "github.com/golang/groupcache/lru"
	"github.com/hashicorp/golang-lru/v2/simplelru"
	phuslu "github.com/phuslu/lru"

	"github.com/lru/lru/bench"
)

// Unlocked returns the exact LRU caches for one goroutine, at the given capacity.
//
// freelru lets its user trade memory for speed, so it appears twice: with its
// default table, and as freelru-roomy with a larger one.
func Unlocked[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	return []bench.Entrant[K, V]{
		entrant("hashicorp", capacity, func(n int) (bench.Cache[K, V], error) {
			return simplelru.NewLRU[K, V](n, nil)
		}),
		entrant("freelru", capacity, func(n int) (bench.Cache[K, V], error) {
			return freelru.New[K, V](uint32(n), FastHash[K]())
		}),
		entrant("freelru-roomy", capacity, func(n int) (bench.Cache[K, V], error) {
			return freelru.NewWithSize[K, V](uint32(n), roomyTable(n), FastHash[K]())
		}),
		entrant("phuslu", capacity, func(n int) (bench.Cache[K, V], error) {
			return newPhuslu[K, V](n, 1), nil
		}),
		entrant("groupcache", capacity, func(n int) (bench.Cache[K, V], error) {
			return groupcacheLRU[K, V]{groupcache.New(n)}, nil
		}),
	}
}

// PlainMap returns a Go map that stops storing when it has capacity entries. It
// is not an LRU cache: when every request hits, it shows what a lookup alone costs.
func PlainMap[K comparable, V any](capacity int) bench.Entrant[K, V] {
	return entrant("map", capacity, func(n int) (bench.Cache[K, V], error) {
		return &plainMap[K, V]{entries: map[K]V{}, capacity: n}, nil
	})
}

func entrant[K comparable, V any](name string, capacity int, newCache func(int) (bench.Cache[K, V], error)) bench.Entrant[K, V] {
	return bench.Entrant[K, V]{Name: name, Capacity: capacity, New: newCache}
}

// roomyTable returns the power of two that is two to four times the capacity.
func roomyTable(capacity int) uint32 { return ceilPowerOfTwo(2 * capacity) }

func ceilPowerOfTwo(n int) uint32 { return 1 << bits.Len(uint(n-1)) }

// FastHash returns the quickest sound hash that we know for K, for the peers
// that leave the hash to their user.
func FastHash[K comparable]() func(K) uint32 {
	if hash, ok := any(hashUint64).(func(K) uint32); ok {
		return hash
	}
	seed := maphash.MakeSeed()
	hashString := func(s string) uint32 { return uint32(maphash.String(seed, s)) }
	if hash, ok := any(hashString).(func(K) uint32); ok {
		return hash
	}
	return func(key K) uint32 { return uint32(maphash.Comparable(seed, key)) }
}

// hashUint64 is one multiplication, by 2^64 divided by the golden ratio.
func hashUint64(key uint64) uint32 {
	hi, lo := bits.Mul64(key, 0x9e3779b97f4a7c15)
	return uint32(hi ^ lo)
}

// phusluOptions sets the shards, and for integer keys a faster hash than the
// default. Its hashers take the key by unsafe.Pointer.
func phusluOptions[K comparable, V any](shards uint32) []phuslu.Option[K, V] {
	opts := []phuslu.Option[K, V]{phuslu.WithShards[K, V](shards)}
	if _, ok := any(*new(K)).(uint64); ok {
		opts = append(opts, phuslu.WithHasher[K, V](func(key unsafe.Pointer, _ uintptr) uintptr {
			return uintptr(hashUint64(*(*uint64)(key)))
		}))
	}
	return opts
}

func newPhuslu[K comparable, V any](capacity int, shards uint32) phusluLRU[K, V] {
	return phusluLRU[K, V]{phuslu.NewLRUCache(capacity, phusluOptions[K, V](shards)...)}
}

// phusluLRU adapts phuslu's cache to [bench.Cache].
type phusluLRU[K comparable, V any] struct{ *phuslu.LRUCache[K, V] }

func (c phusluLRU[K, V]) Add(key K, value V) bool {
	c.Set(key, value)
	return false
}

// groupcacheLRU adapts groupcache's cache, which is not generic, to [bench.Cache].
type groupcacheLRU[K comparable, V any] struct{ *groupcache.Cache }

func (c groupcacheLRU[K, V]) Get(key K) (V, bool) {
	boxed, ok := c.Cache.Get(key)
	value, _ := boxed.(V)
	return value, ok
}

func (c groupcacheLRU[K, V]) Add(key K, value V) bool {
	c.Cache.Add(key, value)
	return false
}

type plainMap[K comparable, V any] struct {
	entries  map[K]V
	capacity int
}

func (m *plainMap[K, V]) Get(key K) (V, bool) {
	value, ok := m.entries[key]
	return value, ok
}

func (m *plainMap[K, V]) Add(key K, value V) bool {
	if len(m.entries) < m.capacity {
		m.entries[key] = value
	}
	return false
}
