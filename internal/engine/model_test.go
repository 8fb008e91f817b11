package engine_test

// This test makes the same random calls on a cache and on a model of it, on
// virtual time, and compares every result, callback and counter. The seed
// chooses the options, so that they are tried in many combinations.
//
// This file has the model's state and the test. model_calls_test.go has the
// plain calls, and model_load_test.go those that load. model_resources_test.go
// checks what only a long run shows: memory, backlogs and the hit ratio.

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
)

// These are the settings of the cache under test.
const (
	modelTTL          = 20 * time.Second
	modelRefreshAfter = 5 * time.Second
	modelLoadTimeout  = time.Second
	modelPauseLength  = 8 * time.Second
	modelJitter       = 0.25
	modelMaxWeight    = 60
)

// modelWeight derives a weight from a value, which is a serial number. A few
// values weigh as much as the limit, or more.
func modelWeight(_, value int) int {
	if value%41 == 0 {
		return modelMaxWeight + value%2
	}
	return value % 9
}

// modelDeadline gives every fifth value a deadline, which may have passed.
func modelDeadline(_, value int) time.Time {
	if value%5 != 0 {
		return time.Time{}
	}
	return time.Now().Add(time.Duration(value%31-3) * time.Second)
}

// modelRefreshTime gives most values their own time until a refresh.
func modelRefreshTime(_, value int) time.Duration {
	return time.Duration(value%7-2) * 2 * time.Second
}

// shortestWithJitter returns the least that Jitter may make of d.
func shortestWithJitter(d time.Duration) time.Duration {
	return time.Duration(float64(d) * (1 - modelJitter))
}

// modelEntry is an entry as the model holds it.
type modelEntry struct {
	key, value int
	storedAt   time.Time
	deadline   time.Time     // zero if it never expires
	ttl        time.Duration // what Sliding extends it by; zero for a fixed deadline

	// newTTL is set from when a TTL begins until the model has learned what Jitter made of it.
	newTTL bool
}

func (e modelEntry) expired() bool { return !e.deadline.IsZero() && !e.deadline.After(time.Now()) }

// withTTL returns e with a TTL that begins now. One of zero or less changes nothing.
func (e modelEntry) withTTL(ttl time.Duration) modelEntry {
	if ttl > 0 {
		e.deadline = time.Now().Add(ttl)
		e.ttl = ttl
		e.newTTL = true
	}
	return e
}

// modelPause is the time after a failed refresh in which no other may begin.
type modelPause struct {
	until time.Time
	// optional is set once the key has been absent, as the pause may go with its entry.
	optional bool
}

// modelOptions says which options the cache under test has.
type modelOptions struct {
	sliding, jitter, deadlineFunc, maxWeight bool
	refreshAfter, refreshFunc, refreshLimit  bool
	loadTimeout, onLoadError                 bool
}

// model does what the documentation says, on a slice.
type model struct {
	t          *testing.T
	rand       *rand.Rand
	cache      expiringCache
	log        evictionLog
	loadErrors loadErrorLog
	has        modelOptions

	// exact is set for an exact cache under one lock, whose every eviction the
	// model predicts. Otherwise it learns of evictions from the callback.
	exact bool

	capacity  int
	maxWeight int64
	entries   []modelEntry // oldest first
	lastValue int          // values are serial numbers, so each is stored once

	// unreported has the values that are gone and whose callback is still to
	// come, with the reason that it must give.
	unreported map[int]lru.Reason
	// pauses has each key's last pause under RefreshLimit.
	pauses map[int]modelPause

	// failedKeys has the keys that OnLoadError must be called for in this step.
	failedKeys []int

	stats     lru.Stats
	loadStats lru.LoadStats
}

func TestEveryOptionAgainstModel(t *testing.T) {
	for _, s := range innerCaches[int, expiring.Entry[int]]() {
		for _, shards := range []int{1, 3} {
			for seed := range uint64(cachetest.Length(6, 128)) {
				t.Run(fmt.Sprint(s.Name, "/", shards, "/", seed), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						// After a failure a loader may still sleep, and the bubble must outlast it.
						defer time.Sleep(time.Minute)
						m := newModel(t, s, shards, seed)
						for range 1500 {
							m.step()
						}
					})
				})
			}
		}
	}
}

