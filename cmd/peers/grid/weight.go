package main

import (
	"math/bits"
	"slices"

	"github.com/maypok86/otter/v2"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// sizeOf stands for the size of a key's value: a power of two from 64 bytes to 8 KiB.
func sizeOf(key, _ uint64) int {
	hi, lo := bits.Mul64(key, 0xbf58476d1ce4e5b9)
	return 64 << ((hi ^ lo) >> 7 % 8)
}

const meanSize = 64 * 255 / 8

// weighedEntrants returns caches that hold about so many entries, by weight alone.
func weighedEntrants(entries int) []bench.Entrant[uint64, uint64] {
	type cache = *concurrent.Cache[uint64, uint64]
	limit := concurrent.MaxWeight(int64(entries)*meanSize, sizeOf)
	return []bench.Entrant[uint64, uint64]{
		enter("linkedlist", entries, func(int) (cache, error) { return concurrent.NewSharded(linkedlist.New, lru.MaxCapacity, 0, limit) }),
		enter("twomap", entries, func(int) (cache, error) { return concurrent.NewSharded(twomap.New, lru.MaxCapacity, 0, limit) }),
		enter("otter", entries, func(n int) (peers.OtterCache[uint64, uint64], error) {
			return peers.NewOtter(&otter.Options[uint64, uint64]{
				MaximumWeight: uint64(n) * meanSize, InitialCapacity: n,
				Weigher: func(key, value uint64) uint32 { return uint32(sizeOf(key, value)) },
			})
		}),
	}
}

func weight() {
	// A round of twomap ends at half the weight, so only a smaller set stays hot.
	hotThird := traffic{"hot set", func(r, n int) ([]uint64, error) { return workload.Uniform(r, n/3, 1) }}
	columns := names(weighedEntrants(1))
	b := board{title: "With a limit by weight", leads: []lead{
		{"linkedlist over otter", both[:1], []string{"otter"}, nil},
		{"twomap over otter", both[1:], []string{"otter"}, nil},
	}}
	for _, t := range []traffic{hotThird, zipf09, misses} {
		for _, entries := range []int{6000, 70_000} {
			names, results := parallelRace(requesting(weighedEntrants)(entries), must(t.keys(1<<21, entries)))
			b.add(t, comma(entries), names, results)
		}
	}
	b.sumUp()

	heading("With a limit by weight: bytes an entry, uint64 to uint64", slices.Concat([]string{"entries"}, columns, []string{"linkedlist, by count alone", "with a weight as well"})...)
	for _, entries := range []int{70_000, 500_000} {
		cells := []string{comma(entries)}
		entrants := weighedEntrants(entries)
		for _, option := range []lru.Option[uint64, uint64]{nil, concurrent.MaxWeight(1<<50, sizeOf)} {
			entrants = append(entrants, enter("", entries, func(n int) (bench.Cache[uint64, uint64], error) {
				return concurrent.NewSharded(linkedlist.New, n, 0, option)
			}))
		}
		for _, e := range entrants {
			held := 0
			bytes := weighed(func() bench.Cache[uint64, uint64] {
				c := filled(e)
				held = c.(interface{ Len() int }).Len()
				return c
			})
			cells = append(cells, tenths(bytes/float64(held)))
		}
		row(cells...)
	}
}
