package main

import (
	"bytes"
	"log"
	"runtime"

	"github.com/maypok86/otter/v2"

	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/snapshot"
)

// runSnapshot times saving a cache to memory and restoring it, beside otter's own.
func runSnapshot(out *results) {
	const (
		entries  = 500_000
		capacity = entries + entries/8 // There is room to spare, so that nothing is evicted.
	)
	cells := out.details("A snapshot of 500,000 entries with a TTL, in memory", "cache")
	record := func(row, column string, work func()) {
		runtime.GC()
		cells.add(row, column, float64(timeCall(work)), asTime)
	}

	ours := newExpiringList(capacity)
	theirs := peers.NewOtter(otterOptions[uint64](capacity, longTTL))
	defer release(theirs)
	for _, key := range distinctKeys(entries) {
		ours.Add(key, key)
		theirs.Add(key, key)
	}

	var ourFile, theirFile bytes.Buffer
	record("linkedlist", "save", func() { check(snapshot.Save(&ourFile, ours)) })
	record("otter", "save", func() { check(otter.SaveCacheTo(theirs.Cache, &theirFile)) })

	record("linkedlist", "restore", func() {
		restored := must(snapshot.Restore(&ourFile, newExpiringList(capacity)))
		if restored != entries {
			log.Fatalf("restored %d of %d entries", restored, entries)
		}
	})
	var loaded peers.Otter[uint64, uint64]
	record("otter", "restore", func() {
		loaded = peers.NewOtter(otterOptions[uint64](capacity, longTTL))
		check(otter.LoadCacheFrom(loaded.Cache, &theirFile))
	})
	release(loaded)
}
