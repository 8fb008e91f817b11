package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine/callstack"
	"github.com/lru/lru/internal/engine/flight"
	"github.com/lru/lru/internal/evict"
)

// batchContext is what the steps of a batch share, whether they look keys up or store values.
type batchContext struct {
	now       int64 // a recent reading of the clock, in a cache with expiry
	steps     int
	callbacks callbackQueue
}

// stepsPerReading is how many keys of a batch share one reading of the clock.
const stepsPerReading = 32

// nextStep must come before each key.
func (b *batchContext) nextStep(c *cacheState) {
	if b.steps%stepsPerReading == 0 && c.clock != nil {
		b.now = c.clock.Now()
	}
	b.steps++
}

// batchLoader loads several keys, and returns a function that looks each one up.
type batchLoader[K comparable, V any] = func(context.Context, []K) (func(K) (V, bool), error)

// GetOrLoadMany returns the value of each of keys that has one. The user's values are of type U, which
// wrap and unwrap convert.
func GetOrLoadMany[K comparable, V, U any](ctx context.Context, c *Cache[K, V], keys []K, load func(context.Context, []K) (map[K]U, error), wrap func(U) V, unwrap func(V) U) (map[K]U, error) {
	call := batchCall[K, V]{cache: c}
	if load != nil {
		call.loader = func(ctx context.Context, missing []K) (func(K) (V, bool), error) {
			loaded, err := load(ctx, missing)
			return func(key K) (V, bool) {
				value, ok := loaded[key]
				return wrap(value), ok
			}, err
		}
	}
	result := make(map[K]U, len(keys))
	if err := call.run(ctx, keys, func(key K, value V) { result[key] = unwrap(value) }); err != nil {
		return nil, err
	}
	return result, nil
}

// batchCall is one call of GetOrLoadMany.
type batchCall[K comparable, V any] struct {
	cache  *Cache[K, V]
	loader batchLoader[K, V] // or nil
	// awaited has every flight that the call has started or joined, and must leave.
	awaited []*keyLoad[K, V]
}

// batchLoad is one call of a batch loader, with its keys.
type batchLoad[K comparable, V any] struct {
	load flight.Load
	keys []*keyLoad[K, V]
	// spare is room for more keys. It is allocated for several at a time, and never moves.
	spare []keyLoad[K, V]
}

// run passes each value to found. It takes another pass over the keys whose load failed only because
// the context of another caller ended.
func (b *batchCall[K, V]) run(ctx context.Context, keys []K, found func(K, V)) error {
	// The caller gets the values only if all passes succeed. Until then it has received none, so that
	// a value which the cache did not take is reported if it is not returned.
	received := false
	defer func() { b.leave(received) }()

	for mode := forLoad; len(keys) > 0; mode = forRetry {
		earlier := len(b.awaited)
		own, err := b.lookUp(ctx, keys, mode, found)
		if err != nil {
			return err
		}
		keys, err = b.collect(ctx, own, b.awaited[earlier:], found)
		if err != nil {
			return err
		}
	}
	received = true
	return nil
}

// lookUp passes the hits to found, and starts or joins a flight for each miss. It returns the load that
// it started for the misses, or nil.
func (b *batchCall[K, V]) lookUp(ctx context.Context, keys []K, mode lookupMode, found func(K, V)) (own *batchLoad[K, V], err error) {
	c := b.cache
	repeated := c.findRepeats(keys)

	// The loads begin before any callback runs, since a callback might wait for them.
	var batch batchContext
	var refresh *batchLoad[K, V]
	defer batch.callbacks.run()
	defer func() {
		own.begin(c, b.loader)
		refresh.begin(c, b.loader)
	}()

	for i, key := range keys {
		if repeated != nil && repeated[i] {
			continue
		}
		batch.nextStep(&c.State)
		value, ok, locked := c.getOrLock(key, mode, &batch)
		switch {
		case locked.shard == nil:
			// The hit needs nothing more.
		case ok:
			b.refreshAndUnlock(ctx, locked, key, &refresh, &batch)
		default:
			missErr := b.joinOrStartAndUnlock(ctx, locked, key, &own, &batch)
			if missErr != nil {
				err = missErr // The other keys are still looked up, so that each is counted.
			}
		}
		if ok {
			found(key, value)
		}
	}
	return own, err
}

// findRepeats marks each key that is equal to an earlier one, or returns nil if there is none. It panics
// on an unhashable key, before anything has changed.
func (c *Cache[K, V]) findRepeats(keys []K) []bool {
	hash := func(i int) uint64 {
		wide := c.hash(keys[i])
		// Another core may have the shard's lock in its cache. Fetch those of all keys at once.
		s, _ := c.shardFor(wide)
		s.state.prefetchLock()
		return wide
	}
	equal := func(i, j int) bool { return keys[i] == keys[j] }
	return findRepeats(len(keys), hash, equal)
}

// findRepeats uses a hash table with linear probing, which for a usual batch fits on the stack. A Go map
// of the keys would cost as much as looking them all up in the cache.
func findRepeats(n int, hash func(i int) uint64, equal func(i, j int) bool) (repeated []bool) {
	var small [256]int32
	table := small[:] // A cell is 0, or 1 + the position of a key.
	if 2*n > len(table) {
		table = make([]int32, 2*n)
	}
	for i := range n {
		cell := int(hash(i) >> 32 * uint64(len(table)) >> 32)
		for table[cell] != 0 && !equal(i, int(table[cell]-1)) {
			cell++
			if cell == len(table) {
				cell = 0
			}
		}
		if table[cell] == 0 {
			table[cell] = int32(i + 1)
			continue
		}
		if repeated == nil {
			repeated = make([]bool, n)
		}
		repeated[i] = true
	}
	return repeated
}

