// Package bravo lets readers skip a mutex while nobody writes. It is the reader-biased
// lock of Dice and Kogan ("BRAVO", USENIX ATC 2019).
//
// A sync.RWMutex makes every reader write to the lock, so the lock's cache line moves
// from core to core. Here a reader writes only to a [Seat], a cache line that in
// practice it has to itself. Many locks share one table of [Seats].
//
//	a reader                            a writer
//	R1 takes a seat, naming the lock    W1 locks the mutex
//	R2 finds the bias still enabled     W2 disables the bias
//	R3 reads                            W3 waits until no seat names the lock
//	R4 frees the seat                   W4 writes, and unlocks the mutex
//
// R1, R2, R4, W2 and W3 are all atomic operations, which Go puts in one order. So
// either R2 comes after W2, and the reader turns back, or W3 comes after R1, and the
// writer waits for R4. A reader that turns back, or finds no free seat, locks the
// mutex like any writer.
//
// Only the holder of the mutex enables the bias, after its last write. So a writer
// waits only for the readers that were already in, and a reader never spins: behind a
// writer it sleeps on the mutex.
//
// The mutex is the caller's own, so that the caller can keep it on another cache line
// than the [Bias].
package bravo

import (
	"math"
	"math/bits"
	"runtime"
	"sync/atomic"

	"github.com/lru/lru/internal/inline"
	"github.com/lru/lru/internal/keyhash"
)

// Bias says whether readers may skip one mutex. It starts disabled.
type Bias struct {
	enabled atomic.Bool
	id      uint32 // names the lock in a Seat; never changes
}

// The owner of a Seat is the id of a Bias, or one of these.
const (
	nobody  = 0
	counter = math.MaxUint32 // Seats.Counts
)

// Init gives the Bias its number among those that share a table, from 0 up.
func (b *Bias) Init(index int) { b.id = uint32(index) + 1 }

// Index returns the number that Init was given.
func (b *Bias) Index() int { return int(b.id) - 1 }

// Enabled reports whether readers may skip the mutex.
func (b *Bias) Enabled() bool { return b.enabled.Load() }

// Enable lets readers skip the mutex. The caller holds the mutex, and must write
// nothing more that readers read.
func (b *Bias) Enable() { b.enabled.Store(true) }

// Revoke disables the bias, and returns once all readers have left. Whoever locks the
// mutex and finds the bias enabled must call it before writing.
func (b *Bias) Revoke(seats Seats) {
	b.enabled.Store(false)
	for i := range seats {
		for tries := 0; seats[i].owner.Load() == b.id; tries++ {
			backOff(tries)
		}
	}
}

// Enter begins a read, which [Seat.EndRead] ends. The reader must not block in between.
// Enter returns nil if the reader has to lock the mutex instead.
func (b *Bias) Enter(seats Seats) (seat *Seat) {
	inline.Do1(func() {
		// Each goroutine has two seats to try, which are neighbours.
		i := uint32(uint64(keyhash.Goroutine()) * uint64(len(seats)) >> 32)
		if seats[i].owner.CompareAndSwap(nobody, b.id) {
			seat = &seats[i]
		} else if seats[i^1].owner.CompareAndSwap(nobody, b.id) {
			seat = &seats[i^1]
		}
		if seat != nil && !b.enabled.Load() {
			seat.EndRead()
			seat = nil
		}
	})
	return seat
}

// Seat is the cache line in which a reader announces itself.
type Seat struct {
	owner atomic.Uint32
	// Hits and Misses are counters for the reader, which may not write to anything that
	// the mutex guards. Only the goroutine that occupies the seat may touch them.
	Hits, Misses uint64
	_            [40]byte
}

// EndRead frees the seat.
func (s *Seat) EndRead() { s.owner.Store(nobody) }

// Seats is a table of seats. Its length is a power of two, and at least 2.
type Seats []Seat

// NewSeats returns a table of at least n seats.
func NewSeats(n int) Seats {
	return make(Seats, 1<<bits.Len(uint(max(n, 2)-1)))
}

// Counts adds up the counters of all seats. It occupies each seat in turn, so it holds
// up no reader.
func (seats Seats) Counts() (hits, misses uint64) {
	for i := range seats {
		seat := &seats[i]
		for tries := 0; !seat.owner.CompareAndSwap(nobody, counter); tries++ {
			backOff(tries)
		}
		hits += seat.Hits
		misses += seat.Misses
		seat.EndRead()
	}
	return hits, misses
}

// backOff yields the processor once spinning has not helped. A reader never blocks, so
// it is slow to leave only if it was descheduled.
func backOff(tries int) {
	if tries > 100 {
		runtime.Gosched()
	}
}
