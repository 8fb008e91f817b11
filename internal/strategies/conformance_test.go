package strategies_test

import (
	"testing"

	"github.com/lru/lru/conformance"
	"github.com/lru/lru/internal/strategies"
)

func conform[K comparable, V any](t *testing.T, kind string) {
	for _, s := range strategies.All[K, V]() {
		t.Run(s.Name+"/"+kind, func(t *testing.T) { conformance.Test(t, s.New) })
	}
}

func TestConformance(t *testing.T) {
	conform[string, string](t, "string")
	conform[int, int](t, "int")
}
