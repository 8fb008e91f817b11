package main

import (
	"context"
	"sync"
	"time"

	"github.com/maypok86/otter/v2"

	"github.com/lru/lru"
	"github.com/lru/lru/cmd/peers/internal/peers"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
)

// A recipe is one way to use a cache that docs/servers.md recommends, written
// for our cache, for otter and for freelru. Where a peer lacks a call, the recipe
// has the code that the peer's user would write.
type recipe[K comparable] struct {
	name    string // for the flag -recipes
	title   string
	clients func(capacity int) []client[K]
	// byWeight is true if the limit is a weight. A round of twomap then ends at
	// half the limit, so the hot set is a third of the capacity and not half.
	byWeight bool
}

func recipes[K comparable]() []recipe[K] {
	return []recipe[K]{
		{name: "compute", title: "`GetOrCompute`", clients: computeClients[K]},
		{name: "server", title: "`GetOrCompute` with `MaxWeight`, `RefreshAfter` and `LoadTimeout`", clients: serverClients[K], byWeight: true},
		{name: "batch", title: "`GetOrLoadMany`, 32 keys", clients: batchClients[K]},
		{name: "sliding", title: "`Sliding`", clients: slidingClients[K]},
		{name: "varied", title: "`AddWithTTL`, with varied TTLs", clients: variedTTLClients[K]},
		{name: "short", title: "a TTL of 5 ms", clients: shortTTLClients[K]},
		{name: "onevict", title: "`OnEvict`", clients: onEvictClients[K]},
		{name: "update", title: "`Update`", clients: updateClients[K]},
	}
}

func recipeNames() []string {
	var names []string
	for _, r := range recipes[uint64]() {
		names = append(names, r.name)
	}
	return names
}

// computeClients read through the cache, and callers who miss a key share one load.
func computeClients[K comparable](capacity int) []client[K] {
	var clients []client[K]
	for name, cache := range ourExpiring[K](capacity, longTTL) {
		clients = append(clients, readThrough(name, cache.GetOrCompute))
	}

	// freelru has no loader, so its user adds singleflight.
	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	var loads loadGroup[K]
	freelruClient := readThrough("freelru", func(ctx context.Context, key K, load loader[K]) (uint64, error) {
		if value, ok := free.Get(key); ok {
			return value, nil
		}
		return loads.do(key, func() (uint64, error) {
			value, err := load(ctx, key)
			if err == nil {
				free.Add(key, value)
			}
			return value, err
		})
	})
	return append(clients, otterReadThrough[K](capacity), freelruClient)
}

