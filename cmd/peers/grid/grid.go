package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/internal/chart"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/internal/strategies"
)

// The sections in this file time the strategies without a wrapper, in one goroutine.

// ourEntrants returns the strategies that are a good choice at the capacity.
func ourEntrants[K comparable, V any](capacity int, opts ...lru.Option[K, V]) []bench.Entrant[K, V] {
	var entrants []bench.Entrant[K, V]
	for _, s := range strategies.All[K, V]() {
		if capacity <= s.MaxAdvisedCapacity {
			newCache := func(capacity int) (bench.Cache[K, V], error) { return s.New(capacity, opts...) }
			entrants = append(entrants, bench.Entrant[K, V]{Name: s.Name, Capacity: capacity, New: newCache})
		}
	}
	return entrants
}

// allEntrants returns our strategies, and then the peers.
func allEntrants[K comparable, V any](capacity int) []bench.Entrant[K, V] {
	return append(ourEntrants[K, V](capacity), peers.Unlocked[K, V](capacity)...)
}

// unlockedPeers are the names of the peers in [allEntrants].
var unlockedPeers = func() []string {
	var names []string
	for _, e := range peers.Unlocked[uint64, uint64](1) {
		names = append(names, e.Name)
	}
	return names
}()

// ourTimings returns the timings that are of our strategies.
func ourTimings(result timings) timings {
	names := strategies.Names()
	return slices.DeleteFunc(slices.Clone(result), func(t timing) bool { return !slices.Contains(names, t.name) })
}

// addCase records a row with each strategy's speed ratio and each cache's time.
func addCase(cells *table, row string, result timings) {
	peer := result.fastest(unlockedPeers...)
	for _, t := range ourTimings(result) {
		cells.add(row, t.name+" ratio", peer/t.ns, asRatio)
	}
	for _, t := range result {
		cells.add(row, t.name, t.ns, asTime)
	}
}

// addToStrategies records one case's speed ratios in a column of the summary.
// array's speed depends so much on the capacity that it has a row for each.
func addToStrategies(summary *table, column string, capacity int, result timings, u unit) {
	peer := result.fastest(unlockedPeers...)
	for _, t := range ourTimings(result) {
		row := "`" + t.name + "`"
		if t.name == "array" {
			row += " at " + comma(capacity)
		}
		summary.add(row, column, peer/t.ns, u)
	}
}

// timeUnshared times every cache on one kind of traffic with both types of key.
// It records the cases in cells, and returns them.
func timeUnshared(cells *table, t traffic, capacity int) []timings {
	s := t.sequence(capacity, *rounds)
	ints := timeClients(unsharedClients[uint64](t, capacity), s, 1)
	strings := timeClients(unsharedClients[string](t, capacity), withStrings(s), 1)
	addCase(cells, fmt.Sprintf("%s, %s, uint64", comma(capacity), t.name), ints)
	addCase(cells, fmt.Sprintf("%s, %s, string", comma(capacity), t.name), strings)
	return []timings{ints, strings}
}

func unsharedClients[K comparable](t traffic, capacity int) []client[K] {
	entrants := allEntrants[K, uint64](capacity)
	if capacity >= largeCapacity {
		// These allocate for each entry. They are far from the fastest at this size,
		// and would take most of the time.
		entrants = slices.DeleteFunc(entrants, func(e bench.Entrant[K, uint64]) bool {
			return e.Name == "hashicorp" || e.Name == "groupcache"
		})
	}
	if t.name == allHits.name {
		entrants = append(entrants, peers.PlainMap[K, uint64](capacity))
	}
	return clientsOf(entrants)
}

// chartTable returns the table that the flag -chart draws.
func chartTable(out *results) *table {
	return out.details("One goroutine at 95% hits, over all capacities", "cache")
}

const chartColumn = "time per request"

func runGrid(out *results) {
	summary := out.summary("In one goroutine", "speed ratio")
	cells := out.details("One goroutine", "case")
	for _, capacity := range []int{16, 64, 1000, 100_000} {
		var cases []timings
		for _, t := range unsharedTraffic {
			for _, result := range timeUnshared(cells, t, capacity) {
				cases = append(cases, result)
				addToStrategies(summary, t.name, capacity, result, asRatio)
				if t.headline {
					addToHeadline(out, "`Get` and `Add`, one goroutine, no wrapper", result, unlockedPeers...)
					addToChart(out, result)
				}
			}
		}
		for _, result := range cases {
			addToStrategies(summary, "worst case", capacity, result, asWorstRatio)
		}
	}
}

func addToChart(out *results, result timings) {
	for _, t := range result {
		if t.name != "array" { // It runs only at the small capacities.
			chartTable(out).add(t.name, chartColumn, t.ns, asTime)
		}
	}
}

// otherCases returns the summary of the sections that vary the grid's cases.
func otherCases(out *results) *table {
	return out.summary("In one goroutine, other cases", "speed ratio")
}

// addToOtherCases records one case's speed ratios in a row of [otherCases].
func addToOtherCases(out *results, row string, result timings) {
	peer := result.fastest(unlockedPeers...)
	for _, t := range ourTimings(result) {
		if t.name != "array" {
			otherCases(out).add(row, "`"+t.name+"`", peer/t.ns, asRatio)
		}
	}
}

const largeCapacity = 1_000_000

// runLarge times caches that do not fit in the processor's own. Each case takes
// seconds, so it has only integer keys, and leaves out 95% hits, whose laps would
// need ten million requests each.
func runLarge(out *results) {
	cells := out.details("One goroutine, a million entries", "case")
	// Nothing stays in the processor's caches at this size, so a short lap will do.
	hits := allHits
	hits.lapCapacities = 0
	for _, t := range []traffic{hits, zipf099} {
		result := timeClients(unsharedClients[uint64](t, largeCapacity), t.sequence(largeCapacity, *rounds), 1)
		addCase(cells, t.name+", uint64", result)
		addToOtherCases(out, "a million entries", result)
	}
}

// runBetween takes capacities that are not round, or are just past a power of two.
func runBetween(out *results) {
	cells := out.details("One goroutine, other capacities", "case")
	for _, capacity := range []int{33, 257, 4097, 23_000} {
		for _, t := range unsharedTraffic {
			for _, result := range timeUnshared(cells, t, capacity) {
				if !t.thrashing {
					addToOtherCases(out, "capacities 33, 257, 4,097 and 23,000", result)
				}
			}
		}
	}
}

func writeChart(out *results, file string) error {
	times := chartTable(out)
	if len(times.rows) == 0 {
		return errors.New("-chart needs the section grid")
	}
	var bars []chart.Bar
	for _, name := range times.rows {
		bar := chart.Bar{Name: name, Value: times.cells[position{name, chartColumn}].median()}
		if slices.Contains(unlockedPeers, name) {
			bar.Style = chart.Grey
		}
		bars = append(bars, bar)
	}
	axis := chart.Axis{
		Label:  "time per request in one goroutine, at 95% hits",
		Format: func(ns float64) string { return significant(ns) + " ns" },
	}
	svg, err := chart.Bars(axis, bars)
	if err != nil {
		return err
	}
	return os.WriteFile(file, []byte(svg), 0o666)
}
