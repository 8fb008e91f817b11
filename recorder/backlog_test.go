package recorder

import (
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/lru/lru/internal/capture"
)

const (
	readTag        = capture.Tag(capture.Read)
	eventsPerEpoch = 64
)

func noWait() {}

func TestBacklogOrdersShardsWhileTimeStandsStill(t *testing.T) {
	const shards, events = 256, 100_000
	b := newBacklog(shards, eventsPerEpoch, maxLimit, nil)
	r := rand.New(rand.NewPCG(1, 1))
	for i := range events {
		b.Read(r.IntN(shards), uint64(i), 0, 0)
	}
	place, totalShift := 0, 0
	for _, record := range b.take(noWait) {
		if record.tag == readTag {
			totalShift += max(place-int(record.data), int(record.data)-place)
			place++
		}
	}
	if place != events || totalShift/events > eventsPerEpoch {
		t.Errorf("took %d of %d events, which moved by %d places on average", place, events, totalShift/events)
	}
}

func TestBacklogGivesEachEventItsTime(t *testing.T) {
	const shards = 16
	b := newBacklog(shards, eventsPerEpoch, maxLimit, nil)
	r := rand.New(rand.NewPCG(2, 2))
	var now, recorded int64
	for range 20 {
		for range 500 {
			now += r.Int64N(1 << r.IntN(24))
			b.Read(r.IntN(shards), uint64(now), now, 0)
		}
		for _, record := range b.take(noWait) {
			if record.tag == timeRecord {
				recorded = int64(record.data)
			} else if lag := int64(record.data) - recorded; lag < 0 || lag >= timeResolution {
				t.Fatalf("an event at %d was given the time %d", record.data, recorded)
			}
		}
		b.release()
	}
}

func TestBacklogKeepsAPurgeBetweenItsNeighbours(t *testing.T) {
	b := newBacklog(4, eventsPerEpoch, maxLimit, nil)
	b.Read(3, 1, 0, 0)
	b.addChange(1, 0, record{data: 2, tag: capture.Tag(capture.Purge)}, nil)
	b.Read(0, 3, 0, 0)
	order := uint64(0)
	for _, record := range b.take(noWait) {
		if record.tag != timeRecord {
			order = 10*order + record.data
		}
	}
	if order != 123 {
		t.Errorf("the events came in the order %d", order)
	}
}

func TestBacklogLosesNothingWhileItIsTaken(t *testing.T) {
	const shards, goroutines, each = 4, 4, 20_000
	b := newBacklog(shards, eventsPerEpoch, maxLimit, nil)
	var locks [shards]sync.Mutex
	var added, taken [shards]uint64
	var wg sync.WaitGroup
	for g := range goroutines {
		wg.Go(func() {
			for i := range each {
				shard := (g + i) % shards
				locks[shard].Lock()
				b.Read(shard, added[shard]*shards+uint64(shard), int64(i), 0)
				added[shard]++
				locks[shard].Unlock()
			}
		})
	}
	defer wg.Wait()

	for last := false; !last; {
		total := uint64(0)
		count := func() {
			for i := range locks {
				locks[i].Lock()
				total += added[i]
				locks[i].Unlock()
			}
		}
		count()
		last = total == goroutines*each
		for _, record := range b.take(count) {
			if record.tag != readTag {
				continue
			}
			shard, number := record.data%shards, record.data/shards
			if number != taken[shard] {
				t.Fatalf("shard %d: took event %d, want %d", shard, number, taken[shard])
			}
			taken[shard]++
		}
		b.release()
	}
	if taken != added || b.bytes.Load() != 0 {
		t.Errorf("took %v of %v, and %d bytes still count against the limit", taken, added, b.bytes.Load())
	}
}
