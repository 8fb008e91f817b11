package conformance

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lru/lru"
)

// model follows one cache through a script. The contract leaves a cache some
// choice of what to evict, so the model does not predict that. After each call
// it looks at what has gone, and asks whether the contract allowed it.
//
// This file makes the calls, and audit.go looks at the cache after each.
type model[K comparable, V any] struct {
	*suite[K, V]
	cache    lru.Cache[K, V]
	exact    lru.Exact[K, V] // the same cache, or nil
	capacity int

	live    map[int]int // the value of each key that should be there
	lastUse map[int]int // the step of each key's last use, even if it has left
	step    int

	listening bool
	got, want []event[K, V] // the callbacks of the current step
}

type event[K comparable, V any] struct {
	key    K
	value  V
	reason lru.Reason
}

// violation is a broken rule. The model panics with it, and run recovers it.
type violation struct {
	rule   ruleName
	step   int // how many ops had begun
	detail string
}

func (m *model[K, V]) fail(r ruleName, format string, args ...any) {
	panic(&violation{r, m.step, fmt.Sprintf(format, args...)})
}

// run plays a script, and returns the first violation or nil.
func (s *suite[K, V]) run(sc script) (broken *violation) {
	m := &model[K, V]{suite: s, capacity: sc.capacity, live: map[int]int{}, lastUse: map[int]int{}, listening: sc.callback}
	blame := capRange
	defer func() {
		if p := recover(); p != nil {
			var ok bool
			if broken, ok = p.(*violation); !ok {
				broken = &violation{blame, m.step, fmt.Sprint("panic: ", p)}
			}
		}
	}()
	var opts []lru.Option[K, V]
	if sc.callback {
		opts = append(opts, lru.OnEvict(func(key K, value V, reason lru.Reason) {
			m.got = append(m.got, event[K, V]{key, value, reason})
		}))
	}
	m.cache = s.cache(sc.capacity, opts...)
	m.exact, _ = m.cache.(lru.Exact[K, V])
	m.audit(allowNone)
	for _, o := range sc.ops {
		if blame = freshness; o.method == resize {
			blame = resizing
		}
		m.step++
		m.got, m.want = m.got[:0], m.want[:0]
		m.do(o)
	}
	return nil
}

func (m *model[K, V]) do(o op) {
	switch o.method {
	case add:
		m.add(o.key, o.value)
	case get:
		m.get(o.key)
	case peek:
		value, ok := m.cache.Peek(m.twins[o.key])
		m.checkRead("Peek", o.key, value, ok)
		m.audit(allowNone)
	case contains:
		m.checkFound("Contains", o.key, m.cache.Contains(m.twins[o.key]))
		m.audit(allowNone)
	case remove:
		m.checkFound("Remove", o.key, m.cache.Remove(m.twins[o.key]))
		m.leave(o.key, lru.Removed)
		m.audit(allowNone)
	case removeOldest:
		m.removeOldest()
	case resize:
		m.resize(o.key)
	case purge:
		m.cache.Purge()
		for key := range m.live {
			m.leave(key, lru.Removed)
		}
		m.audit(allowNone)
	}
}

func (m *model[K, V]) add(key, value int) {
	evicted := m.cache.Add(m.keys[key], m.values[value])
	m.leave(key, lru.Replaced)
	m.live[key], m.lastUse[key] = value, m.step
	if gone := m.audit(allowOld); evicted != (gone > 0) {
		m.fail(addResult, "Add returned %t, and evicted %d entries", evicted, gone)
	}
}

func (m *model[K, V]) get(key int) {
	value, ok := m.cache.Get(m.twins[key])
	m.checkRead("Get", key, value, ok)
	if !ok {
		m.audit(allowNone)
		return
	}
	m.lastUse[key] = m.step
	m.audit(allowOld)
}

func (m *model[K, V]) removeOldest() {
	if m.exact == nil {
		return
	}
	key, value, ok := m.exact.RemoveOldest()
	m.checkOldest("RemoveOldest", key, value, ok)
	if ok {
		m.leave(m.number[key], lru.Removed)
	}
	m.audit(allowNone)
}

func (m *model[K, V]) resize(capacity int) {
	evicted, err := m.cache.Resize(capacity)
	allowed, least := allowNoneInResize, len(m.live)
	switch {
	case capacity < m.shards && errors.Is(err, lru.ErrCapacity):
	case capacity < 1:
		m.fail(capRange, "Resize(%d) returned the error %v", capacity, err)
	case err != nil:
		m.fail(resizing, "Resize(%d) failed: %v", capacity, err)
	case capacity > m.capacity:
		m.capacity = capacity
	default:
		allowed, least, m.capacity = allowAny, min(least, m.share(capacity)), capacity
	}
	if gone := m.audit(allowed); gone != evicted {
		m.fail(resizing, "Resize returned %d, and evicted %d entries", evicted, gone)
	}
	if len(m.live) < least {
		m.fail(resizing, "Resize kept %d entries, want at least %d", len(m.live), least)
	}
}

// leave takes key out of the model if it is there, and expects its callback.
func (m *model[K, V]) leave(key int, reason lru.Reason) {
	if value, ok := m.live[key]; ok {
		m.want = append(m.want, event[K, V]{m.keys[key], m.values[value], reason})
		delete(m.live, key)
	}
}

func (m *model[K, V]) checkFound(call string, key int, found bool) {
	switch _, want := m.live[key]; {
	case found && !want:
		m.fail(freshness, "%s found %#v, which is not in the cache", call, m.keys[key])
	case want && !found:
		m.fail(retention, "%s missed %#v, which All has just yielded", call, m.keys[key])
	}
}

// checkRead wants the zero value, sample 0, from a miss.
func (m *model[K, V]) checkRead(call string, key int, value V, found bool) {
	m.checkFound(call, key, found)
	if want := m.values[m.live[key]]; !m.same(value, want) {
		m.fail(freshness, "%s gave %#v for %#v, want %#v", call, value, m.keys[key], want)
	}
}

func (m *model[K, V]) checkOldest(call string, key K, value V, ok bool) {
	oldest, oldestUse := 0, m.step+1
	for key := range m.live {
		if use := m.lastUse[key]; use < oldestUse {
			oldest, oldestUse = key, use
		}
	}
	wantKey, wantValue, wantOK := m.keys[oldest], m.values[m.live[oldest]], len(m.live) > 0
	if key != wantKey || !m.same(value, wantValue) || ok != wantOK {
		m.fail(exactness, "%s gave %#v, %#v, %t, want %#v, %#v, %t", call, key, value, ok, wantKey, wantValue, wantOK)
	}
}

func (m *model[K, V]) byLastUse(a, b int) int { return cmp.Compare(m.lastUse[a], m.lastUse[b]) }

func (m *model[K, V]) oldestFirst() []int { return slices.SortedFunc(maps.Keys(m.live), m.byLastUse) }
