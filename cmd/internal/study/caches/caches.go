// Package caches builds the library's caches for package study, from settings that are
// known only at run time.
//
// That takes an instance of every strategy and both wrappers for each type of key, and
// compiling those is slow. The exported functions have no type parameters and are never
// inlined, so the instances are compiled here once, and not again in study and its tests.
package caches

import (
	"slices"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/strategies"
)

// Strategy describes one of the strategies. Package strategies documents its fields.
type Strategy struct {
	Name, Import                       string
	MaxRunCapacity, MaxAdvisedCapacity int
}

// Strategies returns all the strategies, the default choice first.
//
//go:noinline
func Strategies() []Strategy {
	var list []Strategy
	for _, s := range strategies.All[uint64, uint64]() {
		list = append(list, Strategy{Name: s.Name, Import: strategies.Module + "/" + s.Name, MaxRunCapacity: s.MaxRunCapacity, MaxAdvisedCapacity: s.MaxAdvisedCapacity})
	}
	return list
}

// Wrapper says which package, if any, goes around the strategy.
type Wrapper int

// The wrappers.
const (
	None Wrapper = iota
	Concurrent
	Expiring
)

// Settings describes a cache. Real values would take too much memory, so each of its
// values is the number of bytes that it stands for.
type Settings struct {
	Strategy string
	Capacity int
	Wrapper  Wrapper

	// These need a wrapper.
	Shards    int   // with 0, the cache chooses
	MaxWeight int64 // on the sum of the values, or 0

	// These need the Expiring wrapper.
	TTL, Refresh time.Duration
	Sliding      bool
	Clock        *clock.Clock
}

// Ints returns a cache with integer keys.
//
//go:noinline
func Ints(s Settings) (lru.Cache[uint64, uint64], error) { return build[uint64](s) }

// Strings returns a cache with string keys.
//
//go:noinline
func Strings(s Settings) (lru.Cache[string, uint64], error) { return build[string](s) }

func build[K comparable](s Settings) (lru.Cache[K, uint64], error) {
	var opts []lru.Option[K, uint64]
	if s.MaxWeight > 0 {
		opts = append(opts, concurrent.MaxWeight(s.MaxWeight, func(_ K, size uint64) int { return int(size) }))
	}
	if s.Sliding {
		opts = append(opts, expiring.Sliding[K, uint64]())
	}
	if s.Refresh > 0 {
		opts = append(opts, expiring.RefreshAfter[K, uint64](s.Refresh))
	}
	i := slices.IndexFunc(Strategies(), func(strategy Strategy) bool { return strategy.Name == s.Strategy })
	switch s.Wrapper {
	case Expiring:
		opts = append(opts, func(o *lru.Options[K, uint64]) { option.Of(o).Clock = s.Clock })
		return expiring.NewSharded(strategies.All[K, expiring.Entry[uint64]]()[i].New, s.Capacity, s.Shards, s.TTL, opts...)
	case Concurrent:
		return concurrent.NewSharded(strategies.All[K, uint64]()[i].New, s.Capacity, s.Shards, opts...)
	default:
		return strategies.All[K, uint64]()[i].New(s.Capacity, opts...)
	}
}
