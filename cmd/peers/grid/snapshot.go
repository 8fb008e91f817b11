package main

import (
	"bytes"
	"log"
	"runtime"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

func check(err error) { must(0, err) }

func snapshots() {
	columns := []string{"save", "otter's", "restore", "otter's load"}
	heading("Snapshots in memory, uint64 to uint64 with a lifetime", append([]string{"entries"}, columns...)...)
	for _, n := range []int{100_000, 1_000_000} {
		// Both have room to spare, so that neither evicts.
		newOurs := func() *expiring.Cache[uint64, uint64] {
			return must(expiring.NewSharded[uint64, uint64](linkedlist.New, n+n/8, 0, time.Hour))
		}
		newTheirs := func() *otter.Cache[uint64, uint64] {
			return otter.Must(&otter.Options[uint64, uint64]{MaximumSize: n + n/8, InitialCapacity: n, ExpiryCalculator: otter.ExpiryWriting[uint64, uint64](time.Hour)})
		}
		ours, theirs := newOurs(), newTheirs()
		for _, key := range distinct(n) {
			ours.Add(key, key)
			theirs.Set(key, key)
		}
		var ourFile, theirFile bytes.Buffer
		jobs := []func(){
			func() { ourFile.Reset(); check(snapshot.Save(&ourFile, ours)) },
			func() { theirFile.Reset(); check(otter.SaveCacheTo(theirs, &theirFile)) },
			func() {
				if got := must(snapshot.Restore(bytes.NewReader(ourFile.Bytes()), newOurs())); got < n-n/100 {
					log.Fatalf("restored %d of %d", got, n)
				}
			},
			func() { check(otter.LoadCacheFrom(newTheirs(), bytes.NewReader(theirFile.Bytes()))) },
		}
		rowOf(comma(n), columns, interleave(columns, min(*rounds, 5), func(i, _ int) float64 {
			runtime.GC()
			return nsPer(1, jobs[i])
		}), study.Nanos)
	}
}
