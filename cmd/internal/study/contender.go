package study

import (
	"github.com/lru/lru/bench"
	"github.com/lru/lru/internal/strategies"
)

// Contender is a kind of cache that can be compared.
type Contender struct {
	Name, Import string
	// Practical is the largest capacity at which it is run unless it was named.
	Practical int
	// Advised is the largest at which it can win, unless nothing else ran.
	Advised int
	Peer    *Peer // nil for one of the library's strategies
}

// Peer is how to make someone else's cache. It is only ever sent Get and Add.
type Peer struct {
	// Build returns the Go expression that makes a shared one.
	Build   func(keyType string, capacity int) string
	Ints    func(capacity int) (bench.Cache[uint64, uint64], error)
	Strings func(capacity int) (bench.Cache[string, uint64], error)
}

// Strategies returns the library's own contenders, the default choice first.
func Strategies() (list []Contender) {
	for _, s := range strategies.All[uint64, uint64]() {
		list = append(list, Contender{Name: s.Name, Import: strategies.Module + "/" + s.Name, Practical: s.Practical, Advised: s.Advised})
	}
	return list
}

// entry is a contender at a size.
type entry struct {
	*Contender
	capacity  int   // with a limit, about how many entries that comes to
	limit     int64 // on the sizes of the values, or 0
	valueSize int64 // what each value counts for, if there is no limit
}
