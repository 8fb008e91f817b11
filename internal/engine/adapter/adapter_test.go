package adapter_test

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/adapter"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/store"
)

// value has a serial number, which tells entries apart even if their keys are NaN.
type value struct {
	serial int
	stamp  int64
}

func stampOf(v *value) *int64 { return &v.stamp }

type item = entry.Entry[float64, value]

// sliceCache is a plain exact LRU cache, which stands for a third party's.
type sliceCache struct {
	items    []item // oldest first
	capacity int
	onEvict  func(float64, value, lru.Reason)
	refuses  bool // Add drops new entries without a word, as an admission policy may
}

func (c *sliceCache) index(key float64) int {
	return slices.IndexFunc(c.items, func(it item) bool { return it.Key == key })
}

func (c *sliceCache) removeAt(i int, reason lru.Reason) {
	it := c.items[i]
	c.items = slices.Delete(c.items, i, i+1)
	c.onEvict(it.Key, it.Value, reason)
}

func (c *sliceCache) evictToFit() (evicted int) {
	for len(c.items) > c.capacity {
		c.removeAt(0, lru.Overflow)
		evicted++
	}
	return evicted
}

func (c *sliceCache) Add(key float64, v value) bool {
	if c.refuses {
		return false
	}
	if i := c.index(key); i >= 0 {
		c.removeAt(i, lru.Replaced)
	}
	c.items = append(c.items, item{Key: key, Value: v})
	return c.evictToFit() > 0
}

func (c *sliceCache) Get(key float64) (value, bool) {
	i := c.index(key)
	if i < 0 {
		return value{}, false
	}
	it := c.items[i]
	c.items = append(slices.Delete(c.items, i, i+1), it)
	return it.Value, true
}

func (c *sliceCache) Peek(key float64) (value, bool) {
	if i := c.index(key); i >= 0 {
		return c.items[i].Value, true
	}
	return value{}, false
}

func (c *sliceCache) Remove(key float64) bool {
	i := c.index(key)
	if i >= 0 {
		c.removeAt(i, lru.Removed)
	}
	return i >= 0
}

func (c *sliceCache) Oldest() (float64, value, bool) {
	if len(c.items) == 0 {
		return 0, value{}, false
	}
	return c.items[0].Key, c.items[0].Value, true
}

func (c *sliceCache) RemoveOldest() (float64, value, bool) {
	key, v, ok := c.Oldest()
	if ok {
		c.removeAt(0, lru.Removed)
	}
	return key, v, ok
}

func (c *sliceCache) All() iter.Seq2[float64, value] {
	return func(yield func(float64, value) bool) {
		for _, it := range slices.Clone(c.items) {
			if !yield(it.Key, it.Value) {
				return
			}
		}
	}
}

func (c *sliceCache) Resize(capacity int) (int, error) {
	c.capacity = capacity
	return c.evictToFit(), nil
}

func (c *sliceCache) Purge() {
	for len(c.items) > 0 {
		c.removeAt(0, lru.Removed)
	}
}

func (c *sliceCache) Contains(key float64) bool { return c.index(key) >= 0 }
func (c *sliceCache) Len() int                  { return len(c.items) }
func (c *sliceCache) Cap() int                  { return c.capacity }
func (c *sliceCache) MaxLen() int               { return c.capacity }

// removal is a value that is gone, by its serial number.
type removal struct {
	serial int
	reason lru.Reason
}

// harness is the owner of a Store. It makes each call on the Store, and the matching
// one on a reference cache that has no adapter.
type harness struct {
	t         *testing.T
	store     adapter.Store[float64, value]
	inner     sliceCache
	reference sliceCache
	hasLedger bool

	serialAt   map[uint32]int // what the owner keeps by slot, if there is a ledger
	got, want  []removal
	lastSerial int
}

func newHarness(t *testing.T, stamp func(*value) *int64, weighted bool) *harness {
	h := &harness{t: t, hasLedger: stamp != nil || weighted, serialAt: map[uint32]int{}}
	h.inner = sliceCache{capacity: 8, onEvict: h.store.OnEvict}
	h.reference = sliceCache{capacity: 8, onEvict: func(_ float64, v value, reason lru.Reason) {
		h.want = append(h.want, removal{v.serial, reason})
	}}
	if err := h.store.Init(&h.inner, h, stamp, weighted); err != nil {
		t.Fatal(err)
	}
	return h
}

func (h *harness) Vacated(slot uint32, e *item, reason lru.Reason) {
	h.checkSlot(slot, e)
	delete(h.serialAt, slot)
	h.got = append(h.got, removal{e.Value.serial, reason})
}

func (h *harness) Evicted(_ float64, v value, reason lru.Reason) {
	h.got = append(h.got, removal{v.serial, reason})
}

func (h *harness) NaNsMoved() {}

