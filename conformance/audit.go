package conformance

import (
	"fmt"
	"slices"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru"
)

// allowance is what a call may evict.
type allowance int

const (
	allowNone         allowance = iota
	allowNoneInResize           // the same, under another rule
	allowOld                    // keys that retention no longer covers
	allowAny
)

// audit compares the cache with the model after a call. It takes the evicted
// entries out of the model, and returns their number.
func (m *model[K, V]) audit(allowed allowance) (evicted int) {
	listed, gone := m.list()
	m.checkVictims(gone, allowed)
	for _, key := range gone {
		m.leave(key, lru.Overflow)
	}
	m.checkSizes()
	if m.exact != nil {
		m.checkOrder(listed)
	}
	if m.listening {
		m.checkEvents()
	}
	return len(gone)
}

// list returns the keys that All yields, and those of the model that it lacks.
func (m *model[K, V]) list() (listed, gone []int) {
	var seen [sampleCount]bool
	listed = make([]int, 0, len(m.live))
	for key, value := range m.cache.All() {
		n, known := m.number[key]
		want, live := m.live[n]
		if !known || !live {
			m.fail(freshness, "All yields %#v, which should not be in the cache", key)
		}
		if seen[n] {
			m.fail(iteration, "All yields %#v twice", key)
		}
		seen[n], listed = true, append(listed, n)
		if !m.same(value, m.values[want]) {
			m.failOnValue(key, value, m.values[want])
		}
	}
	if len(listed) < len(m.live) {
		for key := range m.live {
			if !seen[key] {
				gone = append(gone, key)
			}
		}
		slices.SortFunc(gone, m.byLastUse)
	}
	return listed, gone
}

// failOnValue tells an old value left beside the new one from a wrong value.
func (m *model[K, V]) failOnValue(key K, got, want V) {
	if peeked, _ := m.cache.Peek(key); m.same(peeked, want) {
		m.fail(iteration, "All yields %#v for %#v, but its value is %#v", got, key, want)
	}
	m.fail(freshness, "the value of %#v is %#v, want %#v", key, got, want)
}

func (m *model[K, V]) checkVictims(gone []int, allowed allowance) {
	if len(gone) == 0 {
		return
	}
	newest := gone[len(gone)-1]
	key := m.keys[newest]
	if m.cache.Contains(key) {
		m.fail(iteration, "All leaves out %#v, which is in the cache", key)
	}
	usedSince := 0
	for _, use := range m.lastUse {
		if use > m.lastUse[newest] {
			usedSince++
		}
	}
	switch {
	case allowed == allowNone:
		m.fail(retention, "%#v has gone, in a call that used no key", key)
	case allowed == allowNoneInResize:
		m.fail(resizing, "%#v has gone, although the cache did not shrink", key)
	case allowed == allowOld && usedSince < m.share(m.capacity):
		m.fail(retention, "%#v has gone, and the count of other keys used after it is only %d", key, usedSince)
	}
	if m.exact != nil {
		order := m.oldestFirst()
		if want := order[:max(len(order)-m.capacity, 0)]; !slices.Equal(gone, want) {
			m.fail(exactness, "wrong victims (-want +got):\n%s", m.diffKeys(want, gone))
		}
	}
}

func (m *model[K, V]) checkSizes() {
	switch length, capacity, most := m.cache.Len(), m.cache.Cap(), m.cache.MaxLen(); {
	case capacity != m.capacity:
		m.fail(capRange, "Cap is %d, want %d", capacity, m.capacity)
	case length != len(m.live):
		m.fail(bound, "Len is %d, and there are %d entries", length, len(m.live))
	case length > most || most < capacity:
		m.fail(bound, "MaxLen is %d, with Len %d and Cap %d", most, length, capacity)
	case m.exact != nil && most != capacity:
		m.fail(exactness, "MaxLen is %d, and Cap is %d", most, capacity)
	}
}

func (m *model[K, V]) checkOrder(listed []int) {
	key, value, ok := m.exact.Oldest()
	m.checkOldest("Oldest", key, value, ok)
	if slices.IsSortedFunc(listed, m.byLastUse) {
		return
	}
	// Empty the cache, to learn whether its order is wrong or only that of All.
	want, blame := m.oldestFirst(), iteration
	for _, n := range want {
		if key, _, _ := m.exact.RemoveOldest(); key != m.keys[n] {
			blame = exactness
		}
	}
	m.fail(blame, "wrong order, oldest first (-want +got):\n%s", m.diffKeys(want, listed))
}

// checkEvents takes the callbacks of one call in any order.
func (m *model[K, V]) checkEvents() {
	order := func(a, b event[K, V]) int {
		return (m.number[a.key]-m.number[b.key])*8 + int(a.reason) - int(b.reason)
	}
	slices.SortFunc(m.got, order)
	slices.SortFunc(m.want, order)
	if slices.EqualFunc(m.got, m.want, func(a, b event[K, V]) bool { return order(a, b) == 0 && m.same(a.value, b.value) }) {
		return
	}
	m.fail(callback, "wrong callbacks (-want +got):\n%s", diff(m.want, m.got, func(e event[K, V]) string {
		return fmt.Sprintf("%v %v=%v", e.reason, e.key, e.value)
	}))
}

func (m *model[K, V]) diffKeys(want, got []int) string {
	return diff(want, got, func(key int) string { return fmt.Sprint(m.keys[key]) })
}

// diff compares descriptions, since go-cmp refuses some types of key and value.
func diff[T any](want, got []T, describe func(T) string) string {
	all := func(items []T) (lines []string) {
		for _, item := range items {
			lines = append(lines, describe(item))
		}
		return lines
	}
	return cmp.Diff(all(want), all(got))
}