func newModel(t *testing.T, s expiringStrategy, shards int, seed uint64) *model {
	m := &model{
		t:          t,
		rand:       rand.New(rand.NewPCG(seed, 1)),
		exact:      shards == 1 && nameHas(t, "linkedlist", "array", "thirdPartyExact"),
		capacity:   12,
		maxWeight:  modelMaxWeight,
		unreported: map[int]lru.Reason{},
		pauses:     map[int]modelPause{},
	}
	m.cache = cachetest.Must(expiring.NewSharded(s.New, m.capacity, shards, modelTTL, m.chooseOptions(seed)...))

	// A callback that never returns must change no result.
	if seed%2 == 1 {
		startStuckCallback(m.cache)
		m.log.take()
		m.stats = m.cache.Stats()
	}
	return m
}

// chooseOptions picks options by the bits of the seed. Seed 0 has them all, and
// the seeds below 128 have every combination of the first seven.
func (m *model) chooseOptions(seed uint64) []option {
	opts := []option{m.log.option(), hangOnStuckKey(m.t)}
	bits := seed * 37 // An odd factor makes the first few seeds differ in many bits.
	maybeAdd := func(allowed bool, opt option) (added bool) {
		added = allowed && bits%2 == 0
		bits /= 2
		if added {
			opts = append(opts, opt)
		}
		return added
	}
	m.has.sliding = maybeAdd(true, expiring.Sliding[int, int]())
	m.has.maxWeight = maybeAdd(supportsWeight(m.t), concurrent.MaxWeight(modelMaxWeight, modelWeight))
	m.has.deadlineFunc = maybeAdd(true, expiring.DeadlineFunc(modelDeadline))
	m.has.refreshAfter = maybeAdd(true, expiring.RefreshAfter[int, int](modelRefreshAfter))
	m.has.loadTimeout = maybeAdd(true, concurrent.LoadTimeout[int, int](modelLoadTimeout))
	maybeAdd(true, expiring.SweepEvery[int, int](7*time.Second))
	maybeAdd(true, lru.Preallocate[int, int](10))

	bits = seed * 11 % 17 // The later options get bits that do not follow from the earlier ones.
	m.has.jitter = maybeAdd(true, expiring.Jitter[int, int](modelJitter))
	m.has.refreshFunc = maybeAdd(true, expiring.RefreshFunc(modelRefreshTime))
	m.has.onLoadError = maybeAdd(true, m.loadErrors.option())
	m.has.refreshLimit = maybeAdd(m.has.refreshAfter || m.has.refreshFunc, expiring.RefreshLimit[int, int](2, modelPauseLength))
	return opts
}

// check ends the test if the cache and the model disagree.
func (m *model) check(what string, got, want any) {
	m.t.Helper()
	if got != want {
		m.t.Fatalf("%s, at value %d: got %v, want %v", what, m.lastValue, got, want)
	}
}

// newEntry returns an entry with a new value and no deadline.
func (m *model) newEntry(key int) modelEntry {
	m.lastValue++
	return modelEntry{key: key, value: m.lastValue}
}

// withDefaultDeadline gives e the deadline of a value stored without one of its own.
func (m *model) withDefaultDeadline(e modelEntry) modelEntry {
	if m.has.deadlineFunc {
		e.deadline = modelDeadline(e.key, e.value)
	}
	if e.deadline.IsZero() {
		return e.withTTL(modelTTL)
	}
	return e
}

func (m *model) index(key int) int {
	return slices.IndexFunc(m.entries, func(e modelEntry) bool { return e.key == key })
}

func (m *model) peek(key int) (modelEntry, bool) {
	if i := m.index(key); i >= 0 {
		return m.entries[i], true
	}
	return modelEntry{}, false
}