// checkSlot checks that an entry is in the slot that Put gave it, and has its own stamp.
func (h *harness) checkSlot(slot uint32, e *item) {
	if e.Value.stamp != -int64(e.Value.serial) || h.hasLedger && h.serialAt[slot] != e.Value.serial {
		h.t.Fatalf("slot %d has %+v, and was given to value %d", slot, e.Value, h.serialAt[slot])
	}
}

func (h *harness) put(key float64) {
	h.lastSerial++
	v := value{serial: h.lastSerial, stamp: -int64(h.lastSerial)}
	h.reference.Add(key, v)
	slot, _, effect := h.store.Put(0, key, v)
	if h.hasLedger {
		if old, taken := h.serialAt[slot]; taken {
			h.t.Fatalf("Put gave out slot %d, which has value %d", slot, old)
		}
		h.serialAt[slot] = v.serial
	}
	if effect == store.MaintenanceDue {
		h.store.Maintain()
	}
}

func (h *harness) use(key float64) {
	want, found := h.reference.Get(key)
	slot, e, _ := h.store.Use(0, key)
	if (e != nil) != found || found && e.Value != want {
		h.t.Fatalf("Use(%v) gave %+v, want %+v", key, e, want)
	}
	if found {
		h.checkSlot(slot, e)
	}
}

// drop removes the entry at a position in the order of use, as the engine would: by a
// lookup if its key can be found, and otherwise by its slot in Entries.
func (h *harness) drop(position int) {
	slot, e := h.store.Find(0, h.reference.items[position].Key)
	if e == nil {
		var slots []uint32
		for slot := range h.store.Entries() {
			slots = append(slots, slot)
		}
		slot = slots[position]
	}
	h.reference.removeAt(position, lru.Expired)
	h.store.Drop(slot, lru.Expired)
}

func (h *harness) rebuild(capacity int) {
	_, _ = h.reference.Resize(capacity)
	from, err := h.store.Rebuild(capacity)
	if err != nil {
		h.t.Fatal(err)
	}
	old := maps.Clone(h.serialAt)
	clear(h.serialAt)
	for slot, oldSlot := range from {
		h.serialAt[uint32(slot)] = old[oldSlot]
	}
}

// compare checks the entries, their order and slots, and the removals since the last time.
func (h *harness) compare() {
	var items []item
	for slot, e := range h.store.Entries() {
		h.checkSlot(slot, e)
		items = append(items, *e)
	}
	if fmt.Sprint(items) != fmt.Sprint(h.reference.items) { // As text, a NaN equals itself.
		h.t.Fatalf("the entries are %v, want %v", items, h.reference.items)
	}
	if !slices.Equal(h.got, h.want) {
		h.t.Fatalf("the removals are %v, want %v", h.got, h.want)
	}
	h.got, h.want = nil, nil
	if !h.hasLedger || len(items) == 0 {
		return
	}
	victim := h.store.Victim(math.MaxUint32)
	if len(h.serialAt) != len(items) || h.serialAt[victim] != items[0].Value.serial {
		h.t.Fatalf("the slots are %v and the victim is %d, for the entries %v", h.serialAt, victim, items)
	}
}

func TestStoreAgainstTheCacheAlone(t *testing.T) {
	tests := []struct {
		name     string
		stamp    func(*value) *int64
		weighted bool
	}{
		{name: "no ledger"},
		{name: "ledger by key", weighted: true},
		{name: "ledger by ticket", stamp: stampOf},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 1))
			h := newHarness(t, tt.stamp, tt.weighted)
			for range 3000 {
				key := float64(r.IntN(12))
				if key < 2 {
					key = math.NaN()
				}
				switch n := r.IntN(100); {
				case n < 50:
					h.put(key)
				case n < 80:
					h.use(key)
				case n < 95 && h.reference.Len() > 0:
					h.drop(r.IntN(h.reference.Len()))
				case n < 99:
					h.rebuild(1 + r.IntN(12))
				default:
					h.reference.Purge()
					h.store.TakeAll()
				}
				h.compare()
			}
		})
	}
}

func TestEntryThatTheCacheRefusesGivesUpItsSlot(t *testing.T) {
	h := newHarness(t, stampOf, false)
	h.inner.refuses = true
	h.put(1)
	if want := []removal{{1, adapter.Unreported}}; !slices.Equal(h.got, want) || len(h.serialAt) > 0 {
		t.Errorf("the removals are %v, and the slots %v", h.got, h.serialAt)
	}
}

func TestWeightNeedsAnEmptyExactCache(t *testing.T) {
	inexact := struct{ lru.Cache[float64, value] }{&sliceCache{}}
	filled := &sliceCache{items: make([]item, 1)}
	for _, inner := range []lru.Cache[float64, value]{inexact, filled} {
		var s adapter.Store[float64, value]
		if err := s.Init(inner, nil, nil, true); err == nil {
			t.Errorf("a %T was accepted", inner)
		}
	}
}
