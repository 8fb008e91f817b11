// Package inside lets the rest of this module reach into a strategy without
// the strategy exporting anything: the teaching aid to see its state, and the
// wrappers to share its hashing.
package inside

import (
	"github.com/lru/lru"
	"github.com/lru/lru/internal/evict"
	"github.com/lru/lru/internal/keyhash"
)

// Parts are the insides of one cache.
type Parts[K comparable, V any] struct {
	Cache    lru.Cache[K, V]
	Hasher   *keyhash.Hasher[K]
	Reporter *evict.Reporter[K, V]
	State    func() State[K, V]
}

// Door is embedded in each strategy's Cache. Its only method is unexported, so
// it adds nothing to the Cache's API.
type Door[K comparable, V any] struct {
	to interface{ Parts() Parts[K, V] }
}

// NewDoor returns a Door that leads to the given parts.
func NewDoor[K comparable, V any](to interface{ Parts() Parts[K, V] }) Door[K, V] {
	return Door[K, V]{to}
}

func (d *Door[K, V]) open() Parts[K, V] { return d.to.Parts() }

// Open returns the parts of c if it is one of the four strategies. A type that
// embeds a strategy is not: it may do anything in its own methods.
func Open[K comparable, V any](c lru.Cache[K, V]) (Parts[K, V], bool) {
	if door, ok := c.(interface{ open() Parts[K, V] }); ok {
		if parts := door.open(); parts.Cache == c {
			return parts, true
		}
	}
	return Parts[K, V]{}, false
}
