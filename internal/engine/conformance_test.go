package engine_test

import (
	"testing"
	"time"

	"github.com/lru/lru/conformance"
	"github.com/lru/lru/internal/cachetest"
)

func runConformance[K comparable, V any](t *testing.T, shards int) {
	eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructorOf[K, V]) {
		if nameHas(t, "thirdParty") && !cachetest.Thorough() {
			t.Skip("run by make thorough")
		}
		if testing.Short() && !nameHas(t, "concurrent/twomap", "expiring/linkedlist") {
			t.Skip("slow")
		}
		conformance.Test(t, newCache, conformance.Shards(shards))
	})
}

func TestConformance(t *testing.T) {
	runConformance[any, string](t, 4)
	if cachetest.Thorough() {
		runConformance[any, string](t, 1)
		runConformance[int, int](t, 3)
	}
}
