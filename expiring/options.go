package expiring

import (
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/engine"
	"github.com/lru/lru/internal/option"
)

// DeadlineFunc has f give the deadline of every value that is stored without one
// of its own, loaded values included. The zero time means the cache's TTL. A
// deadline that has passed is treated as in [Cache.AddUntil].
//
// f may run under a lock, so it must not call the cache.
func DeadlineFunc[K comparable, V any](f func(key K, value V) time.Time) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) {
		s := option.Of(o)
		s.DeadlineFunc = true
		s.Funcs.DeadlineOf = f
	}
}

// Sliding starts an entry's TTL again whenever it is used. Peek and Contains
// are not uses. An entry from AddWithTTL slides by its own TTL. A deadline
// that AddUntil or [DeadlineFunc] gave never moves.
func Sliding[K comparable, V any]() lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Sliding = true }
}

// Jitter shortens each TTL and each refresh time by a random share of up to fraction, which
// must be above 0 and below 1. Keys that were loaded together then do not expire together,
// and are not loaded together again.
//
// It never lengthens a time, and never moves a deadline from [Cache.AddUntil] or
// [DeadlineFunc]. A [Sliding] entry keeps the shortened TTL that it was stored with. With
// Jitter, Add takes O(log n) time, as AddWithTTL does.
func Jitter[K comparable, V any](fraction float64) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).Jitter = &fraction }
}

// RefreshAfter has GetOrLoad, GetOrCompute and GetOrLoadMany load a value again once
// it has been stored for d. They return the old value at once, and start one load in
// the background, which outlives the caller's context. This is known as
// stale-while-revalidate.
//
// Success stores the new value with a new TTL, and [lru.ErrNotFound] removes the
// old one. Any other error, or a panic, reaches only LoadStats and
// concurrent.OnLoadError: the old value stays, and a later call tries again. If the key is
// written or removed during the refresh, its result is not stored.
//
// If the old value expires or is evicted during a refresh, callers wait for that refresh
// instead of starting a load. Once they have all given up, its context ends, and the next
// caller starts a new load. GetOrLoadMany refreshes its stale keys in one more call of its
// loader; a key left out of that keeps its value.
func RefreshAfter[K comparable, V any](d time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) { option.Of(o).RefreshAfter = &d }
}

// RefreshFunc gives each stored value its own time until a refresh, as a token or a DNS
// record needs. Refreshes then work as [RefreshAfter] describes. A result of zero or less
// means the time of RefreshAfter, or no refresh without that option.
//
// f may run under a lock, so it must not call the cache.
func RefreshFunc[K comparable, V any](f func(key K, value V) time.Duration) lru.Option[K, V] {
	return func(o *lru.Options[K, V]) {
		s := option.Of(o)
		s.RefreshFunc = true
		s.Funcs.RefreshOf = f
	}
}

// RefreshLimit keeps refreshes from overloading a backend. At most atOnce run together
// in the whole cache, where a batch is one. After a key's refresh fails, or a batch
// leaves the key out, none begins for that key until pause has passed. A refresh that
// may not begin is left to a later call, and a miss is never held back.
//
// A pause is kept with the key's entry. It outlasts a new value for the key, and ends early
// only if the entry is evicted, expires or is removed.
//
// A refresh counts against atOnce until its loader returns, so use concurrent.LoadTimeout and
// a loader that respects its context. Without [RefreshAfter] or [RefreshFunc], this option is
// an error.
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
	funcs := &config.Options.Funcs
	funcs.OnLoadError = s.Funcs.OnLoadError
	if weigh := s.Funcs.Weigh; weigh != nil {
		funcs.Weigh = func(key K, e Entry[V]) int { return weigh(key, e.value) }
	}
	if deadlineOf := s.Funcs.DeadlineOf; deadlineOf != nil {
		funcs.DeadlineOf = func(key K, e Entry[V]) time.Time { return deadlineOf(key, e.value) }
	}
	if refreshOf := s.Funcs.RefreshOf; refreshOf != nil {
		funcs.RefreshOf = func(key K, e Entry[V]) time.Duration { return refreshOf(key, e.value) }
	}
	return config, s.Check(option.Expiring)
}
