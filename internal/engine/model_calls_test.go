package engine_test

import (
	"fmt"
	"maps"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// modelKeys is the number of keys that the model's calls choose from.
const modelKeys = 30

// step makes one random call on both the cache and the model.
func (m *model) step() {
	key := m.rand.IntN(modelKeys)
	switch n := m.rand.IntN(100); {
	case n < 25:
		m.add(key)
	case n < 45:
		e, found := m.use(key)
		m.check("Get", resultOf(m.cache.Get(key)), result{e.value, found})
	case n < 50:
		m.getOrAdd(key)
	case n < 58:
		m.update(key)
	case n < 66:
		m.load(key)
	case n < 68:
		m.joinComputeThatGivesUp(key)
	case n < 72:
		m.loadMany(key)
	case n < 78:
		m.inspect(key)
	case n < 80:
		_, found := m.peek(key)
		m.remove(key, lru.Removed)
		m.check("Remove", m.cache.Remove(key), found)
	case n < 83:
		isEven := func(value int) bool { return value%2 == 0 }
		removed := m.removeMatching(lru.Removed, func(e modelEntry) bool { return e.key == key && isEven(e.value) })
		m.check("RemoveIf", m.cache.RemoveIf(key, isEven), removed > 0)
	case n < 95:
		m.sleep(time.Duration(m.rand.IntN(16)) * time.Second / 4)
	default:
		m.changeWholeCache()
		m.checkWholeCache()
	}
	m.checkCallbacks()
	m.checkLoadErrors()
}

// add calls Add, AddWithTTL or AddUntil.
func (m *model) add(key int) {
	e := m.newEntry(key)
	ttl := time.Duration(m.rand.IntN(40)-4) * time.Second
	var evicted bool
	switch m.rand.IntN(5) {
	case 0:
		e = e.withTTL(ttl)
		evicted = m.cache.AddWithTTL(key, e.value, ttl)
	case 1:
		if ttl < 30*time.Second {
			e.deadline = time.Now().Add(ttl)
		}
		evicted = m.cache.AddUntil(key, e.value, e.deadline)
	default:
		e = m.withDefaultDeadline(e)
		evicted = m.cache.Add(key, e.value)
	}
	m.put(e)
	m.check("Add", evicted, m.checkCallbacks() > 0)
}

func (m *model) getOrAdd(key int) {
	e := m.withDefaultDeadline(m.newEntry(key))
	got := resultOf(m.cache.GetOrAdd(key, e.value))
	if old, found := m.use(key); found {
		m.check("GetOrAdd", got, result{old.value, true})
		return
	}
	m.put(e)
	m.check("GetOrAdd", got, result{e.value, false})
}

func (m *model) update(key int) {
	old, found := m.peek(key)
	e := m.withDefaultDeadline(m.newEntry(key))
	store := m.rand.IntN(4) > 0
	got := resultOf(m.cache.Update(key, func(value int, ok bool) (int, bool) {
		m.check("the argument of Update", result{value, ok}, result{old.value, found})
		return e.value, store
	}))

	// A live entry keeps its deadline, unless DeadlineFunc gave the new value one.
	if found && e.ttl > 0 {
		e.deadline = old.deadline
		e.ttl = old.ttl
		e.newTTL = false
		if m.has.sliding {
			e = e.withTTL(e.ttl)
		}
	}
	if store {
		m.put(e)
	}
	current, ok := m.peek(key)
	m.check("Update", got, result{current.value, ok})
}

// inspect makes the calls that do not count as a use.
func (m *model) inspect(key int) {
	e, found := m.peek(key)
	deadline, ok := m.cache.Deadline(key)
	m.check("Deadline finds the key", ok, found)
	m.check("the error of Deadline", deadline.Sub(e.deadline), time.Duration(0))
	m.check("Peek", resultOf(m.cache.Peek(key)), result{e.value, found})
}

// changeWholeCache usually makes one of the calls that visit every shard.
func (m *model) changeWholeCache() {
	switch m.rand.IntN(12) {
	case 0:
		m.removeMatching(lru.Removed, func(modelEntry) bool { return true })
		m.cache.Purge()
	case 1, 2:
		m.capacity = []int{4, 9, 20, 500, lru.MaxCapacity}[m.rand.IntN(5)]
		m.evictToFit()
		evicted := cachetest.Must(m.cache.Resize(m.capacity))
		m.check("Resize", evicted, m.checkCallbacks())
	case 3:
		removed := m.removeMatching(lru.Removed, func(e modelEntry) bool { return e.value%3 == 0 })
		m.check("RemoveFunc", m.cache.RemoveFunc(func(_, value int) bool { return value%3 == 0 }), removed)
	case 4:
		m.cache.RemoveExpired()
	case 5:
		removed := m.removeMatching(lru.Removed, func(e modelEntry) bool { return e.key%3 == 0 })
		m.check("RemoveKeysFunc", m.cache.RemoveKeysFunc(func(key int) bool { return key%3 == 0 }), removed)
	case 6, 7:
		m.setMaxWeight([]int64{0, 7, 25, modelMaxWeight}[m.rand.IntN(4)])
	}
}

func (m *model) setMaxWeight(limit int64) {
	valid := m.has.maxWeight && limit > 0
	err := m.cache.SetMaxWeight(limit)
	m.check("SetMaxWeight succeeds", err == nil, valid)
	if !valid {
		return
	}
	m.maxWeight = limit
	m.evictToFit()
	m.check("MaxWeight", m.cache.MaxWeight(), limit)
	m.checkCallbacks()
}

// checkWholeCache compares the entries and all counters.
func (m *model) checkWholeCache() {
	want := map[int]int{}
	var order []int
	for _, e := range m.entries {
		want[e.key] = e.value
		order = append(order, e.key)
	}
	m.check("All", fmt.Sprint(maps.Collect(m.cache.All())), fmt.Sprint(want))
	if m.exact {
		m.check("the order", fmt.Sprint(cachetest.Keys(m.cache)), fmt.Sprint(order))
	}

	// All has swept every expired entry, so no callback can still be due.
	m.checkCallbacks()
	m.check("the values never reported", fmt.Sprint(m.unreported), "map[]")
	m.check("Len", m.cache.Len(), len(want))
	m.check("Weight", m.cache.Weight(), m.weight())
	m.check("Stats", m.cache.Stats(), m.stats)
	if requests := m.stats.Hits + m.stats.Misses; requests > 0 {
		m.check("HitRatio", m.cache.Stats().HitRatio(), float64(m.stats.Hits)/float64(requests))
	}
	m.check("LoadStats", m.cache.LoadStats(), m.loadStats)
}
