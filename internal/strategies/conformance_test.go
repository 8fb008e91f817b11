package strategies_test

import (
	"testing"

	"github.com/lru/lru/conformance"
	"github.com/lru/lru/internal/cachetest"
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

func TestConformanceOfOtherKeyKinds(t *testing.T) {
	if !cachetest.Thorough() {
		t.Skip("run by make thorough")
	}
	type (
		id     uint16
		name   string
		padded struct {
			A uint8
			B uint64
		}
		mixed struct {
			Name  string
			Score float32
		}
	)
	conform[any, *int](t, "interface")
	conform[id, int](t, "named integer")
	conform[name, int](t, "named string")
	conform[padded, int](t, "padded struct")
	conform[mixed, int](t, "struct with a string")
	conform[[3]uint32, []byte](t, "array")
	conform[*int, int](t, "pointer")
	conform[float64, int](t, "float")
}
