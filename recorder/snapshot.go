package recorder

import (
	"time"

	"github.com/lru/lru/internal/persist"
)

// snapshotHandle gives the embedded Handle an unexported field name.
type snapshotHandle[K comparable, V any] = persist.Handle[K, V]

// snapshotSource is the [persist.Source] of a Cache. It passes each call on to the wrapped
// cache's own Source, because the methods of lru.Cache know nothing of deadlines.
type snapshotSource[K comparable, V any] struct{ recorder *Cache[K, V] }

// Export implements [persist.Source].
func (s snapshotSource[K, V]) Export(yield func(K, V, persist.Expiry) bool) {
	persist.Of(s.recorder.Cache).Export(yield)
}

// Import implements [persist.Source]. With WithEvents, a restored entry is recorded as a
// write, so that a replay starts as warm as the cache did.
func (s snapshotSource[K, V]) Import(key K, value V, expiry persist.Expiry) (added bool) {
	if !persist.Of(s.recorder.Cache).Import(key, value, expiry) {
		return false
	}
	var ttl time.Duration
	if !expiry.Deadline.IsZero() {
		ttl = time.Until(expiry.Deadline)
	}
	s.recorder.RecordWrite(key, ttl)
	return true
}
