// Package evict calls a cache's OnEvict callback as the contract requires: once for
// each value, after the cache is consistent again, and for every value even if the
// callback calls the cache or panics.
//
// An exact cache evicts one entry at a time, and calls [Reporter.Report] when it has
// finished. A batch cache evicts many in the middle of a change, so it queues them
// with [Reporter.QueueFunc], and calls [Reporter.Flush] afterwards.
package evict

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/store"
)

// Reporter holds a callback. The zero Reporter has none, and its methods do nothing.
type Reporter[K comparable, V any] struct {
	// A pointer keeps a cache without a callback small.
	callback *callback[K, V]
}

// callback is the state of a Reporter that has a callback.
type callback[K comparable, V any] struct {
	f func(K, V, lru.Reason)
	// queue holds the entries that the current call has evicted and not yet reported.
	queue []entry.Entry[K, V]
	// reserved is the capacity that queue should have.
	reserved int
	// enqueue appends to queue. It is made once, because making a closure allocates.
	enqueue store.RemovalFunc[K, V]
}

// New returns a Reporter that calls f, which may be nil.
func New[K comparable, V any](f func(K, V, lru.Reason)) Reporter[K, V] {
	if f == nil {
		return Reporter[K, V]{}
	}
	c := &callback[K, V]{f: f}
	c.enqueue = func(_ uint32, e *entry.Entry[K, V], _ lru.Reason) { c.queue = append(c.queue, *e) }
	return Reporter[K, V]{c}
}

// Report calls the callback for one value that is no longer in the cache.
func (r *Reporter[K, V]) Report(key K, value V, reason lru.Reason) {
	if r.callback != nil {
		r.callback.f(key, value, reason)
	}
}

// ReportAll calls the callback for each of entries, and zeroes them.
func (r *Reporter[K, V]) ReportAll(entries []entry.Entry[K, V], reason lru.Reason) {
	if r.callback != nil {
		Each(entries, func(e entry.Entry[K, V]) { r.callback.f(e.Key, e.Value, reason) })
	}
}

// Collect returns copyEntries(), for a later ReportAll. If there is no callback it
// returns nil, and saves the copy.
func (r *Reporter[K, V]) Collect(copyEntries func() []entry.Entry[K, V]) []entry.Entry[K, V] {
	if r.callback == nil {
		return nil
	}
	return copyEntries()
}

// Reserve makes a new queue for n entries, so that queueing them does not allocate.
func (r *Reporter[K, V]) Reserve(n int) {
	if r.callback != nil {
		r.callback.queue = make([]entry.Entry[K, V], 0, n)
		r.callback.reserved = n
	}
}

// QueueFunc returns a function that queues an evicted entry for the next Flush. If
// there is no callback it returns nil.
func (r *Reporter[K, V]) QueueFunc() store.RemovalFunc[K, V] {
	if r.callback == nil {
		return nil
	}
	return r.callback.enqueue
}

// Flush reports the queued entries as [lru.Overflow].
func (r *Reporter[K, V]) Flush() {
	if r.callback != nil && len(r.callback.queue) > 0 {
		r.callback.flush(lru.Overflow)
	}
}

// FlushWithReplaced is like Flush, and then reports an overwritten value as
// [lru.Replaced]. That value is reported even if an earlier callback panics.
func (r *Reporter[K, V]) FlushWithReplaced(key K, old V) {
	if r.callback != nil {
		r.callback.queue = append(r.callback.queue, entry.Entry[K, V]{Key: key, Value: old})
		r.callback.flush(lru.Replaced)
	}
}

// flush reports the last entry of the queue with lastReason, and those before it as
// [lru.Overflow].
func (c *callback[K, V]) flush(lastReason lru.Reason) {
	// Detach the queue, because the callback may cause evictions of its own.
	batch := c.queue
	c.queue = nil

	remaining := len(batch)
	Each(batch, func(e entry.Entry[K, V]) {
		remaining--
		if remaining == 0 {
			c.f(e.Key, e.Value, lastReason)
		} else {
			c.f(e.Key, e.Value, lru.Overflow)
		}
	})

	// Reuse the batch's memory, unless the callback has resized or purged the cache,
	// and the batch is now the wrong size.
	if cap(batch) > cap(c.queue) && cap(batch) <= max(2*c.reserved, 8) {
		c.queue = batch[:0]
	}
}

// Each calls f with each of items, and handles panics as [Times] does. It zeroes each
// item first, so that the slice keeps nothing alive.
func Each[T any](items []T, f func(T)) {
	Times(len(items), func(i int) {
		var zero T
		item := items[i]
		items[i] = zero
		f(item)
	})
}

// Times calls f with each number from 0 to n-1. If f panics or calls runtime.Goexit,
// the remaining calls are still made. The first panic then continues, with its
// original stack, and later ones are discarded.
func Times(n int, f func(i int)) {
	next := 0
	defer callRemaining(&next, n, f)
	for next < n {
		next++
		f(next - 1)
	}
}

// callRemaining makes the calls from *next to n-1, and discards their panics.
func callRemaining(next *int, n int, f func(i int)) {
	if *next == n {
		return
	}
	// A runtime.Goexit cannot be recovered, so only a deferred call can continue.
	defer callRemaining(next, n, f)
	for *next < n {
		func() {
			defer func() { _ = recover() }()
			*next++
			f(*next - 1)
		}()
	}
}
