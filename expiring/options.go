package expiring

import (
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/option"
)

// DeadlineFunc has f give the deadline of every value that is stored without one
// of its own, loaded values included. The zero time means the cache's lifetime. A
// deadline that has passed is treated as in [Cache.AddUntil].
//
// f may run under a lock, so it must not call the cache.
func DeadlineFunc[K comparable, V any](f func(key K, value V) time.Time) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).DeadlineFunc = &f }
}

// Sliding starts an entry's lifetime again whenever it is used. Peek and Contains
// are not uses. An entry from AddWithTTL slides by its own lifetime. A deadline
// that AddUntil or [DeadlineFunc] gave never moves.
func Sliding[K comparable, V any]() lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Sliding = true }
}

// RefreshAfter has GetOrLoad and GetOrLoadMany load a value again once it has been
// stored for d. They return the old value at once, and start one load in the
// background, which outlives the caller's context.
//
// Success stores the new value with a new lifetime. An error or a panic is
// dropped: the old value stays, and a later call tries again. A write or removal
// meanwhile wins, and a miss joins the refresh. GetOrLoadMany refreshes its stale
// keys in one more call of its loader; a key left out of that keeps its value.
func RefreshAfter[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).RefreshAfter = &d }
}

// SweepEvery calls [Cache.RemoveExpired] in the background, so that an idle cache
// frees memory and runs callbacks. A callback's panic there is dropped. There is
// no goroutine between sweeps, and nothing to close: it ends when the cache is
// garbage, even if a callback refers to the cache.
func SweepEvery[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).SweepEvery = &d }
}

// configure turns options for values into a configuration for entries.
func configure[K comparable, V any](opts []lru.Option[K, V]) (engine.Config[K, Entry[V]], error) {
	o := lru.ReadOptions(opts...)
	s := option.Of(&o)
	config := engine.Config[K, Entry[V]]{
		Stamp: func(e *Entry[V]) *int64 { return &e.stamp },
		Settings: option.Settings[K, Entry[V]]{
			Preallocate: s.Preallocate, LoadTimeout: s.LoadTimeout,
			Sliding: s.Sliding, RefreshAfter: s.RefreshAfter, SweepEvery: s.SweepEvery,
		},
	}
	if onEvict := o.OnEvict; onEvict != nil {
		config.OnEvict = func(key K, e Entry[V], reason lru.Reason) { onEvict(key, e.value, reason) }
	}
	if w := s.MaxWeight; w != nil {
		config.MaxWeight = &option.Weigher[K, Entry[V]]{Limit: w.Limit, Weigh: func(key K, e Entry[V]) int { return w.Weigh(key, e.value) }}
	}
	if f := s.DeadlineFunc; f != nil {
		config.DeadlineFunc = new(func(key K, e Entry[V]) time.Time { return (*f)(key, e.value) })
	}
	return config, s.Check(option.Expiring)
}
