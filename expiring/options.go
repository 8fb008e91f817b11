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
	return func(o *lru.Options[K, V]) {
		s := option.Of(o)
		s.DeadlineFunc, s.DeadlineOf = true, f
	}
}

// Sliding starts an entry's lifetime again whenever it is used. Peek and Contains
// are not uses. An entry from AddWithTTL slides by its own lifetime. A deadline
// that AddUntil or [DeadlineFunc] gave never moves.
func Sliding[K comparable, V any]() lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Sliding = true }
}

// RefreshAfter has GetOrLoad, GetOrCompute and GetOrLoadMany load a value again once
// it has been stored for d. They return the old value at once, and start one load in
// the background, which outlives the caller's context.
//
// Success stores the new value with a new lifetime, and [lru.ErrNotFound] removes the
// old one. Any other error, or a panic, shows only in LoadStats: the old value stays,
// and a later call tries again. A write or removal meanwhile wins.
//
// A miss joins the refresh. Once all who joined have given up, the next miss starts
// a new load, and the refresh's context ends. GetOrLoadMany refreshes its stale keys
// in one more call of its loader; a key left out of that keeps its value.
func RefreshAfter[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).RefreshAfter = &d }
}

// RefreshLimit keeps refreshes from storming a backend. At most atOnce run together
// in the whole cache, where a batch is one. After a key's refresh fails, or a batch
// leaves the key out, none begins for that key until pause has passed. A refresh that
// may not begin is left to a later call, and a miss is never held back.
//
// A refresh keeps its place until its loader returns, so the loader should heed its
// context, with concurrent.LoadTimeout. Without [RefreshAfter] it is an error.
func RefreshLimit[K comparable, V any](atOnce int, pause time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) {
		option.Of(o).RefreshLimit = &option.RefreshLimit{AtOnce: atOnce, Pause: pause}
	}
}

// CoarseClock has calls read a time that is renewed every tick, which saves up to
// half the cost of a hit. An entry may then end up to one tick early or late, and
// later by as long as the process, or its timer, is kept from running.
//
// There is no goroutine between ticks, and nothing to close. A cache that nobody
// calls stops its timer, and the next call reads the real clock.
func CoarseClock[K comparable, V any](tick time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).CoarseClock = &tick }
}

// SweepEvery calls [Cache.RemoveExpired] in the background, so that an idle cache
// frees memory and runs callbacks. A callback's panic there is dropped. There is
// no goroutine between sweeps, and nothing to close: it ends when the cache is
// garbage, even if a callback refers to the cache.
func SweepEvery[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).SweepEvery = &d }
}

// configure turns options for values into a configuration for entries.
func configure[K comparable, V any](opts []lru.Option[K, V]) (*engine.Config[K, Entry[V]], error) {
	o := lru.ReadOptions(opts...)
	s := option.Of(&o)
	config := &engine.Config[K, Entry[V]]{Stamp: func(e *Entry[V]) *int64 { return &e.stamp }}
	config.Options.Settings = s.Settings
	if onEvict := o.OnEvict; onEvict != nil {
		config.OnEvict = func(key K, e Entry[V], reason lru.Reason) { onEvict(key, e.value, reason) }
	}
	if weigh := s.Weigh; weigh != nil {
		config.Options.Weigh = func(key K, e Entry[V]) int { return weigh(key, e.value) }
	}
	if deadlineOf := s.DeadlineOf; deadlineOf != nil {
		config.Options.DeadlineOf = func(key K, e Entry[V]) time.Time { return deadlineOf(key, e.value) }
	}
	return config, s.Check(option.Expiring)
}
