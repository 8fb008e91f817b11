package main

import (
	"context"
	"fmt"
	"hash/maphash"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/maypok86/otter/v2"
	"golang.org/x/sync/singleflight"

	"github.com/lru/lru"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/twomap"
)

// This file has the parts that the benchmarks of shared caches are made from:
// the caches, a backend that costs almost nothing, and the loops that call them.

// longTTL is a time to live that no benchmark outlasts.
const longTTL = time.Hour

// ourExpiring yields a sharded cache around linkedlist and one around twomap,
// each with its strategy's name.
func ourExpiring[K comparable](capacity int, ttl time.Duration, opts ...lru.Option[K, uint64]) iter.Seq2[string, *expiring.Cache[K, uint64]] {
	return func(yield func(string, *expiring.Cache[K, uint64]) bool) {
		if !yield("linkedlist", must(expiring.NewSharded(linkedlist.New, capacity, 0, ttl, opts...))) {
			return
		}
		yield("twomap", must(expiring.NewSharded(twomap.New, capacity, 0, ttl, opts...)))
	}
}

// otterOptions returns otter's fastest settings: its table is allocated at the
// start, it keeps no statistics, and it has its default executor. One that runs
// its upkeep in the caller is slower.
func otterOptions[K comparable](capacity int, ttl time.Duration) *otter.Options[K, uint64] {
	return &otter.Options[K, uint64]{
		MaximumSize:      capacity,
		InitialCapacity:  capacity,
		ExpiryCalculator: otter.ExpiryWriting[K, uint64](ttl),
	}
}

func otterGetAndAdd[K comparable](options *otter.Options[K, uint64]) client[K] {
	cache := peers.NewOtter(options)
	c := getAndAdd("otter", cache)
	c.stop = cache.Stop
	return c
}

func otterReadThrough[K comparable](capacity int) client[K] {
	cache := peers.NewOtter(otterOptions[K](capacity, longTTL))
	c := readThrough("otter", func(ctx context.Context, key K, load loader[K]) (uint64, error) {
		return cache.Cache.Get(ctx, key, otter.LoaderFunc[K, uint64](load))
	})
	c.stop = cache.Stop
	return c
}

var valueSeed = maphash.MakeSeed()

// valueOf returns the backend's value for key.
func valueOf[K comparable](key K) uint64 { return maphash.Comparable(valueSeed, key) }

// weightOf pretends that a value's size is a power of two from 64 bytes to 8 KiB.
func weightOf[K comparable](_ K, value uint64) int { return 64 << (value % 8) }

// meanWeight is the mean of [weightOf].
const meanWeight = 64 * 255 / 8

type (
	loader[K comparable]      = func(ctx context.Context, key K) (uint64, error)
	batchLoader[K comparable] = func(ctx context.Context, missing []K) (map[K]uint64, error)

	// A getter is a read-through call that already knows its loader.
	getter[K comparable] func(ctx context.Context, key K) (uint64, error)
)

// checkContext looks at ctx.Done, as a database or HTTP client does. That makes
// a context allocate its channel, which a look at ctx.Err would not.
func checkContext(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	default:
		return nil
	}
}

// readThrough returns a client that calls get for each key.
func readThrough[K comparable](name string, get func(context.Context, K, loader[K]) (uint64, error)) client[K] {
	return withLoader(name, func(load loader[K]) getter[K] {
		return func(ctx context.Context, key K) (uint64, error) { return get(ctx, key, load) }
	})
}

// withLoader returns a client for a read-through call. Each chunk of keys has
// its own context that can be cancelled, and its own loader, which bind receives.
// So the goroutines share no counter of misses.
func withLoader[K comparable](name string, bind func(loader[K]) getter[K]) client[K] {
	return client[K]{name: name, request: func(keys []K) int {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		misses := 0
		get := bind(func(ctx context.Context, key K) (uint64, error) {
			misses++
			return valueOf(key), checkContext(ctx)
		})
		for _, key := range keys {
			_, err := get(ctx, key)
			check(err)
		}
		return len(keys) - misses
	}}
}

// inBatches returns a client that calls getMany for 32 keys at a time. Each key
// counts as a request.
func inBatches[K comparable](name string, getMany func(context.Context, []K, batchLoader[K]) (map[K]uint64, error)) client[K] {
	return client[K]{name: name, request: func(keys []K) int {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		misses := 0
		load := func(ctx context.Context, missing []K) (map[K]uint64, error) {
			misses += len(missing)
			loaded := make(map[K]uint64, len(missing))
			for _, key := range missing {
				loaded[key] = valueOf(key)
			}
			return loaded, checkContext(ctx)
		}
		for batch := range slices.Chunk(keys, 32) {
			must(getMany(ctx, batch, load))
		}
		return len(keys) - misses
	}}
}

// getOrStore returns a client that calls get for each key, and store on a miss.
func getOrStore[K comparable](name string, get func(K) (uint64, bool), store func(K, uint64)) client[K] {
	return client[K]{name: name, request: func(keys []K) (hits int) {
		for _, key := range keys {
			if _, ok := get(key); ok {
				hits++
			} else {
				store(key, valueOf(key))
			}
		}
		return hits
	}}
}

// counting returns a client that calls increment for each key. A count above one
// shows that the key was present, which is a hit.
func counting[K comparable](name string, increment func(K) (count uint64)) client[K] {
	return client[K]{name: name, request: func(keys []K) (hits int) {
		for _, key := range keys {
			if increment(key) > 1 {
				hits++
			}
		}
		return hits
	}}
}

// A loadGroup shares loads between callers, for a cache that does not. It wraps
// singleflight, whose keys must be strings.
type loadGroup[K comparable] struct{ group singleflight.Group }

func (g *loadGroup[K]) do(key K, load func() (uint64, error)) (uint64, error) {
	var name string
	switch key := any(key).(type) {
	case string:
		name = key
	case uint64:
		name = strconv.FormatUint(key, 16)
	default:
		return 0, fmt.Errorf("no string for a key of type %T", *new(K))
	}
	value, err, _ := g.group.Do(name, func() (any, error) { return load() })
	return value.(uint64), err
}
