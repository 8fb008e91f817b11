// Package persist gives packages snapshot and recorder what the wrappers do not
// export: the order of entries across shards, and when each entry expires.
package persist

import (
	"time"

	"github.com/lru/lru"
)

// Expiry says when an entry expires.
type Expiry struct {
	Known    bool          // false for an entry of a cache without expiry
	Deadline time.Time     // zero if it never expires
	Span     time.Duration // the TTL that each use restarts, or 0 if it does not slide
}

// Source is a cache whose entries can be copied out and added with their expiry.
type Source[K comparable, V any] interface {
	// Export yields a copy of the entries, oldest first as far as the cache can tell.
	Export(yield func(K, V, Expiry) bool)
	// Import adds an entry unless key is present.
	Import(key K, value V, expiry Expiry) (added bool)
}

// Handle lets [Of] find the Source of a wrapper that embeds it. It has no exported
// methods, so it adds nothing to the wrapper's API.
type Handle[K comparable, V any] struct {
	owner  lru.Cache[K, V]
	source Source[K, V]
}

// NewHandle returns the Handle for owner to embed.
func NewHandle[K comparable, V any](owner lru.Cache[K, V], source Source[K, V]) Handle[K, V] {
	return Handle[K, V]{owner, source}
}

func (h *Handle[K, V]) persistHandle() *Handle[K, V] { return h }

// Of returns the Source of any cache. A user's type that embeds a wrapper may
// override its methods, so it is reached through those, like a cache with no Handle.
func Of[K comparable, V any](c lru.Cache[K, V]) Source[K, V] {
	wrapper, ok := c.(interface{ persistHandle() *Handle[K, V] })
	if ok && wrapper.persistHandle().owner == c {
		return wrapper.persistHandle().source
	}
	return publicSource[K, V]{c}
}

// publicSource is a Source that uses only the methods of [lru.Cache].
type publicSource[K comparable, V any] struct{ cache lru.Cache[K, V] }

func (s publicSource[K, V]) Export(yield func(K, V, Expiry) bool) {
	s.cache.All()(func(key K, value V) bool { return yield(key, value, Expiry{}) })
}

func (s publicSource[K, V]) Import(key K, value V, _ Expiry) (added bool) {
	if s.cache.Contains(key) {
		return false
	}
	s.cache.Add(key, value)
	return true
}
