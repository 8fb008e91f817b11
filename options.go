package lru

import "strconv"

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
}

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
// Several OnEvict options are all called, in the order given.
func OnEvict[K comparable, V any](f func(key K, value V, reason Reason)) Option[K, V] {
	return func(o *Options[K, V]) {
		earlier := o.OnEvict
		if earlier == nil {
			o.OnEvict = f
		} else if f != nil {
			o.OnEvict = func(key K, value V, reason Reason) {
				earlier(key, value, reason)
				f(key, value, reason)
			}
		}
	}
}
