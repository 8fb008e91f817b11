package study

import (
	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/internal/study/caches"
)

// Contender is a kind of cache that can be compared.
type Contender struct {
	Name, Import string
	// MaxRunCapacity is the largest capacity at which it is run, unless the user named it.
	MaxRunCapacity int
	// MaxAdvisedCapacity is the largest capacity at which it can win, unless nothing else ran.
	MaxAdvisedCapacity int
	// Peer is nil for one of this library's strategies.
	Peer *Peer
}

// Peer makes another library's cache. Only its Get and Add are ever called.
type Peer struct {
	// Build returns the Go expression that makes one for concurrent use.
	Build func(keyType string, capacity int) string
	// Ints and Strings make one for each type of key.
	Ints    func(capacity int) (bench.Cache[uint64, uint64], error)
	Strings func(capacity int) (bench.Cache[string, uint64], error)
}

// Strategies returns this library's contenders, the default choice first.
func Strategies() []Contender {
	var list []Contender
	for _, s := range caches.Strategies() {
		list = append(list, Contender{Name: s.Name, Import: s.Import, MaxRunCapacity: s.MaxRunCapacity, MaxAdvisedCapacity: s.MaxAdvisedCapacity})
	}
	return list
}

// defaultStrategy is the exact LRU cache that curve's advice names, and whose memory
// is the budget of a comparison unless the user gives one.
var defaultStrategy = &Strategies()[0]

// candidate is a contender at one size.
type candidate struct {
	*Contender
	capacity int
	// limit is the argument of MaxWeight, on the sizes of the values, or 0. With one,
	// the capacity is only a safeguard: see scorer.limitedBySize.
	limit int64
	// valueSize is the size of each value, or the mean size if they differ.
	valueSize int64
}