// serverClients add a limit in bytes, a refresh and a timeout to [computeClients].
// A benchmark ends before any refresh is due, so it shows the cost of checking.
func serverClients[K comparable](capacity int) []client[K] {
	const refreshAfter, timeout = time.Minute, 5 * time.Second
	maxWeight := int64(capacity) * meanWeight

	var clients []client[K]
	for name, cache := range ourExpiring(lru.MaxCapacity, longTTL,
		concurrent.MaxWeight(maxWeight, weightOf[K]),
		expiring.RefreshAfter[K, uint64](refreshAfter),
		concurrent.LoadTimeout[K, uint64](timeout),
	) {
		clients = append(clients, readThrough(name, cache.GetOrCompute))
	}

	// Neither peer has a timeout for loads, so their users put one in the loader.
	loadWithTimeout := func(ctx context.Context, key K, load loader[K]) (uint64, error) {
		ctx, cancel := context.WithTimeout(ctx, timeout)
		defer cancel()
		return load(ctx, key)
	}

	options := otterOptions[K](capacity, longTTL)
	options.MaximumSize = 0
	options.MaximumWeight = uint64(maxWeight)
	options.Weigher = func(key K, value uint64) uint32 { return uint32(weightOf(key, value)) }
	options.RefreshCalculator = otter.RefreshWriting[K, uint64](refreshAfter)
	theirs := peers.NewOtter(options)
	otterClient := withLoader("otter", func(load loader[K]) getter[K] {
		limited := otter.LoaderFunc[K, uint64](func(ctx context.Context, key K) (uint64, error) {
			return loadWithTimeout(ctx, key, load)
		})
		return func(ctx context.Context, key K) (uint64, error) { return theirs.Cache.Get(ctx, key, limited) }
	})
	otterClient.stop = theirs.Stop

	// freelru has no refresh, so its user keeps the time of the load in the value.
	// It cannot limit a weight at all, and gets the same size as a count.
	type stamped struct {
		value    uint64
		loadedAt time.Duration // since start
	}
	start := time.Now()
	free := peers.NewFreelru[K, stamped](capacity, longTTL)
	var loads loadGroup[K]
	loadAndAdd := func(ctx context.Context, key K, load loader[K]) (uint64, error) {
		return loads.do(key, func() (uint64, error) {
			value, err := loadWithTimeout(ctx, key, load)
			if err == nil {
				free.Add(key, stamped{value, time.Since(start)})
			}
			return value, err
		})
	}
	freelruClient := readThrough("freelru", func(ctx context.Context, key K, load loader[K]) (uint64, error) {
		entry, ok := free.Get(key)
		if !ok {
			return loadAndAdd(ctx, key, load)
		}
		if time.Since(start)-entry.loadedAt > refreshAfter {
			go func() { must(loadAndAdd(context.WithoutCancel(ctx), key, load)) }()
		}
		return entry.value, nil
	})
	return append(clients, otterClient, freelruClient)
}

// batchClients ask for 32 keys at once, and load the missing ones in one call.
func batchClients[K comparable](capacity int) []client[K] {
	var clients []client[K]
	for name, cache := range ourExpiring[K](capacity, longTTL) {
		clients = append(clients, inBatches(name, cache.GetOrLoadMany))
	}

	theirs := peers.NewOtter(otterOptions[K](capacity, longTTL))
	otterClient := inBatches("otter", func(ctx context.Context, keys []K, load batchLoader[K]) (map[K]uint64, error) {
		return theirs.BulkGet(ctx, keys, otter.BulkLoaderFunc[K, uint64](load))
	})
	otterClient.stop = theirs.Stop

	// freelru's user writes a loop. Singleflight has no batches, so this does less
	// than the others: two callers who miss a key both load it.
	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	freelruClient := inBatches("freelru", func(ctx context.Context, keys []K, load batchLoader[K]) (map[K]uint64, error) {
		found := make(map[K]uint64, len(keys))
		var missing []K
		for _, key := range keys {
			if value, ok := free.Get(key); ok {
				found[key] = value
			} else {
				missing = append(missing, key)
			}
		}
		if len(missing) == 0 {
			return found, nil
		}
		loaded, err := load(ctx, missing)
		if err != nil {
			return nil, err
		}
		for key, value := range loaded {
			free.Add(key, value)
			found[key] = value
		}
		return found, nil
	})
	return append(clients, otterClient, freelruClient)
}

// slidingClients restart an entry's TTL on each hit.
func slidingClients[K comparable](capacity int) []client[K] {
	var clients []client[K]
	for name, cache := range ourExpiring(capacity, longTTL, expiring.Sliding[K, uint64]()) {
		clients = append(clients, getAndAdd(name, cache))
	}

	options := otterOptions[K](capacity, longTTL)
	options.ExpiryCalculator = otter.ExpiryAccessing[K, uint64](longTTL)

	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	freelruClient := client[K]{name: "freelru", request: func(keys []K) (hits int) {
		for _, key := range keys {
			if _, ok := free.GetAndRefresh(key, longTTL); ok {
				hits++
			} else {
				free.Add(key, 0)
			}
		}
		return hits
	}}
	return append(clients, otterGetAndAdd(options), freelruClient)
}

