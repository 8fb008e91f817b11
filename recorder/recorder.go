// Package recorder writes down the keys that a cache is asked for, as a trace
// that lrulab and package trace can read.
//
// The trace is JSON Lines, with one object for each Get:
//
//	{"key":"user:42"}
//
// Give the file a name that ends in .jsonl. Integers and strings are written as
// they are, and keys of other types in Go syntax. A string that JSON cannot
// hold, or that is longer than 64 KiB, is written as a NUL and its SHA-256.
//
// With [Cache.WithEvents] it has times, writes and deletes too:
//
//	{"key":"user:42","lru_event":"write","time":1772528410000000000,"ttl_ns":60000000000}
//
// lru_event is read, write, delete or purge, and time is in nanoseconds since 1970.
// Only a write with a lifetime of its own has ttl_ns, and a purge has the key "*".
package recorder

import (
	"hash/maphash"
	"io"
	"strconv"
	"time"

	"github.com/lru/lru"
)

// Cache is an [lru.Cache] that records the key of each Get. Add is not
// recorded, because a replay adds whatever it misses; but see [Cache.WithEvents].
//
// Recording is safe for goroutines. Calls reach the wrapped cache with no lock
// held, so a Cache that is shared must wrap one that can be, such as those of
// package concurrent. The call that fills the buffer writes it out. If that is
// slow, other goroutines go on until 4 MiB more have gathered, and then wait.
type Cache[K comparable, V any] struct {
	lru.Cache[K, V]
	appendKey func([]byte, K) []byte
	buffer    buffer
	events    *events[K] // or nil
}

// New returns c with its keys recorded to w. Call [Cache.Flush] at the end.
func New[K comparable, V any](c lru.Cache[K, V], w io.Writer) *Cache[K, V] {
	r := &Cache[K, V]{Cache: c, appendKey: appendJSON[K]}
	r.buffer.init(w)
	return r
}

// NewHashed is like [New], but writes a 64-bit hash of each key, under a random
// seed that is never written. The trace gives the same hits and shows no key.
// Traces of two Caches cannot be joined, since their seeds differ.
func NewHashed[K comparable, V any](c lru.Cache[K, V], w io.Writer) *Cache[K, V] {
	r, seed := New(c, w), maphash.MakeSeed()
	r.appendKey = func(b []byte, key K) []byte {
		return strconv.AppendUint(b, maphash.Bytes(seed, appendJSON(b, key)[len(b):]), 10)
	}
	return r
}

// Get records key, and then asks the wrapped cache. A failure to write does not
// disturb it; [Cache.Flush] reports that.
func (r *Cache[K, V]) Get(key K) (value V, ok bool) {
	r.Record(key)
	if value, ok = r.Cache.Get(key); !ok && r.events != nil {
		r.events.missed(key)
	}
	return value, ok
}

// Record writes key down, for a request that does not go through Get, such as
// a GetOrLoad on the wrapped cache.
func (r *Cache[K, V]) Record(key K) { r.record(key, "read", 0) }

func (r *Cache[K, V]) record(key K, event string, ttl time.Duration) {
	r.buffer.add(func(lines []byte) []byte {
		if lines = r.appendKey(append(lines, `{"key":`...), key); r.events != nil {
			lines = appendEvent(lines, event, r.events.began, ttl)
		}
		return append(lines, "}\n"...)
	})
}

// Flush writes what is buffered, and returns the first error of any write so
// far. After an error nothing more is recorded.
func (r *Cache[K, V]) Flush() error { return r.buffer.flush() }
