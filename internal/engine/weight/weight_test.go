package weight_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lru/lru/internal/engine/weight"
)

// accountModel is an Account beside a map that says what it must hold.
type accountModel struct {
	account *weight.Account
	weights map[uint32]int64 // by slot

	publishedWeight  int64
	publishedEntries int
}

func (m *accountModel) total() (sum int64) {
	for _, w := range m.weights {
		sum += w
	}
	return sum
}

// change makes one random change to both the account and the map.
func (m *accountModel) change(r *rand.Rand) {
	// The larger weights are around the point at which one no longer fits in 32 bits.
	weights := []int64{0, 1, 1000, math.MaxUint32 - 1, math.MaxUint32, math.MaxUint32 + 1, 1 << 34}
	slot := r.Uint32N(16)
	_, occupied := m.weights[slot]
	switch n := r.IntN(100); {
	case n == 0:
		m.account.Clear()
		clear(m.weights)
	case n < 5:
		from := slices.Sorted(maps.Keys(m.weights))
		r.Shuffle(len(from), func(i, j int) { from[i], from[j] = from[j], from[i] })
		m.account.Renumber(from)
		renumbered := map[uint32]int64{}
		for slot, old := range from {
			renumbered[uint32(slot)] = m.weights[old]
		}
		m.weights = renumbered
	case occupied:
		m.account.Remove(slot)
		delete(m.weights, slot)
	default:
		m.weights[slot] = weights[r.IntN(len(weights))]
		m.account.Grow(int(slot) + 1)
		m.account.Add(slot, m.weights[slot])
	}
}

func TestAccountsAgainstModel(t *testing.T) {
	const accounts = 3
	r := rand.New(rand.NewPCG(1, 1))
	budget := weight.NewBudget(1, accounts)
	var models [accounts]accountModel
	for i := range models {
		models[i] = accountModel{account: budget.NewAccount(nil), weights: map[uint32]int64{}}
	}
	var total int64 // of what has been published
	var entries int
	for step := range 5000 {
		check := func(what string, got, want any) {
			t.Helper()
			if got != want {
				t.Fatalf("step %d: %s is %v, want %v", step, what, got, want)
			}
		}
		m := &models[r.IntN(accounts)]
		for range r.IntN(4) {
			m.change(r)
		}
		check("Len", m.account.Len(), len(m.weights))
		for slot, want := range m.weights {
			check("a weight", m.account.Of(slot), want)
		}
		check("Total before Publish", budget.Total(), total)

		// The limit is at the new total, or just beside it.
		gain := m.total() - m.publishedWeight
		limit := total + gain + r.Int64N(3) - 1
		budget.SetLimit(limit)
		check("Exceeded before Publish", budget.Exceeded(), total > limit)
		total += gain
		check("Gained", m.account.Gained(), gain > 0)
		check("OverBudget", m.account.OverBudget(), total > limit)
		check("the result of Publish", m.account.Publish(), gain > 0 && total > limit)
		check("Exceeded", budget.Exceeded(), total > limit)
		check("Total", budget.Total(), total)

		entries += len(m.weights) - m.publishedEntries
		share := budget.FairShare()
		check("FairShare is a little below the mean", share <= entries/accounts && share >= entries/accounts*3/4, true)
		m.publishedWeight = m.total()
		m.publishedEntries = len(m.weights)
	}
}

func TestTotalThatOverflowsIsOverTheLimit(t *testing.T) {
	budget := weight.NewBudget(math.MaxInt64, 1)
	account := budget.NewAccount(nil)
	account.Grow(2)
	account.Add(0, math.MaxInt64)
	account.Add(1, 5)
	if !account.OverBudget() {
		t.Error("two weights fit whose sum overflows")
	}
	account.Remove(0)
	if account.OverBudget() || account.Publish() || budget.Total() != 5 {
		t.Errorf("Total is %d, and over the limit", budget.Total())
	}
}

func TestNewestFollowsARenumbering(t *testing.T) {
	account := weight.NewBudget(10, 1).NewAccount(nil)
	account.Grow(8)
	account.Add(7, 1)
	account.Add(5, 1)
	before := account.Newest()
	account.Renumber([]uint32{7, 5})
	if after := account.Newest(); before != 5 || after != 1 {
		t.Errorf("Newest went from %d to %d, want from 5 to 1", before, after)
	}
}

func TestEveryAccountGetsItsTurn(t *testing.T) {
	budget := weight.NewBudget(10, 3)
	var turns [3]int
	for range 30 {
		turns[budget.NextTurn()]++
	}
	if turns != [3]int{10, 10, 10} {
		t.Errorf("the accounts had %v turns", turns)
	}
}

// currentRound is the set of slots that were used in the current round.
type currentRound map[uint32]bool

func (r currentRound) InRound(slot uint32) bool { return r[slot] }

func (r currentRound) EndRound() bool {
	clear(r)
	return true
}

func TestRoundEndsAtHalfTheWeight(t *testing.T) {
	round := currentRound{}
	account := weight.NewBudget(200, 2).NewAccount(round) // Its share is 100.
	account.Grow(20)
	add := func(slot uint32) {
		round[slot] = true
		account.Add(slot, 10)
		account.MaybeEndRound()
	}
	use := func(slot uint32) {
		round[slot] = true
		account.AddToRound(slot)
		account.MaybeEndRound()
	}
	expectInRound := func(when string, want int) {
		t.Helper()
		if len(round) != want {
			t.Fatalf("%s: the round has %d entries, want %d", when, len(round), want)
		}
	}

	for slot := range uint32(4) {
		add(slot)
	}
	expectInRound("below half the share", 4)
	account.Remove(3)
	delete(round, 3)
	add(3)
	expectInRound("after a replacement", 4)
	add(4)
	expectInRound("at half the share", 0)

	for slot := uint32(5); slot < 10; slot++ {
		add(slot)
	}
	for slot := uint32(10); slot < 14; slot++ {
		add(slot)
	}
	use(0)
	use(1)
	expectInRound("at 60 of a total of 140", 6)
	use(2)
	expectInRound("at 70 of 140", 0)
}
