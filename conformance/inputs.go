package conformance

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lru/lru"
)

func (s *suite[K, V]) badCapacities() error {
	for _, capacity := range []int{-1, 0, math.MinInt, lru.MaxCapacity + 1, math.MaxInt} {
		_, newErr := s.newCache(capacity)
		if err := namesCapacity("New", capacity, newErr); err != nil {
			return err
		}
		c := s.cache(4 * s.shards)
		s.fill(c, 0, 3)
		evicted, resizeErr := c.Resize(capacity)
		if err := namesCapacity("Resize", capacity, resizeErr); err != nil {
			return err
		}
		if evicted != 0 || c.Len() != 3 || c.Cap() != 4*s.shards {
			return fmt.Errorf("Resize(%d) failed, and changed the cache", capacity)
		}
	}
	return nil
}

func namesCapacity(call string, capacity int, err error) error {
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

// freeSlotsHoldNoKey takes many caches, since whether a cleared slot passes for
// the zero key can depend on each one's hash seed.
func (s *suite[K, V]) freeSlotsHoldNoKey() error {
	for range 3000 {
		c := s.cache(4)
		s.fill(c, 1, 3)
		if c.Remove(s.keys[1]); c.Contains(s.keys[0]) || c.Contains(s.keys[1]) {
			return errors.New("after a Remove, that key or the zero key is found")
		}
	}
	return nil
}

func (s *suite[K, V]) signedZeros() error {
	minus, ok := special[K](1, negativeZero)
	plus, _ := special[K](1, positiveZero)
	if !ok || minus != plus {
		return nil
	}
	for _, capacity := range []int{8, 1000} {
		c := s.cache(capacity)
		c.Add(plus, s.values[1])
		c.Add(minus, s.values[2])
		if value, _ := c.Get(plus); c.Len() != 1 || !s.same(value, s.values[2]) {
			return fmt.Errorf("%#v and %#v are kept as different keys", plus, minus)
		}
	}
	return nil
}

func (s *suite[K, V]) nanKeys() error {
	key, ok := special[K](1, nan)
	if !ok {
		return nil
	}
	const adds = 50_000
	return retry(func() error {
		reported := 0
		before := liveHeap()
		c := s.cache(8, lru.OnEvict(func(K, V, lru.Reason) { reported++ }))
		for range adds {
			c.Add(key, s.values[1])
		}
		if _, found := c.Get(key); found || c.Contains(key) || c.Remove(key) {
			return errors.New("a NaN key was found")
		}
		if grown := liveHeap() - before; grown > slack || c.Len() > c.MaxLen() {
			return fmt.Errorf("after %d adds of NaN at capacity 8, Len is %d and the heap has grown by %d bytes", adds, c.Len(), grown)
		}
		if c.Purge(); reported != adds || c.Len() != 0 {
			return fmt.Errorf("after %d adds of NaN and a Purge, %d were reported and Len is %d", adds, reported, c.Len())
		}
		return nil
	})
}

func (s *suite[K, V]) unhashableKeys() error {
	key, ok := special[K](1, unhashable)
	if !ok {
		return nil
	}
	for _, entries := range []int{0, 4} {
		c := s.cache(4 * s.shards)
		s.fill(c, 0, entries)
		for name, call := range map[string]func(){
			"Add":      func() { c.Add(key, s.values[1]) },
			"Get":      func() { c.Get(key) },
			"Peek":     func() { c.Peek(key) },
			"Contains": func() { c.Contains(key) },
			"Remove":   func() { c.Remove(key) },
		} {
			if !panics(call) {
				return fmt.Errorf("%s of an unhashable key did not panic, with %d entries", name, entries)
			}
			if err := s.consistent(c); err != nil || c.Len() != entries {
				return errors.Join(fmt.Errorf("%s of an unhashable key changed the cache", name), err)
			}
		}
	}
	return nil
}
