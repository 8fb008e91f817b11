package main

import (
	"fmt"
	"slices"
	"time"

	hashicorp "github.com/hashicorp/golang-lru/v2"
	theirExpirable "github.com/hashicorp/golang-lru/v2/expirable"
	theirSimple "github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/dropin"
	"github.com/lru/lru/dropin/expirable"
	"github.com/lru/lru/dropin/simplelru"
)

var dropins = []string{"simplelru", "dropin", "expirable"}

// replaced returns one of the dropins, and the package that it replaces.
func replaced[K comparable](name string, capacity int) []bench.Entrant[K, uint64] {
	type cache = bench.Cache[K, uint64]
	pair := map[string][2]func(int) (cache, error){
		"simplelru": {
			func(n int) (cache, error) { return simplelru.NewLRU[K, uint64](n, nil) },
			func(n int) (cache, error) { return theirSimple.NewLRU[K, uint64](n, nil) },
		},
		"dropin": {
			func(n int) (cache, error) { return dropin.New[K, uint64](n) },
			func(n int) (cache, error) { return hashicorp.New[K, uint64](n) },
		},
		"expirable": {
			func(n int) (cache, error) { return expirable.NewLRU[K, uint64](n, nil, time.Hour), nil },
			func(n int) (cache, error) { return theirExpirable.NewLRU[K, uint64](n, nil, time.Hour), nil },
		},
	}[name]
	return []bench.Entrant[K, uint64]{enter("ours", capacity, pair[0]), enter("theirs", capacity, pair[1])}
}

// raceAndPurge races a pair. Hashicorp's expirable is never collected, so what it
// holds is given up by hand.
func raceAndPurge[K comparable](pair []bench.Entrant[K, uint64], keys []K) float64 {
	for i, e := range pair {
		c := must(e.New(e.Capacity))
		pair[i].New = func(int) (bench.Cache[K, uint64], error) { return c, nil }
		defer c.(interface{ Purge() }).Purge()
	}
	t := race(pair, keys)
	return t["theirs"] / t["ours"]
}

func dropinGrid() {
	capacities := []int{16, 1000, 100_000, 1_000_000}
	heading("The dropins: hashicorp's time over ours", append([]string{"case"}, dropins...)...)
	all := map[string][]float64{}
	for _, capacity := range capacities {
		for _, t := range traffics {
			keys := t.sequence(capacity)
			text := shortStrings(keys)
			ints, strings := times{}, times{}
			for _, name := range dropins {
				ints[name], strings[name] = raceAndPurge(replaced[uint64](name, capacity), keys), raceAndPurge(replaced[string](name, capacity), text)
				all[name] = append(all[name], ints[name], strings[name])
			}
			rowOf(fmt.Sprintf("%s, %s, uint64", comma(capacity), t.name), dropins, ints, factor)
			rowOf(fmt.Sprintf("%s, %s, string", comma(capacity), t.name), dropins, strings, factor)
		}
	}
	mean, worst := times{}, times{}
	for name, ratios := range all {
		mean[name], worst[name] = geoMean(ratios), slices.Min(ratios)
	}
	rowOf("geometric mean", dropins, mean, factor)
	rowOf("worst cell", dropins, worst, factor)

	heading("The dropins: bytes per unit of capacity, ours and hashicorp's, uint64 to uint64", append([]string{"capacity"}, dropins...)...)
	for _, capacity := range capacities {
		cells := []string{comma(capacity)}
		for _, name := range dropins {
			pair := replaced[uint64](name, capacity)
			cells = append(cells, tenths(bytesEach(pair[0])/float64(capacity))+" and "+tenths(bytesEach(pair[1])/float64(capacity)))
		}
		row(cells...)
	}
}
