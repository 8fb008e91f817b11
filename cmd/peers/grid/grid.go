package main

import (
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/cmd/internal/chart"
	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/internal/strategies"
)

func comma(n int) string { return humanize.Comma(int64(n)) }

func ratioHeading(title string) {
	heading(title+": the fastest peer's time over ours", slices.Concat([]string{"case", "fastest peer", "its ns"}, strategies.Names(), []string{"map ns"})...)
}

// ratioRow prints one race, and returns the ratio of each of ours.
func ratioRow(label string, t times) times {
	peer, ns := t.best(peerNames)
	cells, ratios := []string{label, peer, tenths(ns)}, times{}
	for _, name := range append(strategies.Names(), "map") {
		switch {
		case t[name] == 0:
			cells = append(cells, "")
		case name == "map":
			cells = append(cells, tenths(t[name]))
		default:
			ratios[name] = ns / t[name]
			cells = append(cells, factor(ratios[name]))
		}
	}
	row(cells...)
	return ratios
}

func gridRace[K comparable](t traffic, capacity int, keys []K) times {
	entrants := everyone[K, uint64](capacity)
	if t.name == allHits.name {
		entrants = append(entrants, peers.Floor[K, uint64](capacity))
	}
	return race(entrants, keys)
}

// cells runs the six cells of each capacity, and sums them up. A capacity in
// arrayOnly counts for array alone. It returns each cache's times in the others.
func cells(title string, capacities []int, arrayOnly int) map[string][]float64 {
	ratioHeading(title)
	ratios, all := map[string][]float64{}, map[string][]float64{}
	var order []string
	for _, capacity := range capacities {
		for _, t := range traffics {
			keys := t.sequence(capacity)
			for i, result := range []times{gridRace(t, capacity, keys), gridRace(t, capacity, shortStrings(keys))} {
				cell := ratioRow(fmt.Sprintf("%s, %s, %s", comma(capacity), t.name, []string{"uint64", "string"}[i]), result)
				for _, name := range strategies.Names() {
					ratio, ran := cell[name]
					if name == "array" {
						name += " at " + comma(capacity)
					} else if capacity == arrayOnly {
						continue
					}
					if ran && ratios[name] == nil {
						order = append(order, name)
					}
					if ran {
						ratios[name] = append(ratios[name], ratio)
					}
				}
				for name, ns := range result {
					if capacity != arrayOnly {
						all[name] = append(all[name], ns)
					}
				}
			}
		}
	}
	heading(title+", in sum", "strategy", "geometric mean", "worst cell", "best cell")
	for _, name := range order {
		row(name, factor(geoMean(ratios[name])), factor(slices.Min(ratios[name])), factor(slices.Max(ratios[name])))
	}
	return all
}

func grid() {
	all := cells("Grid", []int{16, 64, 1000, 100_000, 1_000_000}, 64)
	if *chartFile == "" {
		return
	}
	var bars []chart.Bar
	for _, name := range names(everyone[int, int](1000)) {
		bar := chart.Bar{Name: name, Value: geoMean(all[name])}
		if slices.Contains(peerNames, name) {
			bar.Style = chart.Grey
		}
		bars = append(bars, bar)
	}
	svg := must(chart.Bars(chart.Axis{Label: "time per request, geometric mean", Format: study.Nanos}, bars))
	if err := os.WriteFile(*chartFile, []byte(svg), 0o666); err != nil {
		log.Fatal(err)
	}
}

// between takes capacities that are not round, and just past powers of two.
func between() { cells("Other capacities", []int{33, 257, 4097, 23_000, 262_145}, 0) }
