package conformance

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lru/lru"
)

// model runs a script on one cache, and tracks what that cache should hold.
//
// The contract gives a cache some choice of what to evict, so the model does not predict
// evictions. After each call it finds out which entries are missing, and checks that the
// contract allowed the cache to evict them.
//
// This file makes the calls, and verify.go examines the cache after each. Keys and values
// are sample numbers, except where they have type K or V.
type model[K comparable, V any] struct {
	*suite[K, V]
	cache    lru.Cache[K, V]
	exact    lru.Exact[K, V] // the same cache, or nil if it is not exact
	capacity int

	// step is the number of operations that have begun.
	step int
	// state has an element for every key of the script.
	state []keyState
	// order holds the keys that should be in the cache, least recently used first.
	order []int

	// If the cache has a callback, gotEvents are its calls during the current step, and
	// wantEvents are those that the model expects.
	hasCallback           bool
	gotEvents, wantEvents []event[K, V]
}

// keyState is what the model knows about one key.
type keyState struct {
	present bool
	// value is 0 while the key is absent. Sample 0 is the zero value, which is what a
	// miss must return.
	value int
	// lastUse is the step that last used the key. It is kept after the key is evicted,
	// because that use still counts towards the retention of older keys.
	lastUse int
}

// event is one call of the eviction callback.
type event[K comparable, V any] struct {
	key    K
	value  V
	reason lru.Reason
}

// violation describes a broken rule. The model panics with one, and run recovers it.
type violation struct {
	rule   ruleName
	step   int
	detail string
}

// fail ends the script with a violation of rule.
func (m *model[K, V]) fail(rule ruleName, format string, args ...any) {
	panic(&violation{rule, m.step, fmt.Sprintf(format, args...)})
}

// run runs a script on a new cache, and returns the first violation, or nil.
func (s *suite[K, V]) run(sc script) (broken *violation) {
	m := &model[K, V]{
		suite:       s,
		capacity:    sc.capacity,
		state:       make([]keyState, sc.maxKey()+1),
		hasCallback: sc.hasCallback,
	}

	// If the cache itself panics, that is reported under Capacity for the constructor, under
	// Resize for Resize, and under Freshness for any other call.
	ruleForPanic := ruleCapacity
	defer func() {
		switch p := recover().(type) {
		case nil:
		case *violation:
			broken = p
		default:
			broken = &violation{ruleForPanic, m.step, fmt.Sprint("panic: ", p)}
		}
	}()

	var opts []lru.Option[K, V]
	if sc.hasCallback {
		opts = append(opts, lru.OnEvict(func(key K, value V, reason lru.Reason) {
			m.gotEvents = append(m.gotEvents, event[K, V]{key, value, reason})
		}))
	}
	m.cache = s.mustNew(sc.capacity, opts...)
	m.exact, _ = m.cache.(lru.Exact[K, V])
	m.verify(mayEvictNothing)

	for _, o := range sc.ops {
		ruleForPanic = ruleFreshness
		if o.method == resize {
			ruleForPanic = ruleResize
		}
		m.step++
		m.gotEvents = m.gotEvents[:0]
		m.wantEvents = m.wantEvents[:0]
		m.do(o)
	}
	return nil
}

// do makes one call on the cache, updates the model, and compares the two.
func (m *model[K, V]) do(o op) {
	switch o.method {
	case add:
		m.add(o.key, o.value)
	case get:
		m.get(o.key)
	case peek:
		value, found := m.cache.Peek(m.keyCopies[o.key])
		m.checkRead("Peek", o.key, value, found)
		m.verify(mayEvictNothing)
	case contains:
		found := m.cache.Contains(m.keyCopies[o.key])
		m.checkFound("Contains", o.key, found)
		m.verify(mayEvictNothing)
	case remove:
		found := m.cache.Remove(m.keyCopies[o.key])
		m.checkFound("Remove", o.key, found)
		m.expectRemoval(o.key, lru.Removed)
		m.verify(mayEvictNothing)
	case removeOldest:
		m.removeOldest()
	case resize:
		m.resize(o.key)
	case purge:
		m.cache.Purge()
		for len(m.order) > 0 {
			m.expectRemoval(m.order[0], lru.Removed)
		}
		m.verify(mayEvictNothing)
	}
}

