// Package recorder records the traffic of a cache, as a trace that lrulab and package
// trace can read. It offers two ways:
//
//   - [Capture] attaches to a running cache from package concurrent or expiring. It sees
//     every call, load and size, and no call waits for it. Prefer it where it applies.
//   - [Cache] wraps any lru.Cache from the start, such as a strategy without a wrapper or
//     a third-party cache, and writes JSON Lines.
//
// # The JSON Lines of a Cache
//
// There is one object for each Get:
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
// Only a write with a time to live (TTL) of its own has ttl_ns, and a purge has the
// key "*".
package recorder

import (
	"hash/maphash"
	"io"
	"strconv"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/persist"
)

// Cache is an [lru.Cache] that records the key of each Get. Add is not
// recorded, because a replay adds whatever it misses; but see [Cache.WithEvents].
//
// Recording is safe for concurrent use. Calls reach the wrapped cache with no lock
// held, so a Cache that is shared must wrap a thread-safe one, such as those of
// package concurrent. The call that fills the buffer writes it out. If that is
// slow, other goroutines go on until 4 MiB more have gathered, and then wait.
//
// Package snapshot saves and restores a Cache as it would the wrapped one, so the
// entries of an expiring cache keep their deadlines.
type Cache[K comparable, V any] struct {
	lru.Cache[K, V]
	snapshotHandle[K, V]

	appendKey func([]byte, K) []byte
	buffer    lineBuffer

	// These are set by WithEvents, and misses is nil without it.
	misses *openMisses[K]
	began  time.Time
}

// New returns c with its keys recorded to w. Call [Cache.Flush] at the end.
func New[K comparable, V any](c lru.Cache[K, V], w io.Writer) *Cache[K, V] {
	r := &Cache[K, V]{Cache: c, appendKey: appendJSON[K]}
	r.snapshotHandle = persist.NewHandle(r, snapshotSource[K, V]{r})
	r.buffer.init(w)
	return r
}

// NewHashed is like [New], but writes a 64-bit hash of each key, under a random
// seed that is never written. The trace gives the same hits and shows no key.
// Traces of two Caches cannot be joined, since their seeds differ.
func NewHashed[K comparable, V any](c lru.Cache[K, V], w io.Writer) *Cache[K, V] {
	seed := maphash.MakeSeed()
	r := New(c, w)
	r.appendKey = func(b []byte, key K) []byte {
		// The key's text goes into the spare capacity of b, and its hash overwrites it.
		text := appendJSON(b, key)[len(b):]
		return strconv.AppendUint(b, maphash.Bytes(seed, text), 10)
	}
	return r
}

// Get records key, and then asks the wrapped cache. A failure to write does not
// affect the result; [Cache.Flush] reports it.
func (r *Cache[K, V]) Get(key K) (value V, ok bool) {
	r.Record(key)
	value, ok = r.Cache.Get(key)
	if !ok && r.recordsEvents() {
		r.misses.add(key)
	}
	return value, ok
}

// Record records a request for key that does not go through Get, such as a
// GetOrLoad on the wrapped cache.
func (r *Cache[K, V]) Record(key K) { r.record(key, "read", 0) }

func (r *Cache[K, V]) record(key K, event string, ttl time.Duration) {
	r.buffer.add(func(b []byte) []byte {
		b = append(b, `{"key":`...)
		b = r.appendKey(b, key)
		if r.recordsEvents() {
			b = appendEventFields(b, event, r.began, ttl)
		}
		return append(b, "}\n"...)
	})
}

// Flush writes what is buffered, and returns the first error of any write so
// far. After an error nothing more is recorded.
func (r *Cache[K, V]) Flush() error { return r.buffer.flush() }
