package study

import (
	"fmt"
	"strings"
	"time"

	"github.com/lru/lru/cmd/internal/study/caches"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
)

// design is a cache with all its settings. A Contender is a strategy, a candidate adds a
// size, and a design adds expiry and sharding. The cache that is measured and the line of
// Go that is printed both come from it, so their settings agree, apart from jitter.
type design struct {
	candidate
	Expiry
	ownTTLs bool // the trace states TTLs for some entries
	locked  bool // it is in a wrapper even if no other setting needs one
	sharded bool
	shards  int // if it is sharded; with 0, the cache chooses
	// jitter appears only in the line of Go. A capture's events have theirs already.
	jitter float64
}

func (d design) needsExpiring() bool { return d.TTL > 0 || d.Refresh > 0 || d.ownTTLs }

// needsWrapper reports whether the strategy alone would not do.
func (d design) needsWrapper() bool {
	return d.locked || d.sharded || d.limit > 0 || d.needsExpiring()
}

// hasGoCode reports whether advice to use d comes with a line of Go. A cache that needs
// only a capacity does not.
func (d design) hasGoCode() bool {
	if d.Peer != nil {
		return d.sharded
	}
	return d.needsWrapper()
}

// goCode returns the Go statement that makes the cache, with values of type []byte.
func (d design) goCode(keyType string) string {
	if d.Peer != nil {
		return "cache, err := " + d.Peer.Build(keyType, d.capacity)
	}
	types := "[" + keyType + ", []byte]"
	constructor := "concurrent.New"
	if d.needsExpiring() {
		constructor = "expiring.New"
	}
	args := []string{d.Name + ".New", fmt.Sprint(d.capacity)}
	if d.sharded {
		constructor += "Sharded"
		args = append(args, fmt.Sprint(d.shards))
	}
	if d.needsExpiring() {
		args = append(args, goDuration(d.TTL))
	}
	if d.Sliding {
		args = append(args, "expiring.Sliding"+types+"()")
	}
	if d.Refresh > 0 {
		args = append(args, "expiring.RefreshAfter"+types+"("+goDuration(d.Refresh)+")")
	}
	if d.jitter > 0 {
		args = append(args, fmt.Sprintf("expiring.Jitter%s(%v)", types, d.jitter))
	}
	if d.limit > 0 {
		args = append(args, fmt.Sprintf("concurrent.MaxWeight(%d, func(_ %s, value []byte) int { return len(value) })", d.limit, keyType))
	} else {
		constructor += types // Go has no function to infer them from.
	}
	return fmt.Sprintf("cache, err := %s(%s)", constructor, strings.Join(args, ", "))
}

// usage returns the sentences that say how the cache must be called to score as it did.
func (d design) usage() (sentences []string) {
	if d.Refresh > 0 {
		sentences = append(sentences, "Read through GetOrLoad, since Get starts no refresh.")
	}
	if d.ownTTLs {
		sentences = append(sentences, "Store the entries that have a TTL of their own with AddWithTTL.")
	}
	return sentences
}

// goDuration writes d as a Go expression, in the largest unit that divides it.
func goDuration(d time.Duration) string {
	units := []struct {
		name string
		size time.Duration
	}{
		{"time.Hour", time.Hour},
		{"time.Minute", time.Minute},
		{"time.Second", time.Second},
		{"time.Millisecond", time.Millisecond},
		{"time.Microsecond", time.Microsecond},
		{"time.Nanosecond", time.Nanosecond},
	}
	for _, unit := range units {
		switch {
		case d == unit.size:
			return unit.name
		case d > 0 && d%unit.size == 0:
			return fmt.Sprintf("%d*%s", d/unit.size, unit.name)
		}
	}
	return "0"
}

// settings returns d as package caches takes it.
func (d design) settings(traceClock *clock.Clock) caches.Settings {
	s := caches.Settings{Strategy: d.Name, Capacity: d.capacity, Shards: 1, MaxWeight: d.limit}
	if d.sharded {
		s.Shards = d.shards
	}
	switch {
	case d.needsExpiring():
		s.Wrapper = caches.Expiring
		s.TTL = d.TTL
		s.Refresh = d.Refresh
		s.Sliding = d.Sliding
		s.Clock = traceClock
	case d.needsWrapper():
		s.Wrapper = caches.Concurrent
	}
	return s
}

// build makes the cache, for keys of type uint64 or string. If it expires, it reads the
// given clock. Each of its values is the number of bytes that it stands for.
func build[K comparable](d design, traceClock *clock.Clock) (measure.Cache[K, uint64], error) {
	var cache any
	var err error
	_, stringKeys := any(*new(K)).(string)
	switch {
	case d.Peer != nil && stringKeys:
		cache, err = d.Peer.Strings(d.capacity)
	case d.Peer != nil:
		cache, err = d.Peer.Ints(d.capacity)
	case stringKeys:
		cache, err = caches.Strings(d.settings(traceClock))
	default:
		cache, err = caches.Ints(d.settings(traceClock))
	}
	if err != nil {
		return nil, err
	}
	return cache.(measure.Cache[K, uint64]), nil
}
