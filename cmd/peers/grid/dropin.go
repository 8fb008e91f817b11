package main

import (
	"fmt"

	hashicorp "github.com/hashicorp/golang-lru/v2"
	theirExpirable "github.com/hashicorp/golang-lru/v2/expirable"
	theirSimple "github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/dropin"
	"github.com/lru/lru/dropin/expirable"
	"github.com/lru/lru/dropin/simplelru"
)

// A purgeable cache can be emptied. hashicorp's expirable has a goroutine that
// never ends and keeps the cache alive, so only Purge frees its entries.
type purgeable[K comparable] interface {
	bench.Cache[K, uint64]
	Purge()
}

// A replacement is a package of dropin, and the one of hashicorp's that it replaces.
type replacement[K comparable] struct {
	name         string
	ours, theirs func() purgeable[K]
}

func replacements[K comparable](capacity int) []replacement[K] {
	return []replacement[K]{{
		name:   "`simplelru`",
		ours:   func() purgeable[K] { return must(simplelru.NewLRU[K, uint64](capacity, nil)) },
		theirs: func() purgeable[K] { return must(theirSimple.NewLRU[K, uint64](capacity, nil)) },
	}, {
		name:   "`dropin`",
		ours:   func() purgeable[K] { return must(dropin.New[K, uint64](capacity)) },
		theirs: func() purgeable[K] { return must(hashicorp.New[K, uint64](capacity)) },
	}, {
		name:   "`expirable`",
		ours:   func() purgeable[K] { return expirable.NewLRU[K, uint64](capacity, nil, longTTL) },
		theirs: func() purgeable[K] { return theirExpirable.NewLRU[K, uint64](capacity, nil, longTTL) },
	}}
}

func runDropin(out *results) {
	for _, capacity := range []int{16, 1000, 20_000} {
		for _, t := range unsharedTraffic {
			s := t.sequence(capacity, *rounds)
			timeReplacements(out, t, capacity, "uint64", s)
			timeReplacements(out, t, capacity, "string", withStrings(s))
		}
	}
}

func dropinSummary(out *results) *table { return out.summary("In place of hashicorp's", "package") }

func timeReplacements[K comparable](out *results, t traffic, capacity int, keyType string, s sequence[K]) {
	cells := out.details("Each package of `dropin` and the one that it replaces", "case")
	row := fmt.Sprintf("%s, %s, %s", comma(capacity), t.name, keyType)
	for _, r := range replacements[K](capacity) {
		theirCache := r.theirs()
		result := timeClients([]client[K]{getAndAdd("ours", r.ours()), getAndAdd("theirs", theirCache)}, s, 1)
		theirCache.Purge()

		ours := result.fastest("ours")
		theirs := result.fastest("theirs")
		cells.add(row, r.name, ours, asTime)
		cells.add(row, "their "+r.name, theirs, asTime)
		if !t.thrashing {
			dropinSummary(out).add(r.name, "speed ratio", theirs/ours, asRatio)
			dropinSummary(out).add(r.name, "worst case", theirs/ours, asWorstRatio)
		}
	}
}
