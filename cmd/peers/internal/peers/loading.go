package peers

import (
	"context"
	"time"

	"github.com/Yiling-J/theine-go"
	"github.com/maypok86/otter/v2"
	phuslu "github.com/phuslu/lru"
)

// Loading is a cache with a read-through call, whose loader costs nothing.
type Loading[K comparable] struct {
	Name  string
	Get   func(context.Context, K) (uint64, error)
	Close func() // or nil
}

// Loaded is what the loader of a [Loading] cache returns.
const Loaded uint64 = 1

// ReadThrough returns the caches with a lifetime and shared loads. Each runs the
// loader in the caller's goroutine.
func ReadThrough[K comparable](capacity int, ttl time.Duration) ([]Loading[K], error) {
	o, err := otter.New(&otter.Options[K, uint64]{MaximumSize: capacity, InitialCapacity: capacity, ExpiryCalculator: otter.ExpiryWriting[K, uint64](ttl)})
	if err != nil {
		return nil, err
	}
	var forOtter otter.Loader[K, uint64] = otter.LoaderFunc[K, uint64](func(context.Context, K) (uint64, error) { return Loaded, nil })

	// Its pool of entries is faster, and off by default.
	t, err := theine.NewBuilder[K, uint64](int64(capacity)).UseEntryPool(true).BuildWithLoader(func(context.Context, K) (theine.Loaded[uint64], error) {
		return theine.Loaded[uint64]{Value: Loaded, Cost: 1, TTL: ttl}, nil
	})
	if err != nil {
		return nil, err
	}

	p := phuslu.NewTTLCache(capacity, phusluOptions[K, uint64](shards(capacity))...)
	forPhuslu := func(context.Context, K) (uint64, time.Duration, error) { return Loaded, ttl, nil }

	return []Loading[K]{
		{"otter", func(ctx context.Context, key K) (uint64, error) { return o.Get(ctx, key, forOtter) }, nil},
		{"theine", t.Get, t.Close},
		{"phuslu", func(ctx context.Context, key K) (uint64, error) {
			value, err, _ := p.GetOrLoad(ctx, key, forPhuslu)
			return value, err
		}, nil},
	}, nil
}
