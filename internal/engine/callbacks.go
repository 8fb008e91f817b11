package engine

import (
	"sync/atomic"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/callstack"
	"github.com/lru/lru/internal/evict"
)

// A callback must not run under a lock. So a removed value waits in its shard's evictionBuffer
// until the locked section ends. The buffer's contents then go, as one callbackJob, to the
// callbackQueue of the call that held the lock, which runs it when no lock is held.

// callbackJob is some callbacks that are ready to run.
type callbackJob struct {
	run  func()
	next *callbackJob
}

// callbackQueue is a list of jobs. The zero value is empty.
type callbackQueue struct {
	first, last *callbackJob
	len         int
}

func (q *callbackQueue) add(job *callbackJob) {
	q.takeFrom(&callbackQueue{first: job, last: job, len: 1})
}

// takeFrom moves the jobs of other to the end of q.
func (q *callbackQueue) takeFrom(other *callbackQueue) {
	if other.len == 0 {
		return
	}
	if q.len == 0 {
		q.first = other.first
	} else {
		q.last.next = other.first
	}
	q.last = other.last
	q.len += other.len
	*other = callbackQueue{}
}

// run empties the queue. Every job runs, even if a callback panics. No lock may be held.
func (q *callbackQueue) run() {
	if q.len == 0 {
		return
	}
	next, count := q.first, q.len
	*q = callbackQueue{}
	evict.Times(count, func(int) {
		job := next
		next = job.next
		job.next = nil
		job.run()
	})
}

// eviction is the arguments of one call of OnEvict.
type eviction[K comparable, V any] struct {
	_      [0]func() // keeps the compiler from generating == for this type
	key    K
	value  V
	reason lru.Reason
}

// evictionBuffer has the evictions of the locked section in progress. The shard's lock guards
// current. A list that has been run comes back through spare, so a full cache allocates nothing.
type evictionBuffer[K comparable, V any] struct {
	_       [0]func()           // keeps the compiler from generating == for this type
	current *evictionList[K, V] // or nil
	spare   atomic.Pointer[evictionList[K, V]]
}

// evictionList is the generic half of a callbackJob. It belongs to one goroutine at a time.
type evictionList[K comparable, V any] struct {
	items      []eviction[K, V]
	hasExpired bool                  // some reason is lru.Expired
	returnTo   *evictionBuffer[K, V] // nil if the list is not to be reused
	cache      *Cache[K, V]
	job        callbackJob
}

//go:noinline
func (c *Cache[K, V]) newEvictionList(size int) *evictionList[K, V] {
	list := &evictionList[K, V]{items: make([]eviction[K, V], 0, size), cache: c}
	list.job.run = list.run
	return list
}

// reserveEvictionsLocked makes room for n evictions in one allocation, unless some are buffered already.
func (s *shard[K, V]) reserveEvictionsLocked(n int) {
	if s.buffer != nil && n > 0 && s.state.onUnlock&callbacksPending == 0 {
		s.buffer.current = s.cache.newEvictionList(n)
	}
}

//go:noinline
func (s *shard[K, V]) bufferEvictionLocked(key K, value V, reason lru.Reason) {
	buffer := s.buffer
	if buffer.current == nil {
		buffer.current = buffer.spare.Swap(nil)
	}
	if buffer.current == nil {
		buffer.current = s.cache.newEvictionList(1)
	}
	list := buffer.current
	list.items = append(list.items, eviction[K, V]{key: key, value: value, reason: reason})
	if reason == lru.Expired {
		list.hasExpired = true
	}
	s.state.onUnlock |= callbacksPending
}

// takeEvictionsLocked empties the buffer, which must not be empty.
func (s *shard[K, V]) takeEvictionsLocked() *callbackJob {
	list := s.buffer.current
	s.buffer.current = nil
	list.returnTo = nil
	if s.state.worthKeepingLocked(len(list.items)) {
		list.returnTo = s.buffer
	}
	return &list.job
}

// worthKeepingLocked reports whether a list of so many evictions is in proportion to the shard.
func (s *shardState) worthKeepingLocked(evictions int) bool {
	const small = 256
	if evictions <= small {
		return true
	}
	return evictions/4 <= max(s.slots.Len(), int(s.cache.reservedSlots.Load()))
}

// shrinkEvictionsLocked lets go of the lists, which were sized for storage that is gone.
func (s *shard[K, V]) shrinkEvictionsLocked() {
	if s.buffer == nil {
		return
	}
	list := s.buffer.current
	s.buffer = new(evictionBuffer[K, V])
	if list == nil || len(list.items) == 0 {
		return
	}
	if len(list.items) < cap(list.items)/2 {
		list.items = append([]eviction[K, V](nil), list.items...)
	}
	s.buffer.current = list
}

// isSingle reports whether the list has just one eviction, which needs nothing of run.
func (l *evictionList[K, V]) isSingle() bool { return len(l.items) == 1 && !l.hasExpired }

func (l *evictionList[K, V]) takeSingle() eviction[K, V] {
	e := l.items[0]
	l.items[0] = eviction[K, V]{}
	l.items = l.items[:0]
	return e
}

func (l *evictionList[K, V]) run() {
	l.cache.State.runCallbacks(len(l.items), l.hasExpired, func(i int) {
		e := l.items[i]
		l.items[i] = eviction[K, V]{} // The value can be collected as soon as it is reported.
		l.cache.onEvict(e.key, e.value, e.reason)
	})
	l.items = l.items[:0]
	l.hasExpired = false
	if l.returnTo != nil {
		l.returnTo.spare.Store(l)
	}
}

// runCallbacks calls report with each number below n, even if a call panics. Callbacks for expired
// entries are counted and marked while they run; see [cacheState.writeMaySweep].
func (c *cacheState) runCallbacks(n int, expired bool, report func(i int)) {
	if !expired {
		evict.Times(n, report)
		return
	}
	c.expiryCallbacks.Add(1)
	defer c.expiryCallbacks.Add(-1)
	callstack.Mark(func() { evict.Times(n, report) })
}
