// Package evict delivers a cache's OnEvict callback as the contract asks:
// once for each value, after the cache is consistent, and in full even when
// the callback calls the cache or panics.
package evict

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
)

// Reporter holds a callback. The zero Reporter reports nothing.
type Reporter[K comparable, V any] struct {
	// The indirection keeps a cache without a callback small.
	to *callback[K, V]
}

type callback[K comparable, V any] struct {
	f        func(K, V, lru.Reason)
	queue    []entry.Entry[K, V] // evicted by the current call, and not yet reported
	reserved int                 // the size that queue should have
	direct   bool
}

// New returns the Reporter that opts ask for.
func New[K comparable, V any](opts []lru.Option[K, V]) Reporter[K, V] {
	if f := lru.ReadOptions(opts...).OnEvict; f != nil {
		return Reporter[K, V]{&callback[K, V]{f: f}}
	}
	return Reporter[K, V]{}
}

// Wanted reports whether there is a callback.
func (r *Reporter[K, V]) Wanted() bool { return r.to != nil }

// Direct promises that the callback never calls the cache and never panics, as
// a wrapper's does not. Evictions then need no queue, and no memory for one.
func (r *Reporter[K, V]) Direct() {
	if r.to != nil {
		r.to.direct = true
	}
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
	if r.to != nil && !r.to.direct {
		r.to.queue, r.to.reserved = make([]entry.Entry[K, V], 0, n), n
	}
}

// Queue notes an entry evicted for lack of room while the cache is not yet
// consistent. It may be called only if Wanted.
func (r *Reporter[K, V]) Queue(e entry.Entry[K, V]) {
	if r.to.direct {
		r.to.f(e.Key, e.Value, lru.Overflow)
		return
	}
	r.to.queue = append(r.to.queue, e)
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

// Each calls f on every item, and zeroes the items so that nothing they point
// to is kept alive. If f panics, the rest still get their call. The first
// panic then goes on, with its stack, and later ones are dropped.
func Each[T any](items []T, f func(T)) {
	next := func() {
		var item T
		item, items[0] = items[0], item
		items = items[1:]
		f(item)
	}
	defer func() {
		for len(items) > 0 {
			func() {
				defer func() { _ = recover() }()
				next()
			}()
		}
	}()
	for len(items) > 0 {
		next()
	}
}
