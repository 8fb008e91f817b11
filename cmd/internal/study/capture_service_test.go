package study

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/recorder"
)

// service is a cache with some mix of options, and a way of using it. Its keys and values
// have the types that lrulab replays with, which spares compiling the caches again.
type service struct {
	strategy           string
	shards, goroutines int
	method             string // how it reads: see service.read
	calls              int    // during the capture
	// timed says that a call arrives about every millisecond, and that a load takes
	// serviceLoadTime. Otherwise time stands still, and the goroutines run in parallel.
	timed bool

	expires, sliding, jitter, deadlineFunc, refresh, refreshFunc, refreshLimit bool
	weighted, sizeIsNotWeight, writes                                          bool
}

const (
	serviceKeys     = 4000
	serviceCapacity = 400
	serviceTTL      = 2 * time.Second
	serviceWarmup   = 4000 // calls before the capture
	// serviceLoadTime lets about ten calls arrive during a load, so hot keys share loads.
	serviceLoadTime = 10 * time.Millisecond
)

// randomService returns a service with any mix of options. Twenty seeds in a row pair
// every strategy with every method.
func randomService(seed int) service {
	r := rand.New(rand.NewPCG(uint64(seed), 29))
	oneIn := func(n int) bool { return r.IntN(n) == 0 }
	names := strategies.Names()
	methods := []string{"GetOrLoad", "GetOrCompute", "GetOrLoadMany", "Get and Add", "GetOrAdd"}
	s := service{
		strategy:   names[seed%len(names)],
		shards:     []int{1, 1, 4}[r.IntN(3)],
		goroutines: []int{1, 8}[r.IntN(2)],
		method:     methods[seed%len(methods)],
		calls:      80_000,
		expires:    !oneIn(3),
		weighted:   oneIn(3),
		writes:     oneIn(2),
	}
	s.sizeIsNotWeight = s.weighted && oneIn(2)
	s.timed = s.expires || oneIn(2)
	if s.expires {
		s.sliding = oneIn(3)
		s.jitter = oneIn(3)
		s.deadlineFunc = oneIn(3)
		s.refresh = oneIn(2)
		s.refreshFunc = oneIn(4)
		s.refreshLimit = s.refresh && oneIn(2)
	}
	return s
}

func (s service) waitForBackend() {
	if s.timed {
		time.Sleep(serviceLoadTime)
	}
}

// serviceCache is what packages concurrent and expiring have in common.
type serviceCache interface {
	lru.Cache[uint64, uint64]
	GetOrAdd(key, value uint64) (uint64, bool)
	GetOrLoad(context.Context, uint64, func(context.Context, uint64) (uint64, error)) (uint64, error)
	GetOrCompute(context.Context, uint64, func(context.Context, uint64) (uint64, error)) (uint64, error)
	GetOrLoadMany(context.Context, []uint64, func(context.Context, []uint64) (map[uint64]uint64, error)) (map[uint64]uint64, error)
	Update(uint64, func(uint64, bool) (uint64, bool)) (uint64, bool)
	Stats() lru.Stats
}

// newCache makes the service's cache, with its size divided by divisor.
func (s service) newCache(divisor int) serviceCache {
	var opts []lru.Option[uint64, uint64]
	use := func(wanted bool, option lru.Option[uint64, uint64]) {
		if wanted {
			opts = append(opts, option)
		}
	}
	capacity := serviceCapacity / divisor
	use(s.weighted, concurrent.MaxWeight(int64(capacity*150), func(_, value uint64) int { return 50 + int(value) }))
	if s.weighted {
		capacity *= 4
	}
	strategy := slices.Index(strategies.Names(), s.strategy)
	if !s.expires {
		newCache := strategies.All[uint64, uint64]()[strategy].New
		return cachetest.Must(concurrent.NewSharded(newCache, capacity, s.shards, opts...))
	}
	use(s.sliding, expiring.Sliding[uint64, uint64]())
	use(s.jitter, expiring.Jitter[uint64, uint64](0.3))
	use(s.deadlineFunc, expiring.DeadlineFunc(func(key, _ uint64) time.Time {
		if key%3 == 0 {
			return time.Time{}
		}
		return time.Now().Add(serviceTTL * time.Duration(1+key%4) / 3)
	}))
	use(s.refresh, expiring.RefreshAfter[uint64, uint64](serviceTTL/2))
	use(s.refreshFunc, expiring.RefreshFunc(func(key, _ uint64) time.Duration { return serviceTTL * time.Duration(key%4) / 5 }))
	use(s.refreshLimit, expiring.RefreshLimit[uint64, uint64](1, serviceTTL/4))
	newCache := strategies.All[uint64, expiring.Entry[uint64]]()[strategy].New
	return cachetest.Must(expiring.NewSharded(newCache, capacity, s.shards, serviceTTL, opts...))
}

