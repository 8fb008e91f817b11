package engine

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/evict"
)

// flight is the part of a load that is for one key. Every kind of load follows one
// protocol. They differ only in how many flights they have, and in who runs them:
//
//	GetOrCompute    one       the caller
//	GetOrLoad       one       a goroutine, and the caller waits
//	GetOrLoadMany   several   the same
//	a refresh       either    a goroutine, and nobody waits
//
// All steps but run take the lock of the key's shard.
//
//	begin   A caller who misses, and can join no flight, files a new one.
//	join    Later callers find it there, and wait until it has landed.
//	        A write or a removal of the key takes it out of the file.
//	run     The loader is called.
//	land    If the flight is still filed, its value is stored, and it goes with all
//	        older flights of the key. So a caller finds the flight or the value.
//	leave   A caller stops waiting. The last to give up cancels the load. Its flights
//	        stay filed, and may still land, but cannot be joined.
//
// Callbacks run only while their caller has no flight that is yet to run or to
// land, and those who joined do not wait for them. So a callback may wait for any key.
type flight[K comparable, V any] struct {
	_     [0]func() // so that no == is compiled for it
	load  *load
	shard *shard[K, V]
	hash  uint32
	first bool // of its load, which its shard counts
	key   K

	// Written by run, and final once the flight has landed.
	value V
	item  item
	found bool

	// Guarded by the lock of the shard.
	next *flight[K, V] // in its bucket
	crew crew
}

// crew is the callers who wait for a flight.
type crew struct {
	landed   chan struct{} // made by the first to join
	waiters  int32
	received bool // one of them has the value
	unstored bool // a newer fact kept the value out; final once the flight has landed
	forsaken bool // all who joined gave up on an unattended load
	replaced bool // it is a forsaken refresh, and has let go of its load
}

func (c *crew) joinable(l *load) bool { return !c.forsaken && l.wanted() }

func (c *crew) join(l *load) (joined bool) {
	if c.forsaken || !l.hold() {
		return false
	}
	if c.waiters++; c.landed == nil {
		c.landed = make(chan struct{})
	}
	return true
}

// orphaned reports whether the value is not stored, and no caller has or will get it.
func (c *crew) orphaned() bool { return c.unstored && c.waiters == 0 && !c.received }

// begin files f as a flight of l. It needs the lock.
func (s *shard[K, V]) begin(f *flight[K, V], l *load, first bool, hash uint32, key K) {
	if s.flights.any() {
		if old := s.flights.newest(hash, key); old != nil && old.crew.forsaken && old.load.refresh && !old.crew.replaced {
			old.crew.replaced = true
			old.load.letGo()
		}
	}
	if f.load, f.shard, f.hash, f.key, f.first = l, s, hash, key, first; first {
		s.core.loads++
		s.core.running++
	}
	s.flights.file(f)
}

// join returns the flight of key that the caller now waits for, or nil. It needs the lock.
func (s *shard[K, V]) join(hash uint32, key K) *flight[K, V] {
	if f := s.flights.newest(hash, key); f != nil && f.crew.join(f.load) {
		return f
	}
	return nil
}

// fill gives a flight the value that the loader found.
func (f *flight[K, V]) fill(value V) {
	f.value, f.found = value, true
	if c := f.shard.cache; c.weigh != nil || c.deadlineOf != nil {
		c.appraise(f.key, value, &f.item)
	}
}

func (c *Cache[K, V]) landAll(flights []*flight[K, V]) {
	var left []leaver[K, V]
	defer func() { c.report(left) }()
	evict.Times(len(flights), func(i int) { flights[i].land(&left) }) // a foreign store may panic
}

func (f *flight[K, V]) land(left *[]leaver[K, V]) {
	s, l := f.shard, f.load
	s.core.lock()
	defer s.release(left)
	if f.first {
		s.core.running--
	}
	loaded := f.found && !l.failed
	gone := !f.found && !l.failed && l.err != nil // which is ErrNotFound
	filed := s.flights.unfile(f, loaded || gone)
	if f.crew.unstored = loaded && !filed; f.crew.landed != nil {
		close(f.crew.landed)
	}
	switch {
	case loaded && filed:
		s.core.tick()
		s.put(f.hash, f.key, f.value, &f.item)
	case gone && filed:
		s.remove(f.hash, f.key)
	case f.crew.orphaned():
		s.note(f.key, f.value, lru.Replaced)
	}
}

// leave ends the wait of a caller, who has received the value or not.
func (f *flight[K, V]) leave(received bool, left *[]leaver[K, V]) {
	if received && !f.crew.unstored {
		return // nobody looks at the crew again
	}
	unattended := f.load.unattended()
	f.load.letGo()
	s, c := f.shard, &f.crew
	s.core.lock()
	defer s.release(left)
	c.waiters--
	c.received = c.received || received
	c.forsaken = c.forsaken || unattended && c.waiters == 0
	if c.orphaned() {
		s.note(f.key, f.value, lru.Replaced)
	}
}
