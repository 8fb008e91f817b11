package engine

import (
	"errors"
	"reflect"
	"sync"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/adapter"
	"github.com/lru/lru/internal/keyhash"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/store"
)

// Cache spreads keys over shards. Its fields do not change after [New], unless they say so.
//
// No method has the name of one of [lru.Cache], such as Get. The linker keeps every method whose name
// is called through an interface, which would put a second copy of the engine in the user's program.
type Cache[K comparable, V any] struct {
	shards []*shard[K, V] // never empty
	hasher keyhash.Hasher[K]

	// Each of these functions may be nil.
	onEvict func(K, V, lru.Reason)
	stamp   func(*V) *int64
	funcs   option.Funcs[K, V]

	// spareLoads has *singleLoad[K, V] values for GetOrCompute to reuse. It is a pointer
	// because the runtime holds on to a pool for a while, and must not hold the cache.
	spareLoads *sync.Pool

	// State has the methods that need no key or value.
	State cacheState

	observer observe.Observer[K, V] // guarded like State.readObserver
}

// Config describes a cache.
type Config[K comparable, V any] struct {
	Capacity int // of all shards together
	Shards   int // zero means a number that suits the machine
	OnEvict  func(K, V, lru.Reason)
	Options  option.Typed[K, V] // already checked

	// Stamp makes it a cache with expiry. It returns the field of a value in which the
	// engine may keep the deadline.
	Stamp func(*V) *int64
	TTL   time.Duration
}

var errNilConstructor = errors.New("lru: the constructor is nil")

// New returns a cache whose shards are made by newCache.
func New[K comparable, V any, C lru.Cache[K, V]](newCache func(int, ...lru.Option[K, V]) (C, error), config *Config[K, V]) (*Cache[K, V], error) {
	settings := &config.Options.Settings
	c := &Cache[K, V]{
		hasher:     keyhash.New[K](),
		onEvict:    config.OnEvict,
		stamp:      config.Stamp,
		funcs:      config.Options.Funcs,
		spareLoads: new(sync.Pool),
	}
	err := c.State.init(settings, config.Capacity, config.Shards, config.Stamp != nil, config.TTL)
	if err != nil {
		return nil, err
	}
	if newCache == nil {
		return nil, errNilConstructor
	}
	c.State.loadGroup.ReportsFailures = c.funcs.OnLoadError != nil

	c.shards = make([]*shard[K, V], c.State.Shards())
	preallocate := lru.Preallocate[K, V](c.State.slotsPerShard(settings.Preallocate))
	for i := range c.shards {
		// The constructor is given what either kind of cache needs: one of our strategies
		// fills in the registration, and a third-party cache calls the callback.
		var registration store.Registration[K, V]
		thirdParty := new(adapter.Store[K, V])
		onEvict := thirdParty.OnEvict
		inner, err := newCache(c.State.shardCapacity(config.Capacity, i), lru.OnEvict(onEvict), registration.Option(), preallocate)
		if err != nil {
			return nil, err
		}

		s := &shard[K, V]{cache: c}
		// A strategy can be used directly only as its own New returned it. A type that embeds
		// one may do anything in its methods, and a callback that was added must be called.
		if registration.Cache == lru.Cache[K, V](inner) && inner.Len() == 0 && sameFunc(registration.OnEvict, onEvict) {
			s.attachStrategy(registration.Strategy)
		} else if err := s.attachThirdParty(thirdParty, inner); err != nil {
			return nil, err
		}
		s.state.init(&c.State, i, s, s.store)
		if settings.DeadlineFunc {
			s.state.features |= hasDeadlineFunc
		}
		if c.onEvict != nil {
			s.buffer = new(evictionBuffer[K, V])
		}
		if settings.Preallocate > 0 {
			// The most that the store evicts at once. Nobody else has the shard yet.
			s.reserveEvictionsLocked(max(s.store.NumSlots()-s.store.Cap(), 0) + 1)
		}
		c.shards[i] = s
	}
	c.State.start(settings)
	return c, nil
}

func sameFunc(f, g any) bool { return reflect.ValueOf(f).Pointer() == reflect.ValueOf(g).Pointer() }

// shardFor splits the 64-bit hash of a key. One half chooses the shard, and the other is the
// hash for its store.
func (c *Cache[K, V]) shardFor(wide uint64) (s *shard[K, V], hash uint32) {
	return c.shards[uint64(uint32(wide))*uint64(len(c.shards))>>32], keyhash.Short(wide)
}

// hash is for the calls that are not worth an inlined hash function. It panics on an
// unhashable key, so a call that hashes first cannot panic under the lock.
//
//go:noinline
func (c *Cache[K, V]) hash(key K) uint64 { return c.hasher.Wide(key) }
