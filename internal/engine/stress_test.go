package engine_test

import (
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

const (
	stressKeys        = 100
	stressHotKeys     = 3 // half of all calls are for these, so that calls meet
	stressMaxWeight   = 90
	stressLoadTimeout = 2 * time.Millisecond
	stressPause       = 2 * time.Millisecond
	stressClockTick   = time.Millisecond / 2
)

// A value in the stress test holds its key and a serial number. So it shows if a
// value turns up under the wrong key, or is reported twice.
func keyOf(value int) int    { return value % stressKeys }
func serialOf(value int) int { return value / stressKeys }

func stressWeight(_, value int) int { return serialOf(value) % 7 }

// stressDeadline gives every fourth value a deadline, which may be now.
func stressDeadline(_, value int) time.Time {
	if serialOf(value)%4 != 0 {
		return time.Time{}
	}
	return time.Now().Add(time.Duration(serialOf(value)%5) * time.Millisecond)
}

// stress is a cache that many goroutines call at random, with a record of what
// became of each value.
type stress struct {
	t             *testing.T
	cache         cache
	loadErrors    atomic.Uint64 // the calls of OnLoadError
	lastSerial    atomic.Int64
	slowCallbacks atomic.Bool // unset while a check needs the time to stand still

	stored   sync.Map // the values that the cache is known to have been given
	reported sync.Map // the values that OnEvict has been called for
	loaded   sync.Map // the values that a loader has returned without an error
	received sync.Map // the values that a call with a loader has returned
	loads    sync.Map // a *stressLoad for each GetOrLoad and GetOrCompute
}

// TestEverythingAtOnce is most useful under the race detector.
func TestEverythingAtOnce(t *testing.T) {
	for _, allOptions := range []bool{false, true} {
		for _, shards := range []int{1, 4} {
			eachWrapper(t, shards, 8*time.Millisecond, func(t *testing.T, newCache constructor) {
				synctest.Test(t, func(t *testing.T) {
					s := &stress{t: t}
					opts := []option{lru.OnEvict(s.onEvict)}
					if allOptions {
						opts = append(opts, s.allOptions()...)
					}
					s.cache = cachetest.Must(newCache(32, opts...))
					s.run()
					if allOptions {
						s.checkLoadErrors()
					}
				})
			})
		}
	}
}

// allOptions returns every option that the cache of the running subtest can have.
func (s *stress) allOptions() []option {
	opts := []option{
		concurrent.LoadTimeout[int, int](stressLoadTimeout),
		concurrent.OnLoadError[int, int](s.onLoadError),
		lru.Preallocate[int, int](8),
	}
	if supportsWeight(s.t) {
		opts = append(opts, concurrent.MaxWeight(stressMaxWeight, stressWeight))
	}
	if nameHas(s.t, "expiring") {
		opts = append(opts,
			expiring.Sliding[int, int](),
			expiring.Jitter[int, int](0.3),
			expiring.RefreshFunc(func(_, value int) time.Duration { return time.Duration(serialOf(value)%3) * time.Millisecond }),
			expiring.RefreshAfter[int, int](time.Millisecond),
			expiring.RefreshLimit[int, int](4, stressPause),
			expiring.CoarseClock[int, int](stressClockTick),
			expiring.SweepEvery[int, int](3*time.Millisecond),
			expiring.DeadlineFunc(stressDeadline))
	}
	return opts
}

func (s *stress) run() {
	for pass := range uint64(cachetest.Length(3, 20)) {
		s.slowCallbacks.Store(true)
		var wg sync.WaitGroup
		for seed := range uint64(8) {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(seed, pass))
				for range 10 {
					before := counters(s.cache)
					for range 10 {
						s.step(r)
					}
					expectNoCounterFell(s.t, before, counters(s.cache))
				}
			})
		}
		wg.Go(func() { s.pollOneKey(rand.New(rand.NewPCG(8, pass))) })
		wg.Wait()
		s.slowCallbacks.Store(false)
		synctest.Wait()
		s.checkWeight()
	}
	time.Sleep(time.Second) // The abandoned loads and slow callbacks end meanwhile.
	s.cache.Purge()
	synctest.Wait()
	s.checkNothingIsLeft()
	s.checkNoLoadedValueIsLost()
	s.checkPauses()
}

