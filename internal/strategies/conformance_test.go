package strategies_test

import (
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/amortized"
	"github.com/lru/lru/array"
	"github.com/lru/lru/conformance"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// Each pair of key and value types makes the compiler build every strategy again. So the
// tests of this package use only [int, int] and [string, string], and the tests that need
// the conformance suite are all here, where it is compiled once.

func testConformance[K comparable, V any](t *testing.T, keyKind string) {
	for _, s := range strategies.All[K, V]() {
		t.Run(s.Name+"/"+keyKind, func(t *testing.T) { conformance.Test(t, s.New) })
	}
}

func TestConformance(t *testing.T) {
	testConformance[string, string](t, "string")
	testConformance[int, int](t, "int")
}

func TestConformanceOfAmortizedAtFactor5(t *testing.T) {
	conformance.Test(t, func(capacity int, opts ...lru.Option[int, int]) (lru.Cache[int, int], error) {
		return amortized.NewWithFactor(capacity, 5, opts...)
	})
}

func FuzzLinkedlist(f *testing.F) { conformance.Fuzz(f, linkedlist.New[string, string]) }
func FuzzArray(f *testing.F)      { conformance.Fuzz(f, array.New[string, string]) }
func FuzzTwomap(f *testing.F)     { conformance.Fuzz(f, twomap.New[string, string]) }
func FuzzAmortized(f *testing.F)  { conformance.Fuzz(f, amortized.New[string, string]) }
