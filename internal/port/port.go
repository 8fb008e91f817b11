// Package port lets package snapshot see what the wrappers do not export: the
// order of entries across shards, and their lifetimes.
package port

import (
	"time"

	"github.com/lru/lru"
)

// Life is how long an entry stays.
type Life struct {
	Known    bool          // false for an entry of a cache without expiry
	Deadline time.Time     // zero if it never expires
	Span     time.Duration // what it slides by, or 0
}

// Cargo is a cache whose entries can be taken out and put in with their lives.
type Cargo[K comparable, V any] interface {
	// Export yields a copy of the entries, oldest first as far as it can tell.
	Export(yield func(K, V, Life) bool)
	// Import adds an entry unless key is there.
	Import(key K, value V, life Life) (added bool)
}

// Port is embedded in each wrapper. It exports nothing, so it adds nothing to
// the wrapper's API.
type Port[K comparable, V any] struct {
	owner lru.Cache[K, V]
	cargo Cargo[K, V]
}

// New returns the Port of owner.
func New[K comparable, V any](owner lru.Cache[K, V], cargo Cargo[K, V]) Port[K, V] {
	return Port[K, V]{owner, cargo}
}

func (p *Port[K, V]) open() *Port[K, V] { return p }

// Of returns the Cargo of any cache. One that merely embeds a wrapper is used
// through its own methods.
func Of[K comparable, V any](c lru.Cache[K, V]) Cargo[K, V] {
	if p, ok := c.(interface{ open() *Port[K, V] }); ok && p.open().owner == c {
		return p.open().cargo
	}
	return plain[K, V]{c}
}

type plain[K comparable, V any] struct{ lru.Cache[K, V] }

func (c plain[K, V]) Export(yield func(K, V, Life) bool) {
	c.All()(func(key K, value V) bool { return yield(key, value, Life{}) })
}

func (c plain[K, V]) Import(key K, value V, _ Life) (added bool) {
	if added = !c.Contains(key); added {
		c.Add(key, value)
	}
	return added
}
