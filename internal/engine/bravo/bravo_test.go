package bravo_test

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/lru/lru/internal/engine/bravo"
)

func enabledBias(index int) *bravo.Bias {
	b := new(bravo.Bias)
	b.Init(index)
	b.Enable()
	return b
}

func TestNumberOfSeats(t *testing.T) {
	for asked, want := range map[int]int{0: 2, 1: 2, 2: 2, 3: 4, 64: 64, 65: 128} {
		if got := len(bravo.NewSeats(asked)); got != want {
			t.Errorf("NewSeats(%d) has %d seats, want %d", asked, got, want)
		}
	}
}

func TestReaderEntersOnlyWhileTheBiasIsEnabled(t *testing.T) {
	seats := bravo.NewSeats(2)
	var b bravo.Bias
	b.Init(7)
	if b.Index() != 7 {
		t.Errorf("Index is %d", b.Index())
	}
	// A reader that turns back must free its seat, or a later pass would find none.
	for range 5 {
		if b.Enabled() || b.Enter(seats) != nil {
			t.Fatal("a reader entered a disabled bias")
		}
		b.Enable()
		seat := b.Enter(seats)
		if seat == nil {
			t.Fatal("a reader could not enter an enabled bias")
		}
		seat.EndRead()
		b.Revoke(seats)
	}
}

func TestReaderWithoutAFreeSeatTurnsBack(t *testing.T) {
	seats := bravo.NewSeats(2)
	b := enabledBias(0)
	first := b.Enter(seats)
	second := b.Enter(seats)
	if first == nil || second == nil || first == second {
		t.Fatalf("two readers got the seats %p and %p", first, second)
	}
	if b.Enter(seats) != nil {
		t.Error("a third reader got a seat")
	}
}

func TestRevokeWaitsForItsOwnReadersOnly(t *testing.T) {
	seats := bravo.NewSeats(2)
	own, other := enabledBias(0), enabledBias(1)
	ownSeat := own.Enter(seats)
	defer other.Enter(seats).EndRead()

	revoked := make(chan struct{})
	go func() {
		own.Revoke(seats)
		close(revoked)
	}()
	for own.Enabled() {
		runtime.Gosched()
	}
	for range 1000 {
		runtime.Gosched() // The writer has every chance to return too early.
	}
	select {
	case <-revoked:
		t.Fatal("Revoke returned while a reader was inside")
	default:
	}
	ownSeat.EndRead()
	<-revoked
}

// guardedPair is two numbers that are equal whenever no writer is at work.
type guardedPair struct {
	mu   sync.Mutex
	bias bravo.Bias
	a, b int
}

func (p *guardedPair) increment(seats bravo.Seats) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bias.Enabled() {
		p.bias.Revoke(seats)
	}
	p.a++
	runtime.Gosched() // A reader that got in now would see the difference.
	p.b++
	p.bias.Enable()
}

// This is most useful under the race detector.
func TestReadersNeverSeeAWriteInProgress(t *testing.T) {
	const readsEach = 3000
	seats := bravo.NewSeats(4)
	pairs := make([]guardedPair, 2)
	for i := range pairs {
		pairs[i].bias.Init(i)
	}
	var stopped atomic.Bool
	var writer, readers sync.WaitGroup
	writer.Go(func() {
		for i := 0; !stopped.Load(); i++ {
			pairs[i%2].increment(seats)
			seats.Counts()
			runtime.Gosched()
		}
	})
	for reader := range 4 {
		readers.Go(func() {
			p := &pairs[reader%2]
			for reads := 0; reads < readsEach; runtime.Gosched() {
				seat := p.bias.Enter(seats)
				if seat == nil {
					continue
				}
				if p.a != p.b {
					t.Errorf("a reader saw %d and %d", p.a, p.b)
				}
				seat.Hits++
				seat.Misses += 2
				seat.EndRead()
				reads++
			}
		})
	}
	readers.Wait()
	stopped.Store(true)
	writer.Wait()
	if hits, misses := seats.Counts(); hits != 4*readsEach || misses != 2*hits {
		t.Errorf("the seats count %d hits and %d misses, after %d reads", hits, misses, 4*readsEach)
	}
}
