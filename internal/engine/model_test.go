package engine_test

import (
	"fmt"
	"maps"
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

const (
	modelTTL     = 20 * time.Second
	modelRefresh = 5 * time.Second
	modelTimeout = time.Second
	modelPause   = 8 * time.Second
	modelLimit   = 60
)

// A value is a serial number, from which its weight and its deadline follow.
func modelWeight(_, value int) int {
	if value%41 == 0 {
		return modelLimit + value%2
	}
	return value % 9
}

func modelDeadline(_, value int) (deadline time.Time) {
	if value%5 == 0 {
		deadline = time.Now().Add(time.Duration(value%31-3) * time.Second)
	}
	return deadline
}

type held struct {
	key, value       int
	stored, deadline time.Time
	span             time.Duration // what it slides by
}

// model is what the docs say, on a slice. Round an exact cache under one lock it
// predicts every eviction. Otherwise it learns of them from the callback.
type model struct {
	*testing.T
	c *expiring.Cache[int, int]
	journal[int, int]
	*rand.Rand

	exact, weighed, dated, sliding, refreshing, throttled, timed bool

	capacity int
	entries  []held // oldest first
	owed     map[int]lru.Reason
	serial   int
	stats    lru.Stats

	limit     int64
	pauses    map[int]time.Time // when each ends
	loadStats lru.LoadStats
}

func (m *model) index(key int) int {
	return slices.IndexFunc(m.entries, func(e held) bool { return e.key == key })
}

func (m *model) drop(i int, reason lru.Reason) {
	if i >= 0 {
		m.owed[m.entries[i].value] = reason
		m.entries = slices.Delete(m.entries, i, i+1)
	}
}

func (m *model) dropAll(reason lru.Reason, match func(held) bool) (dropped int) {
	for i := len(m.entries) - 1; i >= 0; i-- {
		if match(m.entries[i]) {
			m.drop(i, reason)
			dropped++
		}
	}
	return dropped
}

func due(e held) bool { return !e.deadline.IsZero() && !e.deadline.After(time.Now()) }

func (m *model) sleep(d time.Duration) {
	time.Sleep(d)
	m.dropAll(lru.Expired, due)
}

func (m *model) weight() (sum int64) {
	for _, e := range m.entries {
		if m.weighed {
			sum += int64(modelWeight(e.key, e.value))
		}
	}
	return sum
}

func (m *model) trim() {
	for m.exact && (len(m.entries) > m.capacity || m.weight() > m.limit) {
		m.drop(0, lru.Overflow)
	}
}

func (m *model) fresh(key int) held {
	m.serial++
	return held{key: key, value: m.serial}
}

func (e held) lasting(span time.Duration) held {
	if span > 0 {
		e.deadline, e.span = time.Now().Add(span), span
	}
	return e
}

// usual gives e the deadline of a value that has none of its own.
func (m *model) usual(e held) held {
	if e.deadline = modelDeadline(e.key, e.value); m.dated && !e.deadline.IsZero() {
		return e
	}
	return e.lasting(modelTTL)
}

func (m *model) put(e held) (stored bool) {
	m.drop(m.index(e.key), lru.Replaced)
	switch e.stored = time.Now(); {
	case due(e):
		m.owed[e.value] = lru.Expired
	case m.weighed && int64(modelWeight(e.key, e.value)) > m.limit:
		m.owed[e.value] = lru.Overflow
	default:
		m.entries = append(m.entries, e)
		m.trim()
		return true
	}
	return false
}

func (m *model) peek(key int) (e held, ok bool) {
	if i := m.index(key); i >= 0 {
		return m.entries[i], true
	}
	return e, false
}

func (m *model) use(key int) (e held, ok bool) {
	if e, ok = m.peek(key); !ok {
		m.stats.Misses++
		return e, false
	}
	if m.stats.Hits++; m.sliding {
		e = e.lasting(e.span)
	}
	i := m.index(key)
	m.entries = append(slices.Delete(m.entries, i, i+1), e)
	return e, true
}

func (m *model) same(call string, got, want any) {
	m.Helper()
	if got != want {
		m.Fatalf("%s before value %d: got %v, want %v", call, m.serial, got, want)
	}
}

func pair(value int, ok bool) result { return result{value, ok} }

func (m *model) write(key int) {
	var evicted bool
	e := m.fresh(key)
	switch span := time.Duration(m.IntN(40)-4) * time.Second; m.IntN(5) {
	case 0:
		e = e.lasting(span)
		evicted = m.c.AddWithTTL(key, e.value, span)
	case 1:
		if span < 30*time.Second {
			e.deadline = time.Now().Add(span)
		}
		evicted = m.c.AddUntil(key, e.value, e.deadline)
	default:
		e = m.usual(e)
		evicted = m.c.Add(key, e.value)
	}
	m.put(e)
	m.same("Add", evicted, m.settle() > 0)
}

func (m *model) update(key int) {
	old, found := m.peek(key)
	e, store := m.usual(m.fresh(key)), m.IntN(4) > 0
	got := pair(m.c.Update(key, func(value int, ok bool) (int, bool) {
		m.same("the argument of Update", pair(value, ok), pair(old.value, found))
		return e.value, store
	}))
	if found && e.span > 0 {
		if e.deadline, e.span = old.deadline, old.span; m.sliding {
			e = e.lasting(e.span)
		}
	}
	if store {
		m.put(e)
	}
	now, ok := m.peek(key)
	m.same("Update", got, pair(now.value, ok))
}

func (m *model) step() {
	key := m.IntN(30)
	old, found := m.peek(key)
	switch n := m.IntN(100); {
	case n < 25:
		m.write(key)
	case n < 45:
		m.use(key)
		m.same("Get", pair(m.c.Get(key)), pair(old.value, found))
	case n < 50:
		e := m.usual(m.fresh(key))
		got := pair(m.c.GetOrAdd(key, e.value))
		if m.use(key); !found {
			m.put(e)
			old = e
		}
		m.same("GetOrAdd", got, pair(old.value, found))
	case n < 58:
		m.update(key)
	case n < 68:
		m.load(key)
	case n < 72:
		m.loadMany(key)
	case n < 78:
		deadline, ok := m.c.Deadline(key)
		m.same("Deadline", ok == found && deadline.Equal(old.deadline), true)
		m.same("Peek", pair(m.c.Peek(key)), pair(old.value, found))
	case n < 80:
		m.drop(m.index(key), lru.Removed)
		m.same("Remove", m.c.Remove(key), found)
	case n < 83:
		removed := m.dropAll(lru.Removed, func(e held) bool { return e.key == key && e.value%2 == 0 })
		m.same("RemoveIf", m.c.RemoveIf(key, func(value int) bool { return value%2 == 0 }), removed > 0)
	case n < 95:
		m.sleep(time.Duration(m.IntN(16)) * time.Second / 4)
	default:
		m.whole()
	}
	m.settle()
}

func (m *model) whole() {
	switch m.IntN(12) {
	case 0:
		m.dropAll(lru.Removed, func(held) bool { return true })
		m.c.Purge()
	case 1, 2:
		m.capacity = []int{4, 9, 20, 500, lru.MaxCapacity}[m.IntN(5)]
		m.trim()
		m.same("Resize", cachetest.Must(m.c.Resize(m.capacity)), m.settle())
	case 3:
		removed := m.dropAll(lru.Removed, func(e held) bool { return e.value%3 == 0 })
		m.same("RemoveFunc", m.c.RemoveFunc(func(_, value int) bool { return value%3 == 0 }), removed)
	case 4:
		m.c.RemoveExpired()
	case 5:
		removed := m.dropAll(lru.Removed, func(e held) bool { return e.key%3 == 0 })
		m.same("RemoveKeysFunc", m.c.RemoveKeysFunc(func(key int) bool { return key%3 == 0 }), removed)
	case 6, 7:
		limit := []int64{0, 7, 25, modelLimit}[m.IntN(4)]
		valid := m.weighed && limit > 0
		if m.same("SetMaxWeight", m.c.SetMaxWeight(limit) == nil, valid); valid {
			m.limit = limit
			m.trim()
			m.same("MaxWeight", m.c.MaxWeight(), limit)
			m.settle()
		}
	}
	want, order := map[int]int{}, []int(nil)
	for _, e := range m.entries {
		want[e.key], order = e.value, append(order, e.key)
	}
	m.same("All", fmt.Sprint(maps.Collect(m.c.All())), fmt.Sprint(want))
	if m.exact {
		m.same("the order", fmt.Sprint(cachetest.Keys(m.c)), fmt.Sprint(order))
	}
	m.settle()
	m.same("the values never reported", fmt.Sprint(m.owed), "map[]")
	m.same("Len", m.c.Len(), len(want))
	m.same("Weight", m.c.Weight(), m.weight())
	m.same("Stats", m.c.Stats(), m.stats)
	m.same("LoadStats", m.c.LoadStats(), m.loadStats)
}

// settle matches the callbacks with what the model expects, and counts the evictions.
func (m *model) settle() (evictions int) {
	m.Helper()
	synctest.Wait()
	for _, r := range m.take() {
		if e, ok := m.peek(r.key); !m.exact && r.reason == lru.Overflow && ok && e.value == r.value {
			m.drop(m.index(r.key), lru.Overflow)
		}
		m.same(fmt.Sprint("the reason for value ", r.value), r.reason, m.owed[r.value])
		delete(m.owed, r.value)
		switch r.reason {
		case lru.Overflow:
			evictions++
		case lru.Expired:
			m.stats.Expirations++
		}
	}
	for value, reason := range m.owed {
		m.same(fmt.Sprint("the late report of value ", value), reason, lru.Expired)
	}
	m.same("the weight fits", m.weight() <= m.limit, true)
	m.stats.Evictions += uint64(evictions)
	return evictions
}

// options chooses by the bits of the seed. Seed 0 has them all.
func (m *model) options(seed uint64) []lru.Option[int, int] {
	opts := []lru.Option[int, int]{m.option()}
	var sweeping, preallocated bool
	for i, o := range []struct {
		chosen *bool
		option lru.Option[int, int]
	}{
		{&m.sliding, expiring.Sliding[int, int]()},
		{&m.weighed, concurrent.MaxWeight(modelLimit, modelWeight)},
		{&m.dated, expiring.DeadlineFunc(modelDeadline)},
		{&m.refreshing, expiring.RefreshAfter[int, int](modelRefresh)},
		{&m.timed, concurrent.LoadTimeout[int, int](modelTimeout)},
		{&sweeping, expiring.SweepEvery[int, int](7 * time.Second)},
		{&preallocated, lru.Preallocate[int, int](10)},
	} {
		if *o.chosen = (seed*37)>>i%2 == 0 && (o.chosen != &m.weighed || !under(m.T, "foreignBatch")); *o.chosen {
			opts = append(opts, o.option)
		}
	}
	if m.throttled = m.refreshing && seed%3 == 0; m.throttled {
		opts = append(opts, expiring.RefreshLimit[int, int](1, modelPause))
	}
	return opts
}

func TestEveryOptionAgainstModel(t *testing.T) {
	for _, s := range inners[int, expiring.Entry[int]]() {
		for _, shards := range []int{1, 3} {
			for seed := range uint64(cachetest.Length(6, 128)) {
				t.Run(fmt.Sprint(s.Name, "/", shards, "/", seed), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) {
						m := &model{T: t, Rand: rand.New(rand.NewPCG(seed, 1)), capacity: 12, owed: map[int]lru.Reason{}, limit: modelLimit, pauses: map[int]time.Time{}}
						m.exact = shards == 1 && under(t, "linkedlist", "array", "foreignExact")
						m.c = cachetest.Must(expiring.NewSharded(s.New, m.capacity, shards, modelTTL, m.options(seed)...))
						for range 1500 {
							m.step()
						}
					})
				})
			}
		}
	}
}
