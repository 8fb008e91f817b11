package lru

import (
	"strconv"

	"github.com/lru/lru/internal/option"
)

// Reason says why a value is no longer in a cache.
type Reason uint8

// The reasons that an [OnEvict] callback is given.
const (
	Overflow Reason = iota + 1 // evicted for lack of room, by a use or by Resize
	Replaced                   // overwritten by Add
	Removed                    // taken out by Remove, RemoveOldest or Purge
	Expired                    // reached the end of its time to live (TTL)
)

// String returns the name of the constant, such as "Overflow".
func (r Reason) String() string {
	switch r {
	case Overflow:
		return "Overflow"
	case Replaced:
		return "Replaced"
	case Removed:
		return "Removed"
	case Expired:
		return "Expired"
	}
	return "Reason(" + strconv.Itoa(int(r)) + ")"
}

// Option configures a new cache. A nil Option does nothing.
type Option[K comparable, V any] func(*Options[K, V])

// Options holds the result of applying a list of [Option] values. You need it only to
// write a cache of your own; see [ReadOptions].
type Options[K comparable, V any] struct {
	// OnEvict is the eviction callback, or nil.
	OnEvict func(key K, value V, reason Reason)

	// The embedded holder has the settings that only this module's caches read.
	holder[K, V] //nolint:unused // option.Of reads it
}

// holder is an alias, so that the embedded field has an unexported name.
type holder[K comparable, V any] = option.Holder[K, V] //nolint:unused // see Options

// ReadOptions applies opts in order, and returns the result.
func ReadOptions[K comparable, V any](opts ...Option[K, V]) Options[K, V] {
	if len(opts) == 0 {
		return Options[K, V]{} // Returning early avoids allocating o.
	}
	var o Options[K, V]
	for _, apply := range opts {
		if apply != nil {
			apply(&o)
		}
	}
	return o
}

// OnEvict sets an eviction callback. The cache calls f exactly once for every value that
// is evicted, expires, is removed or is replaced, with a [Reason] that says which.
//
// f runs before the call that caused it returns. By then the cache is consistent and no
// lock is held, so f may call any method of the cache. If f panics, the other values from
// the same call are still reported, the first panic then reaches the caller, and the
// cache stays usable.
//
// Adding a key again reports its old value as [Replaced], even if the new value is the
// same pointer. In a cache that several goroutines use, a newer value for the key may
// already be in the cache when f runs.
//
// If there are several OnEvict options, all the callbacks are called, in the order given,
// even if one panics.
func OnEvict[K comparable, V any](f func(key K, value V, reason Reason)) Option[K, V] {
	return func(o *Options[K, V]) {
		if o.OnEvict == nil {
			o.OnEvict = f
		} else if f != nil {
			o.OnEvict = chain(o.OnEvict, f)
		}
	}
}

// chain returns a callback that calls first and then second, even if first panics. If both
// panic, the caller sees the panic of first.
func chain[K comparable, V any](first, second func(K, V, Reason)) func(K, V, Reason) {
	return func(key K, value V, reason Reason) {
		returned := false
		defer func() {
			if !returned {
				// first is panicking, so discard any panic of second.
				defer func() { _ = recover() }()
			}
			second(key, value, reason)
		}()
		first(key, value, reason)
		returned = true
	}
}

// Preallocate makes a new cache allocate storage for that many entries at once, or for as
// many as it can hold if that is fewer. Filling that storage then allocates nothing and
// never pauses to grow. Like the size passed to make, the number is not a limit. Shrinking
// the cache with Resize, and Purge, still free the memory. A negative number is an error.
func Preallocate[K comparable, V any](entries int) Option[K, V] {
	return func(o *Options[K, V]) { option.Of(o).Preallocate = entries }
}
