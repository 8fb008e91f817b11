package engine_test

import (
	"runtime"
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
	// The suite uses one goroutine, and forces many garbage collections, in which a second
	// processor mostly spins.
	previous := runtime.GOMAXPROCS(1)
	defer runtime.GOMAXPROCS(previous)

	runConformance[any, string](t, 4)
	if cachetest.Thorough() {
		runConformance[any, string](t, 1)
		runConformance[int, int](t, 3)
	}
}