// joinOrStartAndUnlock handles a miss. It joins the key's flight, or else adds the key to the load *own.
func (b *batchCall[K, V]) joinOrStartAndUnlock(ctx context.Context, locked lockedKey[K, V], key K, own **batchLoad[K, V], batch *batchContext) error {
	defer locked.shard.state.unlockInto(&batch.callbacks)
	if err := checkLoad(ctx, b.loader != nil); err != nil {
		return err
	}
	newest := locked.shard.newestFlightLocked(locked.hash, key)
	if newest != nil && newest.Join() {
		b.awaited = append(b.awaited, keyLoadOf[K, V](newest.Owner))
		return nil
	}
	if *own == nil {
		*own = b.newLoad(ctx, flight.InGoroutine)
	}
	b.awaited = append(b.awaited, (*own).addLocked(locked, key, newest))
	return nil
}

// refreshAndUnlock handles a stale hit. It adds the key to the load *refresh, unless the key is being
// loaded already or RefreshLimit is reached.
func (b *batchCall[K, V]) refreshAndUnlock(ctx context.Context, locked lockedKey[K, V], key K, refresh **batchLoad[K, V], batch *batchContext) {
	defer locked.shard.state.unlockInto(&batch.callbacks)
	newest := locked.shard.newestFlightLocked(locked.hash, key)
	if b.loader == nil || newest != nil && newest.InProgress() {
		return
	}
	if *refresh == nil {
		if !b.cache.State.loadGroup.AdmitRefresh() {
			return
		}
		*refresh = b.newLoad(ctx, flight.Refresh)
	}
	(*refresh).addLocked(locked, key, newest)
}

func (b *batchCall[K, V]) newLoad(ctx context.Context, mode flight.Mode) *batchLoad[K, V] {
	l := new(batchLoad[K, V])
	l.load.Init(ctx, &b.cache.State.loadGroup, mode)
	return l
}

// collect waits for the flights of one pass, and passes their values to found. own is the load that the
// pass started, or nil. It returns the keys that need another pass.
func (b *batchCall[K, V]) collect(ctx context.Context, own *batchLoad[K, V], flights []*keyLoad[K, V], found func(K, V)) (retry []K, err error) {
	var ownLoad *flight.Load
	if own != nil {
		ownLoad = &own.load
		if err := ownLoad.Wait(ctx); err != nil {
			return nil, err
		}
		if ownLoad.Failed() {
			return nil, ownLoad.Err()
		}
	}
	for _, k := range flights {
		load := k.flight.Load
		if load != ownLoad {
			if err := k.flight.Wait(ctx); err != nil {
				return nil, err
			}
		}
		switch {
		case load.CallerGone():
			retry = append(retry, k.key)
		case load.Failed():
			return nil, load.Err()
		case k.flight.Found:
			found(k.key, k.value)
		}
	}
	return retry, nil
}

func (b *batchCall[K, V]) leave(received bool) {
	var callbacks callbackQueue
	defer callbacks.run()
	for _, k := range b.awaited {
		k.leave(received, &callbacks)
	}
}

// maxSpare limits the memory that one waiter can keep alive, and that the last allocation wastes.
const maxSpare = 8

// addLocked starts a flight for key, with a hold of its own on the load.
func (l *batchLoad[K, V]) addLocked(locked lockedKey[K, V], key K, newest *flight.Flight) *keyLoad[K, V] {
	if len(l.spare) == 0 {
		l.spare = make([]keyLoad[K, V], min(max(2*len(l.keys), 2), maxSpare))
		l.keys = slices.Grow(l.keys, len(l.spare))
	}
	k := &l.spare[0]
	l.spare = l.spare[1:]
	l.load.Hold()
	k.startLocked(locked, key, &l.load, newest)
	l.keys = append(l.keys, k)
	return k
}

// begin runs the load in a new goroutine, once it has all its keys. It does nothing if l is nil.
func (l *batchLoad[K, V]) begin(c *Cache[K, V], loader batchLoader[K, V]) {
	if l == nil {
		return
	}
	l.load.Release() // From now on only its flights hold it.
	callstack.Go(func() {
		defer l.load.Exit()
		l.run(c, loader)
	})
}

func (l *batchLoad[K, V]) run(c *Cache[K, V], loader batchLoader[K, V]) {
	defer l.load.ReportFailure()
	defer l.complete(&c.State)
	l.load.Run(func(ctx context.Context) error {
		keys := make([]K, len(l.keys)) // The loader may keep or change this slice.
		for i, k := range l.keys {
			keys[i] = k.key
		}
		valueOf, err := loader(ctx, keys)
		if err != nil && !errors.Is(err, lru.ErrNotFound) {
			return err
		}
		for _, k := range l.keys {
			if value, ok := valueOf(k.key); ok {
				k.setValue(value)
			} else if err == nil && l.load.IsLimitedRefresh() {
				k.PauseRefresh() // The key stays stale, and would be asked for again at once.
			}
		}
		return err
	})
}

// complete completes every flight, even if a third-party cache panics, and then runs the callbacks.
func (l *batchLoad[K, V]) complete(c *cacheState) {
	var batch batchContext
	defer batch.callbacks.run()
	evict.Times(len(l.keys), func(i int) {
		batch.nextStep(c)
		state := &l.keys[i].shard.state
		state.lock()
		defer state.unlockInto(&batch.callbacks)
		state.advanceLocked(batch.now)
		l.keys[i].completeLocked()
	})
}
