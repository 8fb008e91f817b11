package engine

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/lru/lru/internal/engine/bravo"
	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/prefetch"
)

// This file has all locking of shards: how a locked section begins and ends, how readers
// skip the lock, and how a call visits every shard. The package comment gives the lock order.

// lock locks the shard. If a shardTask is waiting for this shard, it also makes that visit.
//
//go:noinline
func (s *shardState) lock() { s.lockInline() }

// lockInline is lock without the call, for Get and Add.
func (s *shardState) lockInline() {
	inline.Do1(func() {
		s.mu.Lock()
		if s.bias.Enabled() || s.hasTaskWaiting() {
			s.finishLocking()
		}
	})
}

// finishLocking does what must happen before the new holder of the lock changes anything.
func (s *shardState) finishLocking() {
	if s.bias.Enabled() {
		s.bias.Revoke(s.cache.seats)
	}
	if s.hasTaskWaiting() {
		s.runTaskLocked()
	}
}

// prefetchLock starts to load the cache lines that lock needs. It affects only speed.
func (s *shardState) prefetchLock() { prefetch.Lines(&s.typed, &s.mu, &s.bias, &s.mu) }

// lockKey locks the shard of key, and returns it with the key's hash for the store.
func (c *Cache[K, V]) lockKey(key K) (s *shard[K, V], hash uint32) {
	s, hash = c.shardFor(c.hash(key))
	s.state.lock()
	return s, hash
}

// unlockWork is a set of things that a locked section has left for its end.
type unlockWork uint8

const (
	weightChanged    unlockWork = 1 << iota // the shard's weight has changed
	overBudget                              // that has taken the cache over its limit
	callbacksPending                        // there are buffered evictions
)

// tryUnlock unlocks the shard and reports true, unless there is unlockWork. It lets Get and
// Add do without the call of unlock.
func (s *shardState) tryUnlock() (unlocked bool) {
	inline.Do1(func() {
		if s.onUnlock == 0 {
			s.mu.Unlock()
			unlocked = true
		}
	})
	return unlocked
}

// unlock is the first way to end a locked section: it unlocks the shard, and runs the callbacks
// at once. It reports whether it evicted from other shards, to keep within MaxWeight.
func (s *shard[K, V]) unlock() (evicted bool) {
	state := &s.state
	if state.onUnlock&weightChanged != 0 {
		state.publishWeightLocked()
	}
	if state.onUnlock == 0 {
		state.mu.Unlock()
		return false
	}
	if state.onUnlock == callbacksPending && s.buffer.current.isSingle() {
		// A full cache evicts one entry for each new one, and that needs no queue.
		e := s.buffer.current.takeSingle()
		state.onUnlock = 0
		state.mu.Unlock()
		s.cache.onEvict(e.key, e.value, e.reason)
		return false
	}
	return state.unlockThroughQueue()
}

func (s *shardState) unlockThroughQueue() (evicted bool) {
	var callbacks callbackQueue
	defer callbacks.run()
	return s.unlockInto(&callbacks)
}

// unlockInto is the second way: it unlocks the shard, and adds the callbacks to later. It is for
// a caller that has more to do before any callback may run.
func (s *shardState) unlockInto(later *callbackQueue) (evicted bool) {
	if s.onUnlock&weightChanged != 0 {
		s.publishWeightLocked()
	}
	s.collectCallbacksLocked(later)
	mustEvict := s.onUnlock&overBudget != 0
	s.onUnlock = 0
	s.mu.Unlock()
	if mustEvict {
		evicted = s.cache.evictToBudget(s, later)
	}
	return evicted
}

// unlockFor ends a locked section in the way that suits the call: a batch collects its
// callbacks, and any other call, for which batch is nil, runs them.
func (s *shard[K, V]) unlockFor(batch *batchContext) {
	if batch != nil {
		s.state.unlockInto(&batch.callbacks)
	} else {
		s.unlock()
	}
}

func (s *shardState) publishWeightLocked() {
	s.onUnlock &^= weightChanged
	if s.weights.Publish() {
		s.onUnlock |= overBudget
	}
}

func (s *shardState) collectCallbacksLocked(later *callbackQueue) {
	if s.onUnlock&callbacksPending != 0 {
		later.add(s.typed.takeEvictionsLocked())
		s.onUnlock &^= callbacksPending
	}
}

// withLock calls f with the shard locked, and adds the callbacks to later.
func (s *shardState) withLock(later *callbackQueue, f func()) {
	s.lock()
	defer s.unlockInto(later)
	f()
}

// initSharedReads lets hits skip the lock, if the store has hits that write nothing.
func (c *cacheState) initSharedReads() {
	if c.shards[0].has(hasRounds) {
		// Enough seats that goroutines seldom meet, but few in a small cache.
		c.seats = bravo.NewSeats(min(32*runtime.GOMAXPROCS(0), c.Cap()/16, 256))
	}
}

