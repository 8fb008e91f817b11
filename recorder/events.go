package recorder

import (
	"strconv"
	"sync"
	"time"
)

// WithEvents makes r record the time of each call, and Add, Remove and Purge as well as
// Get, so that lrulab can replay TTLs and invalidation. It returns r, and must be called
// before any other use of it.
//
// An Add is left out if it answers a recent miss of its key: a Get that no Add has followed
// yet. It is part of that request, and would not have been made in a cache that hit.
func (r *Cache[K, V]) WithEvents() *Cache[K, V] {
	r.misses = &openMisses[K]{recent: map[K]int{}}
	r.began = time.Now()
	return r
}

func (r *Cache[K, V]) recordsEvents() bool { return r.misses != nil }

// Add adds to the wrapped cache. With [Cache.WithEvents] it is recorded as a write.
func (r *Cache[K, V]) Add(key K, value V) (evicted bool) {
	if r.recordsEvents() {
		filledMiss := r.misses.remove(key)
		if !filledMiss {
			r.RecordWrite(key, 0)
		}
	}
	return r.Cache.Add(key, value)
}

// Remove removes from the wrapped cache. With [Cache.WithEvents] it is recorded.
func (r *Cache[K, V]) Remove(key K) (present bool) {
	r.RecordDelete(key)
	return r.Cache.Remove(key)
}

// Purge empties the wrapped cache. With [Cache.WithEvents] it is recorded.
func (r *Cache[K, V]) Purge() {
	if r.recordsEvents() {
		r.buffer.add(func(b []byte) []byte {
			b = append(b, `{"key":"*"`...)
			b = appendEventFields(b, "purge", r.began, 0)
			return append(b, "}\n"...)
		})
	}
	r.Cache.Purge()
}

// RecordWrite records a write that does not go through Add, such as an AddWithTTL on
// the wrapped cache. A ttl above zero is the value's own TTL. Without
// [Cache.WithEvents] it does nothing.
func (r *Cache[K, V]) RecordWrite(key K, ttl time.Duration) {
	if r.recordsEvents() {
		r.record(key, "write", ttl)
	}
}

// RecordDelete records a delete that does not go through Remove. Without
// [Cache.WithEvents] it does nothing.
func (r *Cache[K, V]) RecordDelete(key K) {
	if r.recordsEvents() {
		r.record(key, "delete", 0)
	}
}

// appendEventFields appends the fields that follow the key. The times of a file never
// step back, because this runs under the buffer's lock, and measures from began on the
// monotonic clock.
func appendEventFields(b []byte, event string, began time.Time, ttl time.Duration) []byte {
	now := began.UnixNano() + int64(time.Since(began))
	b = append(b, `,"lru_event":"`...)
	b = append(b, event...)
	b = append(b, `","time":`...)
	b = strconv.AppendInt(b, now, 10)
	if ttl > 0 {
		b = append(b, `,"ttl_ns":`...)
		b = strconv.AppendInt(b, int64(ttl), 10)
	}
	return b
}

// openMisses counts, for each key, the Gets that have missed and have had no Add yet.
// Some misses are never followed by an Add, so it keeps two generations of keys, and
// forgets the older when the recent one is full.
type openMisses[K comparable] struct {
	mu     sync.Mutex // guards the maps
	recent map[K]int
	older  map[K]int
}

// maxOpenMisses is the most keys in one generation.
const maxOpenMisses = 1 << 14

func (m *openMisses[K]) add(key K) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.recent) >= maxOpenMisses {
		m.older = m.recent
		m.recent = map[K]int{}
	}
	m.recent[key]++
}

// remove takes away one miss of key, and reports whether there was one.
func (m *openMisses[K]) remove(key K) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, generation := range [...]map[K]int{m.older, m.recent} {
		switch generation[key] {
		case 0:
			continue
		case 1:
			delete(generation, key)
		default:
			generation[key]--
		}
		return true
	}
	return false
}