func (s *stress) checkWeight() {
	var sum int64
	for key, value := range s.cache.All() {
		sum += int64(stressWeight(key, value))
	}
	got := s.cache.Weight() // It is 0 without MaxWeight.
	if got > s.cache.MaxWeight() || got != 0 && got != sum {
		s.t.Errorf("Weight is %d, and the entries weigh %d", got, sum)
	}
}

func (s *stress) checkNothingIsLeft() {
	for value := range s.stored.Range {
		if _, ok := s.reported.Load(value); !ok {
			s.t.Errorf("value %d was never reported", value)
		}
	}
	equal(s.t, s.cache.Len(), 0)
	equal(s.t, s.cache.Weight(), 0)
	equal(s.t, s.cache.LoadStats().Running, 0)
}

func (s *stress) newValue(key int) int { return int(s.lastSerial.Add(1))*stressKeys + key }

func (s *stress) checkKey(key, value int) {
	if keyOf(value) != key {
		s.t.Errorf("got the value of key %d for key %d", keyOf(value), key)
	}
}

// noteStored records a value that the cache was given or was found to hold.
func (s *stress) noteStored(key, value int) {
	s.checkKey(key, value)
	s.stored.Store(value, true)
}

func (s *stress) onEvict(key, value int, _ lru.Reason) {
	if _, again := s.reported.LoadOrStore(value, true); again {
		s.t.Errorf("value %d was reported twice", value)
	}
	s.checkKey(key, value)
	s.cache.Contains(key) // This would deadlock if a lock were held.
	if s.slowCallbacks.Load() && serialOf(value)%50 == 0 {
		time.Sleep(time.Millisecond) // Other calls have to go on meanwhile.
	}
}

// step makes one random call.
func (s *stress) step(r *rand.Rand) {
	c := s.cache
	key := r.IntN(stressKeys)
	if r.IntN(2) == 0 {
		key %= stressHotKeys
	}
	switch n := r.IntN(100); {
	case n < 20:
		s.add(r, key)
	case n < 45:
		if value, ok := c.Get(key); ok {
			s.noteStored(key, value)
		}
	case n < 55:
		value, _ := c.GetOrAdd(key, s.newValue(key))
		s.noteStored(key, value)
	case n < 62:
		value := s.newValue(key)
		c.Update(key, func(old int, found bool) (int, bool) {
			if found {
				s.noteStored(key, old)
			}
			return value, true
		})
		s.noteStored(key, value)
	case n < 73:
		s.load(r, key)
	case n < 78:
		s.loadMany(r, key)
	case n < 85:
		if value, ok := c.Peek(key); ok {
			s.noteStored(key, value)
		}
	case n < 88:
		c.Remove(key)
	case n < 90:
		c.RemoveIf(key, func(value int) bool { return serialOf(value)%2 == 0 })
	default:
		s.callOnWholeCache(r)
	}
}

func (s *stress) add(r *rand.Rand, key int) {
	value := s.newValue(key)
	c, expires := s.cache.(expiringCache)
	ttl := time.Duration(r.IntN(5)) * time.Millisecond
	switch n := r.IntN(4); {
	case expires && n == 0:
		c.AddWithTTL(key, value, ttl)
	case expires && n == 1:
		c.AddUntil(key, value, time.Now().Add(ttl-time.Millisecond))
	default:
		s.cache.Add(key, value)
	}
	s.noteStored(key, value)
}

func (s *stress) callOnWholeCache(r *rand.Rand) {
	c := s.cache
	switch r.IntN(10) {
	case 0, 1:
		cachetest.Must(c.Resize(4 + r.IntN(60)))
	case 2:
		c.Purge()
	case 3:
		c.RemoveFunc(func(key, value int) bool { return c.Contains(key) && serialOf(value)%3 == 0 })
	case 4:
		if c.String() == "" || c.MaxLen() < 4 || c.Weight() < 0 {
			s.t.Error(c, c.Weight())
		}
	case 5:
		c.RemoveKeysFunc(func(key int) bool { return key%10 == 1 })
	case 6:
		if c.MaxWeight() > 0 {
			equal(s.t, c.SetMaxWeight(1+r.Int64N(stressMaxWeight)), nil)
		}
	default:
		for key, value := range c.All() {
			s.noteStored(key, value)
		}
	}
}
