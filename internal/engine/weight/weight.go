// Package weight keeps the books for a limit by weight: a [Budget] for the whole cache,
// and an [Account] for each part of the cache that has its own lock.
//
// An Account collects its changes while its owner holds the lock, and publishes them to
// the Budget just before the owner unlocks. So a call updates the shared counters once,
// however many entries it evicts.
//
// A writer publishes its weight and then reads the limit. [Budget.SetLimit] stores the
// limit, and its caller then reads the weight. So if the two together take the cache
// over the limit, at least one of them notices.
package weight

import (
	"math"
	"sync/atomic"

	"github.com/lru/lru/internal/engine/column"
)

// Budget is a limit, and the weight of all accounts against it. It is safe for
// concurrent use.
type Budget struct {
	limit    atomic.Int64
	accounts int64 // never changes

	// Every write changes the fields below, so they have a cache line of their own.
	_       [64]byte
	total   atomic.Int64
	entries atomic.Int64
	turn    atomic.Uint32
	_       [64]byte
}

// NewBudget returns a Budget that is shared by so many accounts.
func NewBudget(limit int64, accounts int) *Budget {
	b := &Budget{accounts: int64(accounts)}
	b.limit.Store(limit)
	return b
}

// Limit returns the limit.
func (b *Budget) Limit() int64 { return b.limit.Load() }

// SetLimit changes the limit. The caller must then evict while the Budget is Exceeded.
func (b *Budget) SetLimit(limit int64) { b.limit.Store(limit) }

// Total returns the weight that the accounts have published.
func (b *Budget) Total() int64 { return b.total.Load() }

// Exceeded reports whether the published weight is over the limit.
func (b *Budget) Exceeded() bool { return b.exceededBy(b.total.Load()) }

// exceededBy subtracts before it compares, because a total can overflow for a moment.
func (b *Budget) exceededBy(total int64) bool { return total-b.limit.Load() > 0 }

// FairShare returns a number of entries a little below that of the mean account.
func (b *Budget) FairShare() int { return int(b.entries.Load() * 7 / 8 / b.accounts) }

// NextTurn returns the number of the account whose turn it is to give up entries.
func (b *Budget) NextTurn() int { return int(b.turn.Add(1) % uint32(b.accounts)) }

// Rounds is a store that knows only which entries were used in the current round, as
// twomap does.
type Rounds interface {
	InRound(slot uint32) bool
	EndRound() (ended bool)
}

// Account has the weight of each slot of one store. Its owner locks.
type Account struct {
	budget *Budget
	rounds Rounds // nil if the store has none

	bySlot []uint32         // the weight, or isHuge
	huge   map[uint32]int64 // the weights that do not fit bySlot

	total       int64
	roundWeight int64 // of the entries that were used in the current round
	entries     int
	newest      uint32 // the slot that was added last

	unpublishedWeight  int64
	unpublishedEntries int64
}

const isHuge = math.MaxUint32

// NewAccount returns an empty Account. rounds may be nil.
func (b *Budget) NewAccount(rounds Rounds) *Account { return &Account{budget: b, rounds: rounds} }

// Len returns the number of entries.
func (a *Account) Len() int { return a.entries }

// NumSlots returns the number of slots that the Account has room for.
func (a *Account) NumSlots() int { return len(a.bySlot) }

// Grow makes room for the slots below size.
func (a *Account) Grow(size int) { a.bySlot = column.Grow(a.bySlot, size) }

// Newest returns the slot that was added last.
func (a *Account) Newest() uint32 { return a.newest }

// Of returns the weight of the entry in slot.
func (a *Account) Of(slot uint32) int64 {
	if weight := a.bySlot[slot]; weight != isHuge {
		return int64(weight)
	}
	return a.huge[slot]
}

func (a *Account) set(slot uint32, weight int64) {
	if weight < isHuge {
		a.bySlot[slot] = uint32(weight)
		return
	}
	if a.huge == nil {
		a.huge = map[uint32]int64{}
	}
	a.bySlot[slot] = isHuge
	a.huge[slot] = weight
}

// Add records a new entry in slot.
func (a *Account) Add(slot uint32, weight int64) {
	a.set(slot, weight)
	a.newest = slot
	a.roundWeight += weight
	a.change(weight, 1)
}

// Remove records that the entry in slot is about to be removed from the store.
func (a *Account) Remove(slot uint32) {
	weight := a.Of(slot)
	if a.rounds != nil && a.rounds.InRound(slot) {
		a.roundWeight -= weight
	}
	a.change(-weight, -1)
}

// Clear removes all entries, and gives the memory back.
func (a *Account) Clear() {
	a.change(-a.total, -a.entries)
	a.Renumber(nil)
}

func (a *Account) change(weight int64, entries int) {
	a.total += weight
	a.entries += entries
	a.unpublishedWeight += weight
	a.unpublishedEntries += int64(entries)
}

// OverBudget reports whether the cache is over its limit, counting what this Account has
// yet to publish.
func (a *Account) OverBudget() bool {
	return a.budget.exceededBy(a.budget.total.Load() + a.unpublishedWeight)
}

// Gained reports whether the Account is heavier than when it last published.
func (a *Account) Gained() bool { return a.unpublishedWeight > 0 }

// Publish passes the changes on to the Budget. It reports whether they added weight and
// left the cache over its limit, in which case the caller must evict elsewhere.
func (a *Account) Publish() (over bool) {
	if a.unpublishedEntries != 0 {
		a.budget.entries.Add(a.unpublishedEntries)
		a.unpublishedEntries = 0
	}
	if a.unpublishedWeight != 0 {
		total := a.budget.total.Add(a.unpublishedWeight)
		over = a.Gained() && a.budget.exceededBy(total)
		a.unpublishedWeight = 0
	}
	return over
}

// Renumber follows a store that has moved the entry in slot from[i] to slot i.
func (a *Account) Renumber(from []uint32) {
	old := *a
	a.bySlot = make([]uint32, len(from))
	a.huge = nil
	a.roundWeight = 0
	for i, oldSlot := range from {
		slot, weight := uint32(i), old.Of(oldSlot)
		a.set(slot, weight)
		if oldSlot == old.newest {
			a.newest = slot
		}
		if a.rounds != nil && a.rounds.InRound(slot) {
			a.roundWeight += weight
		}
	}
}

// A store ends a round when the round has as many keys as the capacity. Under a limit by
// weight that may never happen, and the store would lose all sense of order. So the
// Account also ends a round once it holds half the weight.

// AddToRound records that the entry in slot was used for the first time in this round.
func (a *Account) AddToRound(slot uint32) { a.roundWeight += a.Of(slot) }

// RoundEnded records that the store ended the round itself.
func (a *Account) RoundEnded() { a.roundWeight = 0 }

// MaybeEndRound ends the store's round if it holds half of this Account's weight, and
// half of its share of the limit.
func (a *Account) MaybeEndRound() {
	if a.rounds == nil || a.roundWeight < max(a.total, 2)/2 {
		return
	}
	share := a.budget.Limit() / a.budget.accounts
	if a.roundWeight >= share/2 && a.rounds.EndRound() {
		a.roundWeight = 0
	}
}
