package concurrent

import (
	"context"

	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/engine/flight"
)

// GetOrLoad returns the value of key. If it is missing, GetOrLoad calls load and
// adds the result. Callers who ask for the key meanwhile share that one load,
// and all get its result, whatever becomes of the entry. This is known as
// singleflight, and it prevents a cache stampede.
//
// GetOrLoad is the call for a network backend, because a load outlives a caller
// who gives up. For a memoized function, [Cache.GetOrCompute] is faster.
//
//   - An error is returned and not cached. A panic is raised again in each
//     caller, and [runtime.Goexit] becomes an error.
//   - When ctx ends, this caller returns ctx.Err() at once, and the load goes
//     on for the others. load runs in a goroutine of its own, with the values
//     of the first caller's context but not its deadline. Its context ends once
//     it returns, so the value must not depend on that context.
//   - When no caller is left, load's context is cancelled, and the next caller
//     starts a new load. Only [OnLoadError] can then see its error or panic. If it
//     returns a value anyway, that is stored, unless a newer load has stored one.
//   - After an Add, Remove or Purge of the key, a load that was under way is
//     not stored, and new callers do not join it. If no caller gets its value
//     either, [lru.OnEvict] gets that value as Replaced.
//   - The caller who began a load waits for the callbacks that storing it sets
//     off, and gets their panic. Those who joined do not.
//
// If load hangs, and new callers arrive before the last has given up, none is
// ever served. Give it a deadline of its own, or use [LoadTimeout].
//
// load may call the cache. But loads that wait for each other in a cycle never end,
// unless there is a LoadTimeout. One such cycle is a loader that asks for its own key.
// Another is a loader of key A that calls Add, which evicts an entry, for which OnEvict
// then asks for A.
func (c *Cache[K, V]) GetOrLoad(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	return c.engine.GetOrLoad(ctx, key, asLoader(load), flight.InGoroutine)
}

// GetOrCompute is [Cache.GetOrLoad] with load run in the caller's own goroutine, on
// ctx itself, with no lock held. That is much faster, and suits a memoized function,
// a recursive one included. A hit allocates nothing, nor does a miss in a full cache
// that nobody joins. It does not suit a backend that can be slower than its callers'
// deadlines: each load then ends with its caller, and none may ever finish.
//
// It shares loads with GetOrLoad and GetOrLoadMany in both directions, on the same
// terms, except that:
//
//   - The caller who runs load returns only when load does. One who joined can give up.
//   - If load fails after ctx has ended or reached its deadline, those who joined do not
//     get that error. They go on as if they had just arrived, so one of them loads.
//   - A panic goes on up the caller's own stack, and is raised in those who joined.
//     After [runtime.Goexit] they get an error.
//   - [LoadTimeout] ends load's context, and frees those who joined.
func (c *Cache[K, V]) GetOrCompute(ctx context.Context, key K, load func(ctx context.Context, key K) (V, error)) (V, error) {
	return c.engine.GetOrLoad(ctx, key, asLoader(load), flight.InCaller)
}

// loader makes a user's function an [engine.Loader].
type loader[K comparable, V any] func(context.Context, K) (V, error)

func (load loader[K, V]) Load(ctx context.Context, key K) (V, error) { return load(ctx, key) }

// asLoader keeps a nil function from becoming an interface value that is not nil.
func asLoader[K comparable, V any](load loader[K, V]) engine.Loader[K, V] {
	if load == nil {
		return nil
	}
	return load
}

// GetOrLoadMany returns the values of keys. It calls load once, if at all, with the
// distinct keys that are neither cached nor being loaded, and shares loads with
// [Cache.GetOrLoad] in both directions, on the same terms.
//
// A key that load leaves out is absent from the result and is not cached; a
// GetOrLoad that was waiting for it then runs its own loader. Keys that were not
// asked for are ignored. An error from its own load or from one it joined fails
// the call with a nil result, and a map returned with an error is not stored.
// Each distinct key counts as a hit or a miss, and a batch as one load.
//
// The exception is [lru.ErrNotFound]. load may return it beside its map, to say that
// the keys it left out do not exist, and the map then counts as a success. A key whose
// load ends in it, whoever began that load, is only absent from the result.
//
// A hit is returned as it was when it was looked up, even if it is replaced or
// expires while the others load. load is called again in one case: this call was waiting
// for another caller's [Cache.GetOrCompute], and that failed because its context ended.
func (c *Cache[K, V]) GetOrLoadMany(ctx context.Context, keys []K, load func(ctx context.Context, missing []K) (map[K]V, error)) (map[K]V, error) {
	same := func(value V) V { return value }
	return engine.GetOrLoadMany(ctx, c.engine, keys, load, same, same)
}
