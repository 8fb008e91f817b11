package expiring

import "github.com/lru/lru/internal/engine"

// Update calls f once with the live value of key, and stores what it returns, in one
// atomic step. f runs under the lock, so it must not call the cache. If f panics,
// or store is false, nothing changes, recency included. Update returns what the
// cache holds for key afterwards. It counts no hit or miss.
//
// A stored value counts as an Add, except that a live entry keeps its deadline, so
// that a counter can have a fixed window. But [Sliding] restarts its TTL, and
// [DeadlineFunc] may give it a new deadline.
func (c *Cache[K, V]) Update(key K, f func(old V, found bool) (value V, store bool)) (value V, ok bool) {
	e, ok := c.engine.Update(key, func(old Entry[V], found bool) (Entry[V], bool) {
		value, store := f(old.value, found)
		return Entry[V]{value: value}, store
	})
	return e.value, ok
}

// RemoveIf deletes key if match accepts its live value, in one atomic step. match
// runs under the lock, so it must not call the cache.
func (c *Cache[K, V]) RemoveIf(key K, match func(value V) bool) (removed bool) {
	return c.engine.RemoveIf(key, func(e Entry[V]) bool { return match(e.value) })
}

// RemoveFunc deletes the entries that match accepts, and returns their number. It
// calls match once for each live entry, with no lock held, and keeps an entry that
// was overwritten meanwhile, even by an equal value.
//
// It cannot judge a value that has not come yet, so a load of a missing key goes on
// and is stored. To invalidate by key, use [Cache.RemoveKeysFunc].
func (c *Cache[K, V]) RemoveFunc(match func(key K, value V) bool) (removed int) {
	return c.engine.RemoveFunc(func(key K, e Entry[V]) bool { return match(key, e.value) }, engine.MatchEntries)
}

// RemoveKeysFunc deletes the keys that match accepts, and returns how many had a live
// value. It does to each matching load in progress what Remove does, and leaves the
// other loads alone. It calls match once for each key, with no lock held.
func (c *Cache[K, V]) RemoveKeysFunc(match func(key K) bool) (removed int) {
	return c.engine.RemoveFunc(func(key K, _ Entry[V]) bool { return match(key) }, engine.MatchKeys)
}
