// Package evict delivers a cache's OnEvict callback as the contract asks:
// once for each value, after the cache is consistent, and in full even when
// the callback calls the cache or panics.
package evict

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/store"
)

// Reporter holds a callback. The zero Reporter reports nothing.
type Reporter[K comparable, V any] struct {
	// The indirection keeps a cache without a callback small.
	to *callback[K, V]
}

type callback[K comparable, V any] struct {
	f        func(K, V, lru.Reason)
	queue    []entry.Entry[K, V]     // evicted by the current call, and not yet reported
	reserved int                     // the size that queue should have
	sink     store.RemovalFunc[K, V] // appends to queue
}

// New returns a Reporter that calls f, which may be nil.
func New[K comparable, V any](f func(K, V, lru.Reason)) Reporter[K, V] {
	if f == nil {
		return Reporter[K, V]{}
	}
	c := &callback[K, V]{f: f}
	c.sink = func(_ uint32, e *entry.Entry[K, V], _ lru.Reason) { c.queue = append(c.queue, *e) }
	return Reporter[K, V]{c}
}

// One reports a value that has left.
func (r *Reporter[K, V]) One(key K, value V, reason lru.Reason) {
	if r.to != nil {
		r.to.f(key, value, reason)
	}
}

// All reports entries that have left.
func (r *Reporter[K, V]) All(entries []entry.Entry[K, V], reason lru.Reason) {
	if r.to != nil {
		Each(entries, func(e entry.Entry[K, V]) { r.to.f(e.Key, e.Value, reason) })
	}
}

// Snapshot returns entries(), or nil if there is nobody to report them to.
func (r *Reporter[K, V]) Snapshot(entries func() []entry.Entry[K, V]) []entry.Entry[K, V] {
	if r.to == nil {
		return nil
	}
	return entries()
}

// Reserve sizes the queue for n entries, so that Queue does not allocate.
func (r *Reporter[K, V]) Reserve(n int) {
	if r.to != nil {
		r.to.queue, r.to.reserved = make([]entry.Entry[K, V], 0, n), n
	}
}

// Queue returns where to put entries that are evicted while the cache is not yet
// consistent, or nil if there is nobody to report them to.
func (r *Reporter[K, V]) Queue() store.RemovalFunc[K, V] {
	if r.to == nil {
		return nil
	}
	return r.to.sink
}

// Flush reports the queued entries.
func (r *Reporter[K, V]) Flush() {
	if r.to != nil && len(r.to.queue) > 0 {
		r.to.flush(lru.Overflow)
	}
}

// FlushReplaced reports the queued entries, and then an overwritten value.
func (r *Reporter[K, V]) FlushReplaced(key K, old V) {
	if r.to != nil {
		r.to.queue = append(r.to.queue, entry.Entry[K, V]{Key: key, Value: old})
		r.to.flush(lru.Replaced)
	}
}

// flush reports the last entry of the queue with the given reason, and those
// before it as overflow.
func (c *callback[K, V]) flush(last lru.Reason) {
	// Take the queue away, since the callback may cause evictions of its own.
	batch, left := c.queue, len(c.queue)
	c.queue = nil
	Each(batch, func(e entry.Entry[K, V]) {
		if left--; left == 0 {
			c.f(e.Key, e.Value, last)
		} else {
			c.f(e.Key, e.Value, lru.Overflow)
		}
	})
	// If the cache was resized or purged meanwhile, this buffer is not its size.
	if cap(batch) > cap(c.queue) && cap(batch) <= max(2*c.reserved, 8) {
		c.queue = batch[:0]
	}
}

// Each is [Times] for items. It zeroes them, so that nothing they point to is kept
// alive.
func Each[T any](items []T, f func(T)) {
	Times(len(items), func(i int) {
		var item T
		item, items[i] = items[i], item
		f(item)
	})
}

// Times calls f with each number below n. If f panics or ends its goroutine, the
// rest still get their call. The first panic then goes on, with its stack, and
// later ones are dropped.
func Times(n int, f func(i int)) {
	next := 0
	defer finish(&next, n, f)
	for next < n {
		next++
		f(next - 1)
	}
}

// finish makes the calls that are left, and drops their panics.
func finish(next *int, n int, f func(i int)) {
	if *next == n {
		return
	}
	defer finish(next, n, f) // only runtime.Goexit leaves any for this
	for *next < n {
		func() {
			defer func() { _ = recover() }()
			*next++
			f(*next - 1)
		}()
	}
}
