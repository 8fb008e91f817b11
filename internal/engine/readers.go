package engine

import (
	"math/bits"
	"runtime"
	"sync/atomic"

	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
)

// A hit on a key that is in twomap's follower writes nothing to the store, so it
// need not take the lock. It is enough that no writer comes in meanwhile. This is
// the reader-biased lock of Dice and Kogan ("BRAVO", USENIX ATC 2019).
//
//	a reader                            a writer
//	R1 takes a seat, naming the shard   W1 locks mu
//	R2 finds biased still set           W2 clears biased
//	R3 reads                            W3 waits until no seat names the shard
//	R4 frees the seat                   W4 writes, and unlocks mu
//
// All of R1, R2, R4, W2 and W3 are atomic operations, which Go puts in one order.
// So either R2 comes after W2, and the reader turns back, or W3 comes after R1,
// and the writer waits for R4. A reader who turns back, finds the seats taken,
// or would have to write, locks mu like any writer.
//
// Only the holder of mu sets biased, as its last act, after a run of hits that
// wrote nothing. So a writer waits only for the readers who were already in, and
// a reader never spins: behind a writer it sleeps on mu.
type readers []seat

// seat is a cache line that in practice one goroutine has to itself.
type seat struct {
	shard        atomic.Uint32 // the id of the shard being read, or 0 if free
	hits, misses uint64        // written by the reader in it, between R2 and R4
	_            [40]byte
}

// calmRun is how many hits must write nothing before the bias is set. Clearing
// it costs about as much as that many save.
const calmRun = 32

// newReaders returns a power of two of seats: enough that goroutines seldom
// meet, but few in a small cache.
func newReaders(capacity int) readers {
	return make(readers, 1<<bits.Len(uint(max(min(32*runtime.GOMAXPROCS(0), capacity/16, 256), 2)-1)))
}

// enter takes a seat for a shard, or returns nil.
func (r readers) enter(id uint32) *seat {
	i := uint32(uint64(keyhash.Goroutine()) * uint64(len(r)) >> 32)
	if r[i].shard.CompareAndSwap(0, id) {
		return &r[i]
	}
	if i ^= 1; r[i].shard.CompareAndSwap(0, id) {
		return &r[i]
	}
	return nil
}

// await returns once no reader is in the shard. A reader never blocks, so it is
// slow to leave only if it was descheduled.
func (r readers) await(id uint32) {
	for i := range r {
		for spins := 0; r[i].shard.Load() == id; spins++ {
			if spins > 100 {
				runtime.Gosched()
			}
		}
	}
}

// counts adds up the counters of the seats. Every shard must be locked.
func (r readers) counts() (hits, misses uint64) {
	for i := range r {
		hits, misses = hits+r[i].hits, misses+r[i].misses
	}
	return hits, misses
}

// read answers a call without the lock, if that takes no write.
func (s *shard[K, V]) read(hash uint32, key K, why purpose) (value V, ok, done bool) {
	co := &s.core
	seat := co.whole.readers.enter(co.id)
	if seat == nil {
		return value, false, false
	}
	if co.flags.Load()&biased != 0 {
		slot, e, unchanged := s.sharer.FindShared(hash, key)
		ok = e != nil
		done = why == asPeek || unchanged && (ok || why == asGet)
		if w := co.whole; done && w.clock != nil {
			now := w.clock.Now()
			done = now < co.next && (why != asLoad || w.refreshAfter == 0 || now < co.timers.staleAt[slot])
		}
		if done && ok {
			value = e.Value
		}
		switch {
		case !done || why == asPeek:
		case ok:
			seat.hits++
		default:
			seat.misses++
		}
	}
	seat.shard.Store(0)
	return value, ok, done
}

// noteRound is told of each hit in a store with rounds.
func (s *core) noteRound(slot uint32, effect store.Effect) {
	if s.calm++; effect != store.Unchanged {
		if s.calm = 0; s.weights != nil {
			s.weights.round += s.weights.of(slot)
		}
	}
}

// offerBias lets readers in after a calm run. The caller must not change the
// store, the timers or next again before it unlocks.
func (s *core) offerBias() {
	if s.calm >= calmRun {
		s.setBias()
	}
}

func (s *core) setBias() {
	if s.calm = 0; len(s.whole.readers) > 0 {
		s.flags.Or(biased)
	}
}