// use counts a hit or a miss, and makes a hit the most recent entry.
func (m *model) use(key int) (modelEntry, bool) {
	i := m.index(key)
	if i < 0 {
		m.stats.Misses++
		return modelEntry{}, false
	}
	m.stats.Hits++
	e := m.entries[i]
	if m.has.sliding {
		e = e.withTTL(e.ttl)
	}
	m.entries = append(slices.Delete(m.entries, i, i+1), e)
	return e, true
}

// put replaces the entry of e's key, unless e has expired or is too heavy.
func (m *model) put(e modelEntry) {
	m.remove(e.key, lru.Replaced)
	e.storedAt = time.Now()
	switch {
	case e.expired():
		m.unreported[e.value] = lru.Expired
		m.makePauseOptional(e.key)
	case m.weightOf(e) > m.maxWeight:
		m.unreported[e.value] = lru.Overflow
		m.makePauseOptional(e.key)
	default:
		m.entries = append(m.entries, e)
		m.evictToFit()
	}
}

func (m *model) remove(key int, reason lru.Reason) {
	m.removeMatching(reason, func(e modelEntry) bool { return e.key == key })
}

func (m *model) removeMatching(reason lru.Reason, match func(modelEntry) bool) (removed int) {
	m.entries = slices.DeleteFunc(m.entries, func(e modelEntry) bool {
		if !match(e) {
			return false
		}
		m.unreported[e.value] = reason
		if reason != lru.Replaced {
			m.makePauseOptional(e.key)
		}
		removed++
		return true
	})
	return removed
}

func (m *model) makePauseOptional(key int) {
	m.pauses[key] = modelPause{until: m.pauses[key].until, optional: true}
}

func (m *model) evictToFit() {
	for m.exact && (len(m.entries) > m.capacity || m.weight() > m.maxWeight) {
		m.remove(m.entries[0].key, lru.Overflow)
	}
}

func (m *model) weightOf(e modelEntry) int64 {
	if !m.has.maxWeight {
		return 0
	}
	return int64(modelWeight(e.key, e.value))
}

func (m *model) weight() (sum int64) {
	for _, e := range m.entries {
		sum += m.weightOf(e)
	}
	return sum
}

func (m *model) sleep(d time.Duration) {
	time.Sleep(d)
	m.removeMatching(lru.Expired, modelEntry.expired)
}

// checkCallbacks matches the callbacks so far with what the model expects, and
// returns how many of them were evictions.
func (m *model) checkCallbacks() (evictions int) {
	m.t.Helper()
	synctest.Wait()
	for _, call := range m.log.take() {
		if !m.exact && call.reason == lru.Overflow {
			m.removeMatching(lru.Overflow, func(e modelEntry) bool { return e.key == call.key && e.value == call.value })
		}
		m.check(fmt.Sprint("the reason for value ", call.value), call.reason, m.unreported[call.value])
		delete(m.unreported, call.value)
		switch call.reason {
		case lru.Overflow:
			evictions++
		case lru.Expired:
			m.stats.Expirations++
		}
	}
	// Only an expired entry may wait for a later call to sweep it.
	for value, reason := range m.unreported {
		m.check(fmt.Sprint("the missing callback for value ", value), reason, lru.Expired)
	}
	m.check("the weight fits", m.weight() <= m.maxWeight, true)
	m.stats.Evictions += uint64(evictions)
	m.learnJitter()
	return evictions
}

// learnJitter checks each TTL that has just begun against what Jitter allows, and
// takes over the deadline that the cache chose.
func (m *model) learnJitter() {
	for i := range m.entries {
		e := &m.entries[i]
		if !m.has.jitter || !e.newTTL {
			continue
		}
		chosen, _ := m.cache.Deadline(e.key)
		ttl := e.ttl - e.deadline.Sub(chosen)
		if ttl < shortestWithJitter(e.ttl) || ttl > e.ttl {
			m.t.Fatalf("Jitter made %v of the TTL of value %d, which is %v", ttl, e.value, e.ttl)
		}
		e.deadline = chosen
		e.newTTL = false
	}
}
