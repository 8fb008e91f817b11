package cachemetrics_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lru/lru/concurrent"
	cachemetrics "github.com/lru/lru/docs/prometheus"
	"github.com/lru/lru/linkedlist"
)

func ExampleNewCollector() {
	users, err := concurrent.New(linkedlist.New, 1000,
		concurrent.MaxWeight(25, func(string, int) int { return 10 }))
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()

	registry := prometheus.NewRegistry()
	registry.MustRegister(cachemetrics.NewCollector("users", users))
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))

	fetch := func(_ context.Context, name string) (int, error) {
		if name == "" {
			return 0, errors.New("no name")
		}
		return len(name), nil
	}
	for _, name := range []string{"a", "a", "a", "a", "b", "c", "d", "e", ""} {
		_, _ = users.GetOrLoad(context.Background(), name, fetch)
	}
	users.Get("a")

	scrape := httptest.NewRecorder()
	mux.ServeHTTP(scrape, httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/metrics", nil))
	for line := range strings.Lines(scrape.Body.String()) {
		if !strings.HasPrefix(line, "#") {
			fmt.Print(line)
		}
	}
	// Output:
	// cache_entries{cache="users"} 2
	// cache_evictions_total{cache="users"} 3
	// cache_expirations_total{cache="users"} 0
	// cache_hits_total{cache="users"} 3
	// cache_load_failures_total{cache="users"} 1
	// cache_loads_running{cache="users"} 0
	// cache_loads_total{cache="users"} 6
	// cache_max_weight{cache="users"} 25
	// cache_misses_total{cache="users"} 7
	// cache_refreshes_total{cache="users"} 0
	// cache_weight{cache="users"} 20
}

// A pedantic registry also checks that the metrics match their descriptions.
func TestTwoCachesShareARegistry(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	for _, name := range []string{"users", "pages"} {
		c, err := concurrent.New[string, int](linkedlist.New, 10)
		if err != nil {
			t.Fatal(err)
		}
		if err := registry.Register(cachemetrics.NewCollector(name, c)); err != nil {
			t.Fatal(err)
		}
	}
	families, err := registry.Gather()
	if err != nil || len(families) == 0 {
		t.Fatalf("got %d families of metrics, and %v", len(families), err)
	}
	for _, family := range families {
		isCounter := family.GetType().String() == "COUNTER"
		if len(family.GetMetric()) != 2 || isCounter != strings.HasSuffix(family.GetName(), "_total") {
			t.Errorf("got %v", family)
		}
	}
}
