// Package engine is the cache under packages concurrent and expiring, whose
// comments say what each method promises.
//
// A key's hash chooses a shard. A shard is a lock round a [store.Store], with the
// counters, timers, weights and loads of its keys. Every call has one shape:
//
//	s, hash := c.lock(key)   core.go; readers.go has the way round the lock
//	s.use, s.find or s.put   calls.go
//	s.leave                  shard.go: for each value that leaves, under the lock
//	s.unlock                 and then the callbacks for those values
//
// Each option has a file of its own, and costs one test where it is not used.
//
// Generic code is compiled again for each of a user's types, so there are two layers:
//
//	                  with keys and values   without
//	the whole cache   Cache                  Whole
//	a part of it      shard                  core
//	a loader's call   flight                 load
//
// The plain types are named fields of the generic ones. Embedding them would have
// each of their methods compiled again too.
package engine

import (
	"errors"
	"reflect"
	"sync"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/store"
)

// Cache spreads keys over shards. Its fields do not change after [New].
type Cache[K comparable, V any] struct {
	shards []*shard[K, V] // never empty
	hasher keyhash.Hasher[K]

	// Each of these may be nil.
	onEvict    func(K, V, lru.Reason)
	weigh      func(K, V) int
	deadlineOf func(K, V) time.Time
	stamp      func(*V) *int64

	// Of *single[K, V]. It is a pointer since the runtime holds on to a pool for a while.
	spare *sync.Pool

	// Whole has the methods that need no key or value.
	Whole Whole
}

// Config describes a cache.
type Config[K comparable, V any] struct {
	// Capacity is that of all shards. Zero Shards means a number that suits the machine.
	Capacity, Shards int
	OnEvict          func(K, V, lru.Reason)
	Options          option.Typed[K, V]

	// Stamp makes it a cache with expiry. It returns where in a value the engine
	// may keep the deadline.
	Stamp func(*V) *int64
	TTL   time.Duration
}

var errNilConstructor = errors.New("lru: the constructor is nil")

// New returns a cache whose shards are made by newCache. The options must have
// been checked.
func New[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), config *Config[K, V]) (*Cache[K, V], error) {
	shards, err := countShards(config.Capacity, config.Shards)
	if err != nil {
		return nil, err
	}
	if newCache == nil {
		return nil, errNilConstructor
	}
	o := &config.Options
	c := &Cache[K, V]{
		shards: make([]*shard[K, V], shards), hasher: keyhash.New[K](), spare: new(sync.Pool),
		onEvict: config.OnEvict, weigh: o.Weigh, deadlineOf: o.DeadlineOf, stamp: config.Stamp,
	}
	w := &c.Whole
	w.configure(&o.Settings, config.Capacity, shards, config.Stamp != nil, config.TTL)
	for i := range c.shards {
		s := &shard[K, V]{cache: c}
		var socket store.Registration[K, V]
		adapter := &foreign[K, V]{shard: s}
		heard := adapter.heard
		inner, err := newCache(w.share(config.Capacity, i), lru.OnEvict(heard), socket.Option(), lru.Preallocate[K, V](w.roomFor(o.Preallocate)))
		if err != nil {
			return nil, err
		}
		// A type that embeds a strategy may do anything in its own methods, and a
		// callback that the constructor added has to be called.
		if socket.Cache == lru.Cache[K, V](inner) && inner.Len() == 0 && sameFunc(socket.OnEvict, heard) {
			socket.Strategy.Attach(c.hasher, s.sink(), &s.core.notes)
			s.store = socket.Strategy
			s.sharer, _ = s.store.(store.SharedReader[K, V])
		} else if s.store, err = adapter, adapter.adopt(inner); err != nil {
			return nil, err
		}
		c.shards[i] = s
		w.enrol(i, member{&s.core, s}, s.store)
		if c.onEvict != nil && o.Preallocate > 0 {
			s.left = make([]leaver[K, V], 0, max(s.store.NumSlots()-s.store.Cap(), 0)+1)
		}
	}
	w.start(&o.Settings)
	return c, nil
}

func sameFunc(f, g any) bool { return reflect.ValueOf(f).Pointer() == reflect.ValueOf(g).Pointer() }