func (m *model[K, V]) add(key, value int) {
	reported := m.cache.Add(m.keys[key], m.values[value])
	m.expectRemoval(key, lru.Replaced)
	m.recordUse(key, value)
	evicted := m.verify(mayEvictOldKeys)
	if reported != (evicted > 0) {
		m.fail(ruleAdd, "Add returned %t, and evicted %d entries", reported, evicted)
	}
}

func (m *model[K, V]) get(key int) {
	value, found := m.cache.Get(m.keyCopies[key])
	m.checkRead("Get", key, value, found)
	if !found {
		m.verify(mayEvictNothing)
		return
	}
	m.recordUse(key, m.state[key].value)
	m.verify(mayEvictOldKeys)
}

func (m *model[K, V]) removeOldest() {
	if m.exact == nil {
		return
	}
	key, value, found := m.exact.RemoveOldest()
	m.checkOldest("RemoveOldest", key, value, found)
	if found {
		m.expectRemoval(m.order[0], lru.Removed)
	}
	m.verify(mayEvictNothing)
}

func (m *model[K, V]) resize(capacity int) {
	reported, err := m.cache.Resize(capacity)
	allowed := mayEvictNothingInResize
	minKept := len(m.order)
	switch {
	case capacity < m.shards && errors.Is(err, lru.ErrCapacity):
		// The cache was right to refuse, and must be unchanged.
	case capacity < 1:
		m.fail(ruleCapacity, "Resize(%d) returned the error %v", capacity, err)
	case err != nil:
		m.fail(ruleResize, "Resize(%d) failed: %v", capacity, err)
	case capacity > m.capacity:
		m.capacity = capacity
	case capacity == m.capacity:
		allowed = mayEvictOldKeys
		minKept = min(minKept, m.guaranteed(capacity))
	default:
		m.capacity = capacity
		allowed = mayEvictAnything
		minKept = min(minKept, m.guaranteed(capacity))
	}
	evicted := m.verify(allowed)
	if evicted != reported {
		m.fail(ruleResize, "Resize returned %d, and evicted %d entries", reported, evicted)
	}
	if len(m.order) < minKept {
		m.fail(ruleResize, "Resize kept %d entries, want at least %d", len(m.order), minKept)
	}
}

// recordUse makes key the most recently used in the model, with the given value.
func (m *model[K, V]) recordUse(key, value int) {
	m.order = append(without(m.order, key), key)
	m.state[key] = keyState{present: true, value: value, lastUse: m.step}
}

// expectRemoval takes key out of the model if it is there, and expects its callback.
func (m *model[K, V]) expectRemoval(key int, reason lru.Reason) {
	state := &m.state[key]
	if !state.present {
		return
	}
	m.wantEvents = append(m.wantEvents, event[K, V]{m.keys[key], m.values[state.value], reason})
	m.order = without(m.order, key)
	*state = keyState{lastUse: state.lastUse}
}

// without deletes key from keys if it is there, and returns the result.
func without(keys []int, key int) []int {
	if i := slices.Index(keys, key); i >= 0 {
		return slices.Delete(keys, i, i+1)
	}
	return keys
}

// checkFound checks whether the named call was right to find key, or to miss it.
func (m *model[K, V]) checkFound(call string, key int, found bool) {
	present := m.state[key].present
	if found && !present {
		m.fail(ruleFreshness, "%s found %#v, which is not in the cache", call, m.keys[key])
	}
	if present && !found {
		m.fail(ruleRetention, "%s missed %#v, which All has just yielded", call, m.keys[key])
	}
}

// checkRead checks both results of a Get or a Peek.
func (m *model[K, V]) checkRead(call string, key int, value V, found bool) {
	m.checkFound(call, key, found)
	want := m.values[m.state[key].value]
	if !m.sameValue(value, want) {
		m.fail(ruleFreshness, "%s returned %#v for %#v, want %#v", call, value, m.keys[key], want)
	}
}

// checkOldest checks the results of an Oldest or a RemoveOldest.
func (m *model[K, V]) checkOldest(call string, key K, value V, found bool) {
	var wantKey K
	var wantValue V
	wantFound := len(m.order) > 0
	if wantFound {
		oldest := m.order[0]
		wantKey, wantValue = m.keys[oldest], m.values[m.state[oldest].value]
	}
	if key != wantKey || !m.sameValue(value, wantValue) || found != wantFound {
		m.fail(ruleExactness, "%s returned %#v, %#v, %t, want %#v, %#v, %t", call, key, value, found, wantKey, wantValue, wantFound)
	}
}
