package engine_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

// token is a value that holds its key and a serial number, so that a wrong value
// or a second report shows.
type token struct {
	key    string
	serial int64
}

// storm is a cache under many goroutines, and the fate of every token.
type storm struct {
	*testing.T
	c      wrapper[string, token]
	serial atomic.Int64

	owed     sync.Map // tokens that were stored, for certain
	reported sync.Map
}

const stormLimit = 90

func weighToken(_ string, v token) int { return int(v.serial % 7) }

func (s *storm) mint(key string) token { return token{key, s.serial.Add(1)} }

func (s *storm) check(key string, v token, ok bool) {
	if ok && v.key != key {
		s.Errorf("got the value of %q for %q", v.key, key)
	}
}

// seen notes a token that the cache was found to hold, or was told to.
func (s *storm) seen(key string, v token, ok bool) {
	if s.check(key, v, ok); ok {
		s.owed.Store(v, true)
	}
}

func (s *storm) heard(key string, v token, _ lru.Reason) {
	if _, again := s.reported.LoadOrStore(v, true); again {
		s.Errorf("%v was reported twice", v)
	}
	s.check(key, v, true)
	s.c.Contains(key)
}

func (s *storm) step(r *rand.Rand) {
	c, key := s.c, fmt.Sprint("key number ", r.IntN(100))
	v, ok := s.mint(key), true
	switch n := r.IntN(100); {
	case n < 20:
		if e, timed := c.(*expiring.Cache[string, token]); timed && n < 5 {
			e.AddWithTTL(key, v, time.Duration(n)*time.Millisecond)
		} else if timed && n < 10 {
			e.AddUntil(key, v, time.Now().Add(time.Duration(n-6)*time.Millisecond))
		} else {
			c.Add(key, v)
		}
	case n < 45:
		v, ok = c.Get(key)
	case n < 55:
		v, _ = c.GetOrAdd(key, v)
	case n < 62:
		c.Update(key, func(old token, found bool) (token, bool) {
			s.seen(key, old, found)
			return v, true
		})
	case n < 78:
		s.load(r, key)
		return
	case n < 85:
		v, ok = c.Peek(key)
	case n < 88:
		c.Remove(key)
		return
	case n < 90:
		c.RemoveIf(key, func(v token) bool { return v.serial%2 == 0 })
		return
	default:
		s.whole(r)
		return
	}
	s.seen(key, v, ok)
}

func (s *storm) load(r *rand.Rand, key string) {
	delay := time.Duration(r.IntN(4)) * time.Millisecond
	ctx, cancel := context.WithTimeout(s.Context(), time.Duration(1+r.IntN(5))*time.Millisecond)
	defer cancel()
	if n, fate := r.IntN(3), r.IntN(6); n > 0 {
		call := s.c.GetOrLoad
		if n == 2 {
			call = s.c.GetOrCompute
		}
		v, err := call(ctx, key, func(ctx context.Context, _ string) (token, error) {
			time.Sleep(delay)
			return s.mint(key), []error{ctx.Err(), ctx.Err(), lru.ErrNotFound, nil, nil, nil}[fate]
		})
		s.check(key, v, err == nil)
		return
	}
	found, _ := s.c.GetOrLoadMany(ctx, []string{key, "key number 1", "key number 2"}, func(_ context.Context, keys []string) (map[string]token, error) {
		time.Sleep(delay)
		loaded := map[string]token{}
		for _, key := range keys[len(keys)/2:] {
			loaded[key] = s.mint(key)
		}
		return loaded, nil
	})
	for key, v := range found {
		s.check(key, v, true)
	}
}

func (s *storm) whole(r *rand.Rand) {
	switch c := s.c; r.IntN(10) {
	case 0, 1:
		cachetest.Must(c.Resize(4 + r.IntN(60)))
	case 2:
		c.Purge()
	case 3:
		c.RemoveFunc(func(key string, v token) bool { return c.Contains(key) && v.serial%3 == 0 })
	case 5:
		c.RemoveKeysFunc(func(key string) bool { return key[len(key)-1] == '1' })
	case 6:
		if c.MaxWeight() > 0 {
			cachetest.Must(0, c.SetMaxWeight(1+r.Int64N(stormLimit)))
		}
	case 4:
		if c.String() == "" || c.MaxLen() < 4 || c.Weight() < 0 {
			s.Error(c, c.Weight())
		}
	default:
		for key, v := range c.All() {
			s.seen(key, v, true)
		}
	}
}

// TestEverythingAtOnce is meant for the race detector.
func TestEverythingAtOnce(t *testing.T) {
	for _, tt := range []struct {
		shards  int
		options bool
	}{{1, false}, {4, false}, {1, true}, {4, true}} {
		eachWrapper(t, tt.shards, 8*time.Millisecond, func(t *testing.T, newCache constructor[string, token]) {
			synctest.Test(t, func(t *testing.T) {
				s := &storm{T: t}
				opts := []lru.Option[string, token]{lru.OnEvict(s.heard)}
				if tt.options {
					opts = append(opts, stormOptions(t)...)
				}
				s.c = cachetest.Must(newCache(32, opts...))
				s.run()
			})
		})
	}
}

func stormOptions(t *testing.T) []lru.Option[string, token] {
	opts := []lru.Option[string, token]{concurrent.LoadTimeout[string, token](2 * time.Millisecond), lru.Preallocate[string, token](8)}
	if !under(t, "foreignBatch") {
		opts = append(opts, concurrent.MaxWeight(stormLimit, weighToken))
	}
	if under(t, "expiring") {
		opts = append(opts, expiring.Sliding[string, token](), expiring.RefreshAfter[string, token](time.Millisecond),
			expiring.RefreshLimit[string, token](2, time.Millisecond), expiring.CoarseClock[string, token](time.Millisecond/2),
			expiring.SweepEvery[string, token](3*time.Millisecond),
			expiring.DeadlineFunc(func(_ string, v token) (deadline time.Time) {
				if v.serial%4 == 0 {
					deadline = time.Now().Add(time.Duration(v.serial%5) * time.Millisecond)
				}
				return deadline
			}))
	}
	return opts
}

func (s *storm) run() {
	for round := range uint64(cachetest.Length(3, 20)) {
		var wg sync.WaitGroup
		for seed := range uint64(8) {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(seed, round))
				for range 100 {
					s.step(r)
				}
			})
		}
		wg.Wait()
		synctest.Wait()
		weight := 0
		for key, v := range s.c.All() {
			weight += weighToken(key, v)
		}
		if got := s.c.Weight(); got > s.c.MaxWeight() || got != 0 && got != int64(weight) {
			s.Errorf("Weight is %d, and the entries weigh %d", got, weight)
		}
	}
	time.Sleep(time.Second) // for the loads that were given up
	s.c.Purge()
	synctest.Wait()
	s.owed.Range(func(v, _ any) bool {
		if _, ok := s.reported.Load(v); !ok {
			s.Errorf("%v was never reported", v)
		}
		return true
	})
	if s.c.Len() != 0 || s.c.Weight() != 0 || s.c.LoadStats().Running != 0 {
		s.Error(s.c, s.c.Weight())
	}
}
