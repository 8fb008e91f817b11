package study

import (
	"context"
	"fmt"
	"math"

	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
)

// BytePoint is the hits within one limit on the sizes of the values.
type BytePoint struct {
	Bytes     int64   `json:"bytes"`
	LRUHits   int     `json:"lru_hits"`
	LRURatio  float64 `json:"lru_hit_ratio"`
	ByteRatio float64 `json:"byte_hit_ratio"`
}

func bytePoint(ctx context.Context, c *curve.Curve, limit int64) (BytePoint, error) {
	b, err := c.Bytes(ctx, limit)
	return BytePoint{limit, b.Hits, float64(b.Hits) / float64(c.Requests()), b.ByteRatio}, err
}

// workingSet returns a limit at which nothing is ever evicted.
func workingSet(t *trace.Trace) (bytes int64) {
	seen := make([]bool, t.Distinct())
	for i, id := range t.IDs() {
		if !seen[id] {
			seen[id], bytes = true, min(bytes+t.Size(i), math.MaxInt64/2)
		}
	}
	return max(bytes, 1)
}

// roundLimits returns up to a dozen powers of two, the last of which holds everything.
func roundLimits(all int64) (limits []int64) {
	for limit := int64(1); len(limits) == 0 || limits[len(limits)-1] < all; limit *= 2 {
		limits = append(limits, limit)
	}
	return limits[max(len(limits)-12, 0):]
}

// aimBytes finds a limit that scores so many hits, where one a thousandth smaller
// does not. It searches below the least of the points that does.
func aimBytes(ctx context.Context, c *curve.Curve, needed int, all int64, points []BytePoint) (BytePoint, error) {
	enough, err := bytePoint(ctx, c, all)
	for _, p := range points {
		if p.LRUHits >= needed && p.Bytes < enough.Bytes {
			enough = p
		}
	}
	var short int64
	for _, p := range points {
		if p.Bytes < enough.Bytes {
			short = max(short, p.Bytes)
		}
	}
	for err == nil && enough.Bytes-short > max(enough.Bytes/1000, 1) {
		var p BytePoint
		if p, err = bytePoint(ctx, c, short+(enough.Bytes-short)/2); p.LRUHits >= needed {
			enough = p
		} else {
			short = p.Bytes
		}
	}
	return enough, err
}

func (t *Target) addBytes(p BytePoint, keyType string) {
	t.Bytes = p.Bytes
	t.Text += fmt.Sprintf(" Limited by size, it takes %s, which scores %s of the requests and %s of the bytes.\n", Bytes(p.Bytes), Percent(p.LRURatio), Percent(p.ByteRatio)) +
		fmt.Sprintf("cache, err := concurrent.New(linkedlist.New, lru.MaxCapacity, concurrent.MaxWeight(%d, func(_ %s, value []byte) int { return len(value) }))", p.Bytes, keyType)
}
