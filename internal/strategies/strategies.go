// Package strategies is the one list of the strategies. The command, the
// benchmarks and the tests that cover every strategy all read it.
package strategies

import (
	"github.com/lru/lru"
	"github.com/lru/lru/amortized"
	"github.com/lru/lru/array"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// Module is the import path that the strategies' packages are under.
const Module = "github.com/lru/lru"

// Strategy is one entry of the list.
type Strategy[K comparable, V any] struct {
	// Name is the name of its package.
	Name string
	New  func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error)
	// MaxRunCapacity is the largest capacity at which the benchmarks run it by default.
	MaxRunCapacity int
	// MaxAdvisedCapacity is the largest capacity at which it is a good choice.
	MaxAdvisedCapacity int
}

// All returns the strategies, the default choice first.
func All[K comparable, V any]() []Strategy[K, V] {
	return []Strategy[K, V]{
		{"linkedlist", asInterface(linkedlist.New[K, V]), lru.MaxCapacity, lru.MaxCapacity},
		{"array", asInterface(array.New[K, V]), 1024, 64},
		{"twomap", asInterface(twomap.New[K, V]), lru.MaxCapacity, lru.MaxCapacity},
		{"amortized", asInterface(amortized.New[K, V]), lru.MaxCapacity, lru.MaxCapacity},
	}
}

// Names returns the names in the order of [All]. It does not call All, which would compile
// every strategy for one more pair of types.
func Names() []string { return []string{"linkedlist", "array", "twomap", "amortized"} }

// asInterface adapts a constructor to return the interface, so that all four have one type.
func asInterface[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error)) func(int, ...lru.Option[K, V]) (lru.Cache[K, V], error) {
	return func(capacity int, opts ...lru.Option[K, V]) (lru.Cache[K, V], error) {
		c, err := newCache(capacity, opts...)
		if err != nil {
			return nil, err
		}
		return c, nil
	}
}
