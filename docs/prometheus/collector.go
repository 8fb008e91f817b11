// Package cachemetrics shows how to export the counters of a cache to Prometheus.
// It is an example to copy. It is a module of its own, so that the library does not
// require the Prometheus client.
package cachemetrics

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/lru/lru"
)

// Cache is any cache from package concurrent or expiring, whatever its keys and values.
type Cache interface {
	Stats() lru.Stats
	LoadStats() lru.LoadStats
	Len() int
	Weight() int64
	MaxWeight() int64
}

// NewCollector returns a collector that does no work between scrapes. A scrape briefly
// locks each shard in turn and removes its expired entries, which may run OnEvict. The
// metrics have name as their label "cache".
func NewCollector(name string, cache Cache) prometheus.Collector {
	labels := prometheus.Labels{"cache": name}
	return prometheus.CollectorFunc(func(metrics chan<- prometheus.Metric) {
		send := func(kind prometheus.ValueType, metric, help string, value float64) {
			metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc(metric, help, nil, labels), kind, value)
		}
		const counter, gauge = prometheus.CounterValue, prometheus.GaugeValue

		// Len comes first, because it removes expired entries, and Stats counts those.
		send(gauge, "cache_entries", "Entries in the cache.", float64(cache.Len()))
		send(gauge, "cache_weight", "Total weight of the entries.", float64(cache.Weight()))
		send(gauge, "cache_max_weight", "Limit on the total weight, or 0.", float64(cache.MaxWeight()))

		stats := cache.Stats()
		send(counter, "cache_hits_total", "Keys that were found.", float64(stats.Hits))
		send(counter, "cache_misses_total", "Keys that were not found.", float64(stats.Misses))
		send(counter, "cache_evictions_total", "Entries evicted for lack of room.", float64(stats.Evictions))
		send(counter, "cache_expirations_total", "Entries that expired.", float64(stats.Expirations))
		send(counter, "cache_loads_total", "Calls of a loader.", float64(stats.Loads))

		loads := cache.LoadStats()
		send(counter, "cache_load_failures_total", "Loads that failed, panicked or timed out.", float64(loads.Failures))
		send(counter, "cache_refreshes_total", "Loads started in the background.", float64(loads.Refreshes))
		send(gauge, "cache_loads_running", "Loaders that have not returned.", float64(loads.Running))
	})
}