// variedTTLClients give each entry a TTL of its own, from 30 minutes to an hour.
func variedTTLClients[K comparable](capacity int) []client[K] {
	ttlOf := func(value uint64) time.Duration { return longTTL/2 + time.Duration(value%uint64(longTTL/2)) }

	var clients []client[K]
	for name, cache := range ourExpiring[K](capacity, longTTL) {
		clients = append(clients, getOrStore(name, cache.Get, func(key K, value uint64) {
			cache.AddWithTTL(key, value, ttlOf(value))
		}))
	}

	// otter takes the TTL from the value, which is one call where Set and
	// SetExpiresAfter would be two.
	options := otterOptions[K](capacity, longTTL)
	options.ExpiryCalculator = otter.ExpiryWritingFunc(func(e otter.Entry[K, uint64]) time.Duration { return ttlOf(e.Value) })
	theirs := peers.NewOtter(options)
	otterClient := getOrStore("otter", theirs.GetIfPresent, func(key K, value uint64) { theirs.Set(key, value) })
	otterClient.stop = theirs.Stop

	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	freelruClient := getOrStore("freelru", free.Get, func(key K, value uint64) {
		free.AddWithLifetime(key, value, ttlOf(value))
	})
	return append(clients, otterClient, freelruClient)
}

// shortTTLClients have entries that expire while the benchmark runs. Their hit
// ratios are therefore lower than the traffic's, and depend on their speed.
func shortTTLClients[K comparable](capacity int) []client[K] {
	const ttl = 5 * time.Millisecond
	var clients []client[K]
	for name, cache := range ourExpiring[K](capacity, ttl) {
		clients = append(clients, getAndAdd(name, cache))
	}
	return append(clients,
		otterGetAndAdd(otterOptions[K](capacity, ttl)),
		getAndAdd("freelru", peers.NewFreelru[K, uint64](capacity, ttl)))
}

// onEvictClients have an eviction callback that does nothing.
func onEvictClients[K comparable](capacity int) []client[K] {
	var clients []client[K]
	for name, cache := range ourExpiring(capacity, longTTL, lru.OnEvict(func(K, uint64, lru.Reason) {})) {
		clients = append(clients, getAndAdd(name, cache))
	}

	// Both peers' callbacks run under a lock, and ours does not. otter's other
	// callback, OnDeletion, is slower, since it starts a goroutine for each call.
	options := otterOptions[K](capacity, longTTL)
	options.OnAtomicDeletion = func(otter.DeletionEvent[K, uint64]) {}

	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	free.SetOnEvict(func(K, uint64) {})
	return append(clients, otterGetAndAdd(options), getAndAdd("freelru", free))
}

// updateClients add one to a key's counter atomically, as a rate limiter does.
func updateClients[K comparable](capacity int) []client[K] {
	var clients []client[K]
	for name, cache := range ourExpiring[K](capacity, longTTL) {
		clients = append(clients, counting(name, func(key K) uint64 {
			count, _ := cache.Update(key, func(old uint64, _ bool) (uint64, bool) { return old + 1, true })
			return count
		}))
	}

	// ExpiryCreating keeps an entry's deadline when it is written, as Update does.
	options := otterOptions[K](capacity, longTTL)
	options.ExpiryCalculator = otter.ExpiryCreating[K, uint64](longTTL)
	theirs := peers.NewOtter(options)
	otterClient := counting("otter", func(key K) uint64 {
		count, _ := theirs.Compute(key, func(old uint64, _ bool) (uint64, otter.ComputeOp) { return old + 1, otter.WriteOp })
		return count
	})
	otterClient.stop = theirs.Stop

	// freelru has no atomic update, so its user holds a lock for the key around a
	// Get and an Add. Each lock has a cache line to itself.
	free := peers.NewFreelru[K, uint64](capacity, longTTL)
	hash := peers.FastHash[K]()
	locks := make([]struct {
		sync.Mutex
		_ [56]byte
	}, 256)
	freelruClient := counting("freelru", func(key K) uint64 {
		lock := &locks[uint8(hash(key))]
		lock.Lock()
		defer lock.Unlock()
		count, _ := free.Get(key)
		free.Add(key, count+1)
		return count + 1
	})
	return append(clients, otterClient, freelruClient)
}
