package strategies_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/strategies"
)

// attached drives a strategy through its store, as a wrapper does.
type attached struct {
	store.Strategy[int, int]
	hasher   keyhash.Hasher[int]
	removals int
	slotOf   map[int]uint32 // the slot that each key was last put in
}

func attach(s strategies.Strategy[int, int], capacity int) *attached {
	var registration store.Registration[int, int]
	cachetest.Must(s.New(capacity, registration.Option()))
	a := &attached{Strategy: registration.Strategy, hasher: keyhash.New[int](), slotOf: map[int]uint32{}}
	a.Attach(a.hasher, func(uint32, *entry.Entry[int, int], lru.Reason) { a.removals++ }, new(store.UseBuffer))
	return a
}

func (a *attached) add(key int) {
	slot, _, effect := a.Put(a.hasher.Sum(key), key, key)
	a.slotOf[key] = slot
	if effect == store.MaintenanceDue {
		a.Maintain()
	}
}

func (a *attached) keysBySlot() map[uint32]int {
	keys := map[uint32]int{}
	for slot, e := range a.Entries() {
		keys[slot] = e.Key
	}
	return keys
}

func TestNamesAgree(t *testing.T) {
	var names []string
	for _, s := range strategies.All[int, int]() {
		names = append(names, s.Name)
		if name := attach(s, 1).Name(); name != s.Name {
			t.Errorf("%s is named %q", s.Name, name)
		}
	}
	if !slices.Equal(strategies.Names(), names) {
		t.Errorf("Names returns %v, and All has %v", strategies.Names(), names)
	}
}

func TestGrowKeepsEveryEntryInItsSlot(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		r := rand.New(rand.NewPCG(1, 2))
		a := attach(s, 1)
		for _, capacity := range []int{1, 2, 3, 15, 16, 17, 40, 64, 65, 130, 131, 300, 1000} {
			before := a.keysBySlot()
			if err := a.RaiseCapacity(capacity); err != nil || a.Cap() != capacity {
				t.Fatalf("%s: RaiseCapacity(%d) = %v, and Cap is %d", s.Name, capacity, err, a.Cap())
			}
			if after := a.keysBySlot(); !maps.Equal(before, after) {
				t.Fatalf("%s: RaiseCapacity(%d) changed the slots from %v to %v", s.Name, capacity, before, after)
			}
			// New keys only, so that the storage fills, and then a mix.
			for key := range 3*capacity + r.IntN(capacity) {
				a.add(capacity<<16 + key)
				if _, e := a.Find(a.hasher.Sum(capacity<<16), capacity<<16); e == nil && key < capacity {
					t.Fatalf("%s at %d lost a key after %d others", s.Name, capacity, key)
				}
			}
			for range r.IntN(2 * capacity) {
				a.add(r.IntN(capacity))
			}
			fresh := attach(s, capacity)
			for key := range 3 * capacity {
				fresh.add(key)
			}
			if a.NumSlots() != fresh.NumSlots() {
				t.Fatalf("%s has %d slots after RaiseCapacity(%d), and a new cache %d", s.Name, a.NumSlots(), capacity, fresh.NumSlots())
			}
		}
		if err := a.RaiseCapacity(lru.MaxCapacity + 1); !errors.Is(err, lru.ErrCapacity) || a.Cap() != 1000 {
			t.Errorf("%s: RaiseCapacity past the limit gave %v, and Cap is %d", s.Name, err, a.Cap())
		}
	}
}

func TestRaisingTheCapacityDoesNotAllocate(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		c := cachetest.Must(s.New(1000, lru.OnEvict(func(int, int, lru.Reason) {})))
		a := attach(s, 1000)
		for key := range 2500 {
			c.Add(key, key)
			a.add(key)
		}
		allocs := testing.AllocsPerRun(10, func() {
			cachetest.Must(c.Resize(2 * c.Cap()))
			if err := a.RaiseCapacity(2 * a.Cap()); err != nil {
				t.Fatal(err)
			}
		})
		if allocs != 0 {
			t.Errorf("%s: %v allocations", s.Name, allocs)
		}
	}
}

func TestTakeAllSharesNothingWithTheStore(t *testing.T) {
	for _, s := range strategies.All[int, int]() {
		a := attach(s, 100)
		twin := cachetest.Must(s.New(100))
		for i := range 153 {
			a.add(i % 150)
			twin.Add(i%150, 0)
		}
		// These hits are still in the buffer of linkedlist when TakeAll is called.
		for _, key := range []int{130, 120} {
			a.add(key)
			twin.Add(key, 0)
		}
		removals := a.removals
		taken := a.TakeAll()
		if a.Len() != 0 || a.NumSlots() != 0 || a.Cap() != 100 || a.removals != removals {
			t.Errorf("%s: Len %d, %d slots, Cap %d, %d removals", s.Name, a.Len(), a.NumSlots(), a.Cap(), a.removals-removals)
		}
		for key := range 500 {
			a.add(1000 + key/2)
		}
		var got []int
		for slot, e := range taken {
			got = append(got, e.Key)
			if want := a.slotOf[e.Key]; slot != want {
				t.Errorf("%s: key %d has slot %d, want %d", s.Name, e.Key, slot, want)
			}
		}
		if want := cachetest.Keys(twin); !slices.Equal(got, want) {
			t.Errorf("%s: took %v, want %v", s.Name, got, want)
		}
	}
}
