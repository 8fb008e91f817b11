package main

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lru/lru/bench"
)

var goroutineCounts = []int{1, 2, 8}

// player is a cache that goroutines share, and what they do with each key.
type player[K comparable] struct {
	name  string
	play  func(keys []K)
	close func() // or nil
}

// playing returns players that are used as play says.
func playing[K comparable](entrants []bench.Entrant[K, uint64], play func(bench.Cache[K, uint64], []K)) (players []player[K]) {
	for _, e := range entrants {
		c := must(e.New(e.Capacity))
		players = append(players, player[K]{name: e.Name, play: func(keys []K) { play(c, keys) }})
	}
	return players
}

// requesting returns players whose request is a Get, and an Add on a miss.
func requesting[K comparable](entrants func(int) []bench.Entrant[K, uint64]) func(int) []player[K] {
	return func(capacity int) []player[K] {
		return playing(entrants(capacity), func(c bench.Cache[K, uint64], keys []K) { bench.Replay(c, keys) })
	}
}

// part is how many keys a goroutine takes at a time: few, so that all end together.
const part = 1 << 10

// parallelRace returns wall time over all requests, for each count of goroutines.
func parallelRace[K comparable](players []player[K], keys []K) (names []string, results []times) {
	for _, p := range players {
		if names = append(names, p.name); p.close != nil {
			defer p.close()
		}
		p.play(keys[len(keys)/2:])
	}
	runtime.GC()
	lap, laps := len(keys)/16, 0
	for _, goroutines := range goroutineCounts {
		results = append(results, interleave(names, *rounds, func(i, round int) float64 {
			return nsPer(lap, func() {
				keys := keys[(laps+round)%16*lap:][:lap]
				var taken atomic.Int64
				var wg sync.WaitGroup
				for range goroutines {
					wg.Go(func() {
						for end := int(taken.Add(part)); end <= lap; end = int(taken.Add(part)) {
							players[i].play(keys[end-part : end])
						}
					})
				}
				wg.Wait()
			})
		}))
		laps += *rounds
	}
	return names, results
}

// lead is a row of a summary: the fastest of some entrants against that of others.
type lead struct {
	label        string
	ours, theirs []string
	on           []traffic // or all
}

// board prints the rows of a table as they are measured, and then its summary.
type board struct {
	title  string
	leads  []lead
	ratios [][][]float64 // by lead, and count of goroutines
}

func (b *board) add(t traffic, label string, names []string, results []times) {
	if b.ratios == nil {
		heading(b.title+": wall ns a request", append([]string{"case, goroutines"}, names...)...)
		for range b.leads {
			b.ratios = append(b.ratios, make([][]float64, len(goroutineCounts)))
		}
	}
	for i, r := range results {
		rowOf(fmt.Sprintf("%s, %s, %d", t.name, label, goroutineCounts[i]), names, r, tenths)
		for j, l := range b.leads {
			if l.on == nil || slices.ContainsFunc(l.on, func(on traffic) bool { return on.name == t.name }) {
				_, ours := r.best(l.ours)
				_, theirs := r.best(l.theirs)
				b.ratios[j][i] = append(b.ratios[j][i], theirs/ours)
			}
		}
	}
}

// race adds the rows of one traffic: two capacities, and two kinds of key.
func (b *board) race(t traffic, ints func(int) []player[uint64], strings func(int) []player[string]) {
	for _, capacity := range []int{6000, 70_000} {
		keys := must(t.keys(1<<21, capacity))
		names, results := parallelRace(ints(capacity), keys)
		b.add(t, comma(capacity)+", uint64", names, results)
		names, results = parallelRace(strings(capacity), shortStrings(keys))
		b.add(t, comma(capacity)+", string", names, results)
	}
}

func (b *board) sumUp() {
	heading("Geometric mean (and worst cell), by goroutines", "lead", "1", "2", "8")
	for j, l := range b.leads {
		cells := []string{l.label}
		for _, r := range b.ratios[j] {
			cells = append(cells, fmt.Sprintf("%s (%.2f)", factor(geoMean(r)), slices.Min(r)))
		}
		row(cells...)
	}
}

// serverGrid prints a table of the traffic that servers see, and its summary.
func serverGrid(title string, ints func(int) []player[uint64], strings func(int) []player[string], leads []lead) {
	b := board{title: title, leads: leads}
	for _, t := range []traffic{hotSet, zipf09, misses} {
		b.race(t, ints, strings)
	}
	b.sumUp()
}