// Revoking the bias and enabling it again moves about six cache lines between cores, which costs as
// much as a dozen hits save. So the bias pays only where writes are rare. At 95% hits they are not:
// each miss writes, and so does each key's first hit in a round.
//
// A shard therefore earns a credit for each locked hit that writes nothing, pays for each write, and
// enables the bias only when it is well ahead.
const (
	creditsPerWrite = 24
	creditsForBias  = 128
)

// chargeWriteLocked follows each change to the store. It affects only speed.
func (s *shardState) chargeWriteLocked() {
	s.readCredits = max(s.readCredits, creditsPerWrite) - creditsPerWrite
}

// maybeEnableSharedReadsLocked lets readers skip the lock if the shard has the credits. The caller
// must not change the store or the timers again before it unlocks.
func (s *shardState) maybeEnableSharedReadsLocked() {
	if s.readCredits >= creditsForBias {
		s.enableSharedReadsLocked()
	}
}

func (s *shardState) enableSharedReadsLocked() {
	s.readCredits = creditsForBias - 1
	if len(s.cache.seats) > 0 && !s.has(isObserved) { // An observer relies on the lock.
		s.bias.Enable()
	}
}

// beginSharedRead returns a seat, with which the caller may read the shard without its lock until it
// calls EndRead. It returns nil if the caller has to lock the shard after all.
func (s *shardState) beginSharedRead() (seat *bravo.Seat) {
	inline.Do2(func() {
		seat = s.bias.Enter(s.cache.seats)
		if seat != nil && s.hasTaskWaiting() {
			seat.EndRead()
			seat = nil
		}
	})
	return seat
}

// forEachShard visits one shard at a time, under its lock, and then runs the callbacks.
func (c *cacheState) forEachShard(visit func(*shardState)) {
	var callbacks callbackQueue
	defer callbacks.run()
	for _, s := range c.shards {
		s.withLock(&callbacks, func() { visit(s) })
	}
}

// excludingResize calls f while no other call of excludingResize runs. It then runs the callbacks
// that f has collected.
func (c *cacheState) excludingResize(f func(later *callbackQueue)) {
	var callbacks callbackQueue
	defer callbacks.run()
	c.resizeMu.Lock()
	defer c.resizeMu.Unlock()
	f(&callbacks)
}

// letWaitersRun follows a long locked section in a loop. The goroutines that waited for the lock
// would otherwise go on waiting for this processor, or lose the lock to the loop again.
func letWaitersRun() { runtime.Gosched() }

// shardTask is a visit to every shard that takes effect at one moment, as Len, All and Purge need.
//
// Locking all shards at once would stop the whole cache for as long as the visits take. Instead
// the moment is the one at which id grows. From then on, whoever locks a shard that has not had
// its visit makes that visit first. So each shard is visited as it was at that moment, and no
// call waits for more than its own shard.
type shardTask struct {
	id atomic.Uint64

	// mu is held from before id grows until every shard has had its visit. Its holder sets visit
	// and now before id grows, and visitors only read them.
	mu    sync.Mutex
	visit func(*shardState) int
	now   int64

	resultMu  sync.Mutex // guards the fields below
	sum       int
	callbacks callbackQueue
}

// hasTaskWaiting needs the lock, or a seat.
func (s *shardState) hasTaskWaiting() bool { return s.lastTask != s.cache.task.id.Load() }

// atOneMoment visits every shard as it is now, without its expired entries, and returns the sum
// of the results. visit runs under the shard's lock, and maybe in another goroutine. slow says
// that its time grows with the entries.
func (c *cacheState) atOneMoment(visit func(*shardState) int, slow bool) (sum int) {
	var callbacks callbackQueue
	defer callbacks.run()
	task := &c.task
	task.mu.Lock()
	defer task.mu.Unlock()

	task.visit = visit
	if c.clock != nil {
		task.now = c.clock.Now()
	}
	task.id.Add(1)
	for _, s := range c.shards {
		s.lock() // This makes the visit, unless another call has made it.
		s.unlockInto(&callbacks)
		if slow && len(c.shards) > 1 {
			letWaitersRun()
		}
	}

	// Every visitor has finished, so resultMu is not needed.
	sum = task.sum
	callbacks.takeFrom(&task.callbacks)
	task.sum = 0
	task.visit = nil
	return sum
}

// runTaskLocked makes the shard's visit. The callbacks that it causes go to the task's caller, and
// so does the panic of a third-party cache.
func (s *shardState) runTaskLocked() {
	task := &s.cache.task
	s.lastTask = task.id.Load()
	result := 0
	defer func() {
		task.resultMu.Lock()
		defer task.resultMu.Unlock()
		task.sum += result
		s.collectCallbacksLocked(&task.callbacks)
		if value := recover(); value != nil {
			task.callbacks.add(&callbackJob{run: func() { panic(value) }})
		}
	}()
	s.sweepAsOfLocked(task.now, noLimit)
	result = task.visit(s)
}

// addCallbacks is for a visit that has callbacks of its own to run.
func (t *shardTask) addCallbacks(job *callbackJob) {
	t.resultMu.Lock()
	defer t.resultMu.Unlock()
	t.callbacks.add(job)
}
