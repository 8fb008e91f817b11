package lru

import (
	"strconv"

	"github.com/lru/lru/internal/option"
)

// Reason says why a value left a cache.
type Reason uint8

// The reasons that an [OnEvict] callback is given.
const (
	Overflow Reason = iota + 1 // evicted for lack of room, by a use or by Resize
	Replaced                   // overwritten by Add
	Removed                    // taken out by Remove, RemoveOldest or Purge
	Expired                    // outlived its time to live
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

// Options is what a list of [Option] values asks for. Only those who write a
// cache need it; see [ReadOptions].
type Options[K comparable, V any] struct {
	// OnEvict is the callback for values that leave, or nil.
	OnEvict func(key K, value V, reason Reason)

	holder[K, V] //nolint:unused // option.Of reaches it
}

type holder[K comparable, V any] = option.Holder[K, V] //nolint:unused // see Options

// ReadOptions applies opts in order, and returns the result.
func ReadOptions[K comparable, V any](opts ...Option[K, V]) Options[K, V] {
	if len(opts) == 0 {
		return Options[K, V]{} // spares the allocation of o
	}
	var o Options[K, V]
	for _, apply := range opts {
		if apply != nil {
			apply(&o)
		}
	}
	return o
}

// OnEvict has f called exactly once for every value that leaves the cache.
//
// f runs before the call that caused it returns, once the cache is consistent
// again and with no lock held, so it may call any method of the cache. If f
// panics, the other values that left in the same call are still reported, the
// first panic goes on to the caller, and the cache stays usable.
//
// Adding a key again reports its old value as [Replaced], even if the new one is
// the same pointer. Among goroutines, f can run after a newer value for its key
// is in the cache.
//
// Several OnEvict options are all called, in the order given, even if one panics.
func OnEvict[K comparable, V any](f func(key K, value V, reason Reason)) Option[K, V] {
	return func(o *Options[K, V]) {
		if o.OnEvict == nil {
			o.OnEvict = f
		} else if f != nil {
			o.OnEvict = both(o.OnEvict, f)
		}
	}
}

// both calls second however first ends. If both panic, the first panic goes on.
func both[K comparable, V any](first, second func(K, V, Reason)) func(K, V, Reason) {
	return func(key K, value V, reason Reason) {
		returned := false
		defer func() {
			if !returned {
				defer func() { _ = recover() }()
			}
			second(key, value, reason)
		}()
		first(key, value, reason)
		returned = true
	}
}

// Preallocate has a new cache take the storage for that many entries at once, up
// to what it can hold, so that filling it allocates nothing and never pauses. Like
// the size given to make, it is no limit. Resize and Purge still give the memory
// back. A negative number is an error.
func Preallocate[K comparable, V any](entries int) Option[K, V] {
	return func(o *Options[K, V]) { option.Of(o).Preallocate = entries }
}
