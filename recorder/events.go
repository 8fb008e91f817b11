package recorder

import (
	"strconv"
	"sync"
	"time"
)

// WithEvents has r record the time of each call, and Add, Remove and Purge as well as
// Get, so that lrulab can answer for lifetimes and invalidation. It returns r, and must
// come before any other use of it.
//
// An Add of a key whose Get has just missed is left out. It is part of that request,
// and would not have been made in a cache that hit.
func (r *Cache[K, V]) WithEvents() *Cache[K, V] {
	r.events = &events[K]{began: time.Now(), misses: map[K]int{}}
	return r
}

// Add adds to the wrapped cache. With [Cache.WithEvents] it is recorded as a write.
func (r *Cache[K, V]) Add(key K, value V) (evicted bool) {
	if r.events != nil && !r.events.fills(key) {
		r.RecordWrite(key, 0)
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
	if r.events != nil {
		r.buffer.add(func(lines []byte) []byte {
			return append(appendEvent(append(lines, `{"key":"*"`...), "purge", r.events.began, 0), "}\n"...)
		})
	}
	r.Cache.Purge()
}

// RecordWrite writes down a write that does not go through Add, such as an AddWithTTL
// on the wrapped cache. A ttl above zero is its own lifetime. Without
// [Cache.WithEvents] it does nothing.
func (r *Cache[K, V]) RecordWrite(key K, ttl time.Duration) {
	if r.events != nil {
		r.record(key, "write", ttl)
	}
}

// RecordDelete is the same for a delete that does not go through Remove.
func (r *Cache[K, V]) RecordDelete(key K) {
	if r.events != nil {
		r.record(key, "delete", 0)
	}
}

// appendEvent is called under the buffer's lock, and counts from a monotonic reading.
// So the times of a file never step back.
func appendEvent(b []byte, event string, began time.Time, ttl time.Duration) []byte {
	b = append(append(append(b, `,"lru_event":"`...), event...), `","time":`...)
	if b = strconv.AppendInt(b, began.UnixNano()+int64(time.Since(began)), 10); ttl > 0 {
		b = strconv.AppendInt(append(b, `,"ttl_ns":`...), int64(ttl), 10)
	}
	return b
}

// events is what recording them takes.
type events[K comparable] struct {
	began time.Time

	mu     sync.Mutex // guards the rest
	misses map[K]int  // the Gets that have missed, and have had no Add yet
	older  map[K]int  // the same, from before misses last filled up
}

// mostMisses bounds each map, since some misses are never followed by an Add.
const mostMisses = 1 << 14

func (e *events[K]) missed(key K) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(e.misses) >= mostMisses {
		e.misses, e.older = map[K]int{}, e.misses
	}
	e.misses[key]++
}

// fills reports whether an Add of key answers a miss.
func (e *events[K]) fills(key K) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, misses := range [...]map[K]int{e.older, e.misses} {
		if n := misses[key]; n > 1 {
			misses[key]--
			return true
		} else if n == 1 {
			delete(misses, key)
			return true
		}
	}
	return false
}
