package conformance

import (
	"fmt"
	"slices"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru"
)

// allowedEvictions says what the contract lets a call evict.
type allowedEvictions int

const (
	mayEvictNothing         allowedEvictions = iota
	mayEvictNothingInResize                  // An eviction then breaks the Resize rule.
	mayEvictOldKeys                          // These are the keys that Retention no longer protects.
	mayEvictAnything
)

// verify compares the cache with the model after a call. It takes the entries that the
// call evicted out of the model, and returns their number.
func (m *model[K, V]) verify(allowed allowedEvictions) (evicted int) {
	listed, missing := m.listEntries()
	m.checkEvictions(missing, allowed)
	for _, key := range missing {
		m.expectRemoval(key, lru.Overflow)
	}
	m.checkSizes()
	if m.exact != nil {
		m.checkOrder(listed)
	}
	if m.hasCallback {
		m.checkEvents()
	}
	return len(missing)
}

// listEntries checks each entry that All yields, and returns their keys. It also returns
// the keys of the model that All did not yield, least recently used first.
func (m *model[K, V]) listEntries() (listed, missing []int) {
	seen := make([]bool, len(m.state))
	listed = make([]int, 0, len(m.order))
	for key, value := range m.cache.All() {
		n, isSample := m.keyNumbers[key]
		if !isSample || n >= len(m.state) || !m.state[n].present {
			m.fail(ruleFreshness, "All yields %#v, which should not be in the cache", key)
		}
		if seen[n] {
			m.fail(ruleAll, "All yields %#v twice", key)
		}
		seen[n] = true
		listed = append(listed, n)
		want := m.values[m.state[n].value]
		if !m.sameValue(value, want) {
			m.failOnWrongValue(key, value, want)
		}
	}
	for _, key := range m.order {
		if !seen[key] {
			missing = append(missing, key)
		}
	}
	return listed, missing
}

// failOnWrongValue reports that All yielded a wrong value. It asks Peek, to learn whether
// the bug is only in All.
func (m *model[K, V]) failOnWrongValue(key K, got, want V) {
	peeked, _ := m.cache.Peek(key)
	if m.sameValue(peeked, want) {
		m.fail(ruleAll, "All yields %#v for %#v, but its value is %#v", got, key, want)
	}
	m.fail(ruleFreshness, "the value of %#v is %#v, want %#v", key, got, want)
}

// checkEvictions checks that the cache was allowed to evict the missing keys.
func (m *model[K, V]) checkEvictions(missing []int, allowed allowedEvictions) {
	if len(missing) == 0 {
		return
	}
	// If the most recently used of them could be evicted, so could the others.
	newest := missing[len(missing)-1]
	key := m.keys[newest]
	if m.cache.Contains(key) {
		m.fail(ruleAll, "All omits %#v, which is in the cache", key)
	}
	usedSince := m.keysUsedAfter(newest)
	switch {
	case allowed == mayEvictNothing:
		m.fail(ruleRetention, "%#v was evicted by a call that used no key", key)
	case allowed == mayEvictNothingInResize:
		m.fail(ruleResize, "%#v was evicted, although the cache did not shrink", key)
	case allowed == mayEvictOldKeys && usedSince < m.guaranteed(m.capacity):
		m.fail(ruleRetention, "%#v was evicted, but the number of other keys used after it is only %d", key, usedSince)
	}
	if m.exact != nil {
		excess := max(len(m.order)-m.capacity, 0)
		if want := m.order[:excess]; !slices.Equal(missing, want) {
			m.fail(ruleExactness, "wrong keys evicted (-want +got):\n%s", m.diffKeys(want, missing))
		}
	}
}

// keysUsedAfter returns the number of distinct keys used since the last use of key.
func (m *model[K, V]) keysUsedAfter(key int) (count int) {
	lastUse := m.state[key].lastUse
	for _, other := range m.state {
		if other.lastUse > lastUse {
			count++
		}
	}
	return count
}

// checkSizes checks Len, Cap and MaxLen.
func (m *model[K, V]) checkSizes() {
	length, capacity, maxLen := m.cache.Len(), m.cache.Cap(), m.cache.MaxLen()
	switch {
	case capacity != m.capacity:
		m.fail(ruleCapacity, "Cap is %d, want %d", capacity, m.capacity)
	case length != len(m.order):
		m.fail(ruleBound, "Len is %d, and there are %d entries", length, len(m.order))
	case length > maxLen || maxLen < capacity:
		m.fail(ruleBound, "MaxLen is %d, with Len %d and Cap %d", maxLen, length, capacity)
	case m.exact != nil && maxLen != capacity:
		m.fail(ruleExactness, "MaxLen is %d, and Cap is %d", maxLen, capacity)
	}
}

// checkOrder checks that an exact cache has listed its keys in order of use.
func (m *model[K, V]) checkOrder(listed []int) {
	key, value, found := m.exact.Oldest()
	m.checkOldest("Oldest", key, value, found)
	if slices.Equal(listed, m.order) {
		return
	}
	// Empty the cache, to learn whether its order of eviction is wrong too, or only All.
	broken := ruleAll
	for _, n := range m.order {
		removed, _, _ := m.exact.RemoveOldest()
		if removed != m.keys[n] {
			broken = ruleExactness
		}
	}
	m.fail(broken, "wrong order, oldest first (-want +got):\n%s", m.diffKeys(m.order, listed))
}

// checkEvents checks the callbacks of the current step, which may come in any order.
func (m *model[K, V]) checkEvents() {
	byKeyAndReason := func(a, b event[K, V]) int {
		if a.key != b.key {
			return m.keyNumbers[a.key] - m.keyNumbers[b.key]
		}
		return int(a.reason) - int(b.reason)
	}
	slices.SortFunc(m.gotEvents, byKeyAndReason)
	slices.SortFunc(m.wantEvents, byKeyAndReason)

	sameEvent := func(a, b event[K, V]) bool {
		return a.key == b.key && a.reason == b.reason && m.sameValue(a.value, b.value)
	}
	if slices.EqualFunc(m.gotEvents, m.wantEvents, sameEvent) {
		return
	}
	describe := func(e event[K, V]) string { return fmt.Sprintf("%v %v=%v", e.reason, e.key, e.value) }
	m.fail(ruleCallback, "wrong callbacks (-want +got):\n%s", diff(m.wantEvents, m.gotEvents, describe))
}

// diffKeys returns the differences between two lists of keys.
func (m *model[K, V]) diffKeys(want, got []int) string {
	return diff(want, got, func(key int) string { return fmt.Sprint(m.keys[key]) })
}

// diff returns the differences between two lists. It compares descriptions of their items,
// because go-cmp panics on some types of key and value.
func diff[T any](want, got []T, describe func(T) string) string {
	describeAll := func(items []T) (lines []string) {
		for _, item := range items {
			lines = append(lines, describe(item))
		}
		return lines
	}
	return cmp.Diff(describeAll(want), describeAll(got))
}