func valueOf(key uint64) uint64 { return key * 7919 % 200 }

var errBackend = errors.New("the backend failed")

// fetch is the backend. Some keys do not exist, some always fail, and now and then all do.
func fetch(key uint64) (uint64, error) {
	switch {
	case key%13 == 5:
		return 0, lru.ErrNotFound
	case key%29 == 7, time.Now().Unix()%8 == 5 && time.Now().Nanosecond() < 2e8:
		return 0, errBackend
	}
	return valueOf(key), nil
}

// read makes one call that reads key, and in a batch also other.
func (s service) read(c serviceCache, key, other uint64) {
	ctx := context.Background()
	load := func(_ context.Context, key uint64) (uint64, error) {
		s.waitForBackend()
		return fetch(key)
	}
	switch s.method {
	case "GetOrLoad":
		_, _ = c.GetOrLoad(ctx, key, load)
	case "GetOrCompute":
		_, _ = c.GetOrCompute(ctx, key, load)
	case "GetOrAdd":
		c.GetOrAdd(key, valueOf(key))
	case "Get and Add":
		if _, ok := c.Get(key); ok {
			return
		}
		if value, err := load(ctx, key); err == nil {
			c.Add(key, value)
		}
	case "GetOrLoadMany":
		_, _ = c.GetOrLoadMany(ctx, []uint64{key, other}, func(_ context.Context, keys []uint64) (map[uint64]uint64, error) {
			s.waitForBackend()
			found := map[uint64]uint64{}
			for _, key := range keys {
				if value, err := fetch(key); err == nil {
					found[key] = value
				}
			}
			return found, nil
		})
	}
}

func (s service) write(c serviceCache, key uint64, r *rand.Rand) {
	if _, err := fetch(key); err != nil {
		return
	}
	withTTL, _ := c.(*expiring.Cache[uint64, uint64])
	switch n := r.IntN(400); {
	case n == 0:
		c.Purge()
	case n < 100:
		c.Remove(key)
	case n < 200:
		c.Update(key, func(uint64, bool) (uint64, bool) { return valueOf(key), true })
	case n < 300 && withTTL != nil:
		withTTL.AddWithTTL(key, valueOf(key), time.Duration(r.IntN(4))*serviceTTL/2)
	default:
		c.Add(key, valueOf(key))
	}
}

// serve makes so many calls, which depend only on the seed. As on a server, each starts
// when it arrives, however long the earlier ones take. Only where time stands still does
// each goroutine make its calls in turn.
func (s service) serve(c serviceCache, calls int, seed uint64) {
	var wg sync.WaitGroup
	for g := range s.goroutines {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, uint64(g)))
			zipf := rand.NewZipf(r, 1.01, 4, serviceKeys)
			for range calls / s.goroutines {
				if s.timed {
					time.Sleep(time.Duration(r.IntN(2000*s.goroutines)) * time.Microsecond)
				}
				key, other := zipf.Uint64(), zipf.Uint64()
				switch {
				case s.writes && r.IntN(20) == 0:
					s.write(c, key, r)
				case s.timed:
					wg.Go(func() { s.read(c, key, other) })
				default:
					s.read(c, key, other)
				}
			}
		})
	}
	wg.Wait()
	s.waitForBackend() // for the last refreshes
	synctest.Wait()
}

// run returns what the service's cache counts after its warm-up, and a capture of that.
func (s service) run(t *testing.T, divisor int) (counted lru.Stats, file *bytes.Buffer) {
	file = new(bytes.Buffer)
	synctest.Test(t, func(t *testing.T) {
		c := s.newCache(divisor)
		s.serve(c, serviceWarmup, 1)
		var size func(_, value uint64) int
		if s.sizeIsNotWeight || !s.weighted {
			// Unlike its weight, a value is larger the less often it is asked for.
			size = func(key, _ uint64) int { return int(key) }
		}
		before := c.Stats()
		ctx, stop := context.WithCancel(t.Context())
		result := make(chan error)
		go func() { result <- recorder.Capture(ctx, c, file, size) }()
		synctest.Wait()
		s.serve(c, s.calls, 2)
		stop()
		if err := <-result; err != nil {
			t.Fatal(err)
		}
		after := c.Stats()
		counted = lru.Stats{Hits: after.Hits - before.Hits, Misses: after.Misses - before.Misses, Loads: after.Loads - before.Loads}
	})
	return counted, file
}
