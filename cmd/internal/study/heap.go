package study

import (
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
)

const (
	// assumedValueSize is the size of a value when nothing says otherwise. It is also
	// that of the uint64 which the measured caches hold in place of each value.
	assumedValueSize = 8
	// sliceExtraBytes is how much more than that the header of a []byte takes.
	sliceExtraBytes = 24 - assumedValueSize
)

// contents is what a cache holds at some moment.
type contents struct {
	cacheBytes int64 // the heap of the cache itself, with a uint64 for each value
	entries    int
	valueBytes int64 // the sizes of the values, together
}

// keySizes returns the mean length of the trace's keys, and the mean heap that the text
// of one takes. Both are 0 for integers, which the cache holds in place.
func (s Source) keySizes() (length int64, heap float64) {
	if n := s.capturedKeyBytes(); n > 0 {
		const headerExtra = 16 - 8 // A string's header takes that much more than its hash.
		return n + headerExtra, float64(allocatedBytes(n) + headerExtra)
	}
	_, texts := s.Trace.Keys()
	if len(texts) == 0 {
		return 0, 0
	}
	var allLengths, allHeap int64
	for _, key := range texts {
		allLengths += int64(len(key))
		allHeap += allocatedBytes(int64(len(key)))
	}
	return allLengths / int64(len(texts)), float64(allHeap) / float64(len(texts))
}

// heapModel predicts the live heap of a printed line of Go, if each key and value is
// allocated separately.
type heapModel struct {
	keyHeap float64 // for each entry
	// valueRounding is the bytes allocated for the values, divided by the bytes asked for.
	valueRounding float64
}

// newHeapModel takes the size of every value, or nil for the sizes in the trace.
func newHeapModel(s Source, valueSize *int64) heapModel {
	m := heapModel{valueRounding: 1}
	_, m.keyHeap = s.keySizes()
	switch {
	case valueSize == nil:
		m.valueRounding = valueRounding(s.Trace)
	case *valueSize > 0:
		m.valueRounding = float64(allocatedBytes(*valueSize)) / float64(*valueSize)
	}
	return m
}

func (m heapModel) heap(c contents) int64 {
	return c.cacheBytes + int64(float64(c.entries)*(m.keyHeap+sliceExtraBytes)+float64(c.valueBytes)*m.valueRounding)
}

// valueRounding counts each key once, as a cache does, however often it is requested.
func valueRounding(t *trace.Trace) float64 {
	if !t.Sized() {
		return 1
	}
	counted := make([]bool, t.Distinct())
	var sizes, allocated float64
	for request, key := range t.IDs() {
		if size := t.Size(request); size > 0 && !counted[key] {
			counted[key] = true
			sizes += float64(size)
			allocated += float64(allocatedBytes(size))
		}
	}
	return max(allocated/max(sizes, 1), 1)
}

// allocatedBytes returns what Go's allocator sets aside for an object of n bytes: the
// next size class, or for a large object whole pages.
func allocatedBytes(n int64) int64 {
	const pageSize = 8192
	classes := sizeClasses()
	if i, _ := slices.BinarySearch(classes, n); i < len(classes) {
		return classes[i]
	}
	return (n + pageSize - 1) / pageSize * pageSize
}

// sizeClasses finds the allocator's size classes by asking it: growing a slice rounds
// its capacity up to one.
var sizeClasses = sync.OnceValue(func() []int64 {
	const largestClass = 32 << 10
	classes := []int64{0}
	for size := 0; size < largestClass; {
		size = cap(slices.Grow([]byte(nil), size+1))
		classes = append(classes, int64(size))
	}
	return classes
})

// maxSampleCapacity is the largest cache that whenFull builds.
const maxSampleCapacity = 1 << 14

// whenFull returns what d holds at its fullest, on traffic with more keys than it has
// room for. No trace is needed for that, so it also answers for a cache that the trace
// cannot fill.
//
// It fills a real cache with made-up keys. A large design is halved until it is quick to
// fill, and the result is doubled as often. Tables grow by doubling, so the small cache
// has as much slack for each entry as the large one.
func (s Source) whenFull(d design) (contents, error) {
	sample := d
	if d.limit > 0 { // Every value weighs 1 in the sample.
		sample.limit = min(max(d.limit/max(d.valueSize, 1), 1), int64(d.capacity))
	}
	for sample.capacity > min(maxSampleCapacity, d.MaxRunCapacity) {
		sample.capacity /= 2
		sample.limit = (sample.limit + 1) / 2
	}
	var full contents
	var err error
	if s.Trace.Numeric() {
		full, err = fillSample(sample, func(i int) uint64 { return uint64(i) })
	} else {
		full, err = fillSample(sample, strconv.Itoa)
	}
	scale := float64(d.capacity) / float64(sample.capacity)
	full.cacheBytes = int64(scale * float64(full.cacheBytes))
	full.entries = int(scale * float64(full.entries))
	full.valueBytes = int64(full.entries) * d.valueSize
	if d.limit > 0 {
		full.valueBytes = d.limit
	}
	return full, err
}

// fillSample measures d after adding three times its capacity in keys. A strategy that
// evicts in batches needs twice its capacity to reach its peak.
func fillSample[K comparable](d design, keyOf func(int) K) (contents, error) {
	// The keys are made first and outlive the cache, so that they are not counted.
	keys := make([]K, 3*d.capacity)
	for i := range keys {
		keys[i] = keyOf(i)
	}
	var full contents
	var err error
	full.cacheBytes, err = measure.LiveHeap(1, func() (any, error) {
		cache, err := build[K](d, clock.Manual())
		if err != nil {
			return nil, err
		}
		full.entries = d.capacity // for a peer that has no Len
		counter, hasLen := cache.(interface{ Len() int })
		if hasLen {
			full.entries = 0
		}
		lenInterval := 1 + d.capacity/256 // Len locks every shard.
		for i, key := range keys {
			if d.ownTTLs {
				cache.(expiringCache[K]).AddWithTTL(key, 1, time.Hour)
			} else {
				cache.Add(key, 1)
			}
			if hasLen && i%lenInterval == 0 {
				full.entries = max(full.entries, counter.Len())
			}
		}
		return cache, nil
	})
	runtime.KeepAlive(keys)
	return full, err
}
