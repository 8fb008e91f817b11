package conformance

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lru/lru"
)

// badCapacitiesAreRefused gives capacities out of range to the constructor and to Resize.
func (s *suite[K, V]) badCapacitiesAreRefused() error {
	for _, capacity := range []int{-1, 0, math.MinInt, lru.MaxCapacity + 1, math.MaxInt} {
		_, newErr := s.newCache(capacity)
		if err := checkCapacityError("New", capacity, newErr); err != nil {
			return err
		}
		c := s.mustNew(4 * s.shards)
		s.addSamples(c, 0, 3)
		evicted, resizeErr := c.Resize(capacity)
		if err := checkCapacityError("Resize", capacity, resizeErr); err != nil {
			return err
		}
		if evicted != 0 || c.Len() != 3 || c.Cap() != 4*s.shards {
			return fmt.Errorf("Resize(%d) failed, and changed the cache", capacity)
		}
	}
	return nil
}

// checkCapacityError checks that err matches lru.ErrCapacity, and that it mentions both the
// bad capacity and the limit.
func checkCapacityError(call string, capacity int, err error) error {
	if !errors.Is(err, lru.ErrCapacity) {
		return fmt.Errorf("%s(%d) returned the error %q, want one that matches lru.ErrCapacity", call, capacity, fmt.Sprint(err))
	}
	for _, n := range []int{capacity, lru.MaxCapacity} {
		if !strings.Contains(err.Error(), strconv.Itoa(n)) {
			return fmt.Errorf("the error of %s(%d) does not mention %d: %w", call, capacity, n, err)
		}
	}
	return nil
}

// removalLeavesNoKey checks that the zeroed memory of a removed entry is not mistaken for the
// zero key. It tries many caches, because such a bug can depend on each one's hash seed.
func (s *suite[K, V]) removalLeavesNoKey() error {
	for range 3000 {
		c := s.mustNew(4)
		s.addSamples(c, 1, 3)
		c.Remove(s.keys[1])
		if c.Contains(s.keys[0]) || c.Contains(s.keys[1]) {
			return errors.New("after a Remove, that key or the zero key is found")
		}
	}
	return nil
}

// signedZerosAreOneKey catches a cache that hashes the bits of a float: those of +0 and -0
// differ, although the numbers are equal.
func (s *suite[K, V]) signedZerosAreOneKey() error {
	minus, ok := specialSample[K](1, negativeZero)
	plus, _ := specialSample[K](1, positiveZero)
	if !ok || minus != plus {
		return nil // K cannot express the case.
	}
	for _, capacity := range []int{8, 1000} {
		c := s.mustNew(capacity)
		c.Add(plus, s.values[1])
		c.Add(minus, s.values[2])
		value, _ := c.Get(plus)
		if c.Len() != 1 || !s.sameValue(value, s.values[2]) {
			return fmt.Errorf("%#v and %#v are kept as different keys", plus, minus)
		}
	}
	return nil
}

// nanKeysAreEvicted catches a cache that evicts by looking up the victim's key. That never
// finds a NaN, so the cache grows without limit.
func (s *suite[K, V]) nanKeysAreEvicted() error {
	key, ok := specialSample[K](1, nan)
	if !ok {
		return nil // K cannot express the case.
	}
	const adds = 50_000
	return retry(func() error {
		reported := 0
		before := liveHeap()
		c := s.mustNew(8, lru.OnEvict(func(K, V, lru.Reason) { reported++ }))
		for range adds {
			c.Add(key, s.values[1])
		}
		_, found := c.Get(key)
		if found || c.Contains(key) || c.Remove(key) {
			return errors.New("a NaN key was found")
		}
		grown := liveHeap() - before
		if grown > heapTolerance || c.Len() > c.MaxLen() {
			return fmt.Errorf("after %d adds of NaN at capacity 8, Len is %d and the heap has grown by %d bytes", adds, c.Len(), grown)
		}
		c.Purge()
		if reported != adds || c.Len() != 0 {
			return fmt.Errorf("after %d adds of NaN and a Purge, %d were reported and Len is %d", adds, reported, c.Len())
		}
		return nil
	})
}

// unhashableKeysPanic checks that every method panics on such a key, as a map does even when
// it is empty, and that the cache is unchanged afterwards.
func (s *suite[K, V]) unhashableKeysPanic() error {
	key, ok := specialSample[K](1, unhashable)
	if !ok {
		return nil // K cannot express the case.
	}
	for _, entries := range []int{0, 4} {
		c := s.mustNew(4 * s.shards)
		s.addSamples(c, 0, entries)
		calls := map[string]func(){
			"Add":      func() { c.Add(key, s.values[1]) },
			"Get":      func() { c.Get(key) },
			"Peek":     func() { c.Peek(key) },
			"Contains": func() { c.Contains(key) },
			"Remove":   func() { c.Remove(key) },
		}
		for name, call := range calls {
			if !panics(call) {
				return fmt.Errorf("%s of an unhashable key did not panic, with %d entries", name, entries)
			}
			err := s.checkConsistent(c)
			if err != nil || c.Len() != entries {
				return errors.Join(fmt.Errorf("%s of an unhashable key changed the cache", name), err)
			}
		}
	}
	return nil
}
