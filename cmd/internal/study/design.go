package study

import (
	"fmt"
	"slices"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/measure"
	"github.com/lru/lru/internal/option"
	"github.com/lru/lru/internal/strategies"
)

// design is one of the library's caches. It is both what is measured and what is
// printed, so that the two cannot differ.
type design struct {
	strategy string
	capacity int   // unless there is a limit
	limit    int64 // on the sizes of the values, or 0
	ttl      time.Duration
	expires  bool // by ttl, or by lifetimes of the entries' own
	sharded  bool
}

// wrapped reports whether the strategy alone would not do.
func (d design) wrapped() bool { return d.sharded || d.expires || d.limit > 0 }

// line returns the Go statement that makes the cache, in a wrapper.
func (d design) line(keyType string) string {
	call, args := "concurrent.New", fmt.Sprint(d.capacity)
	if d.expires {
		call = "expiring.New"
	}
	if d.limit > 0 {
		args = "lru.MaxCapacity"
	}
	if d.sharded {
		call, args = call+"Sharded", args+", 0"
	}
	if d.expires {
		args += ", " + goDuration(d.ttl)
	}
	if d.limit > 0 {
		args += fmt.Sprintf(", concurrent.MaxWeight(%d, func(_ %s, value []byte) int { return len(value) })", d.limit, keyType)
	} else {
		call += "[" + keyType + ", []byte]"
	}
	return fmt.Sprintf("cache, err := %s(%s.New, %s)", call, d.strategy, args)
}

func goDuration(d time.Duration) string {
	names := []string{"Hour", "Minute", "Second", "Millisecond", "Microsecond", "Nanosecond"}
	for i, unit := range []time.Duration{time.Hour, time.Minute, time.Second, time.Millisecond, time.Microsecond, 1} {
		switch {
		case d == unit:
			return "time." + names[i]
		case d > 0 && d%unit == 0:
			return fmt.Sprintf("%d*time.%s", d/unit, names[i])
		}
	}
	return "0"
}

// ownLifetimes ends advice for a trace whose rows state lifetimes.
const ownLifetimes = " Store the entries that have a lifetime of their own with AddWithTTL."

// build makes the cache, on the clock if it expires. A value is the size that it stands for.
func build[K comparable](d design, on *clock.Clock) (measure.Cache[K, uint64], error) {
	var opts []lru.Option[K, uint64]
	if d.limit > 0 {
		d.capacity, opts = lru.MaxCapacity, append(opts, concurrent.MaxWeight(d.limit, func(_ K, size uint64) int { return int(size) }))
	}
	shards := 1
	if d.sharded {
		shards = 0
	}
	which := slices.Index(strategies.Names(), d.strategy)
	if d.expires {
		opts = append(opts, func(o *lru.Options[K, uint64]) { option.Of(o).Clock = on })
		return expiring.NewSharded(strategies.All[K, expiring.Entry[uint64]]()[which].New, d.capacity, shards, d.ttl, opts...)
	}
	newCache := strategies.All[K, uint64]()[which].New
	if d.wrapped() {
		return concurrent.NewSharded(newCache, d.capacity, shards, opts...)
	}
	return newCache(d.capacity)
}
