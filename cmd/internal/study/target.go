package study

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/dustin/go-humanize"
)

// Target is the smallest capacity that reaches a hit ratio.
type Target struct {
	HitRatio float64 `json:"hit_ratio"`
	Reached  bool    `json:"reached"`
	Capacity int     `json:"capacity,omitempty"`
	Bytes    int64   `json:"bytes,omitempty"` // a limit by size that reaches it too
	Text     string  `json:"text"`            // sentences, and on a second line any Go
}

func hitsFor(ratio *big.Rat, requests int) int {
	exact := new(big.Rat).Mul(ratio, big.NewRat(int64(requests), 1))
	hits := int(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64())
	if !exact.IsInt() {
		hits++
	}
	return hits
}

// aim answers for a ratio. The points narrow the search for a limit by size.
func (s *scorer) aim(ratio *big.Rat, points []BytePoint) (*Target, error) {
	needed := hitsFor(ratio, s.curve.Requests())
	t := &Target{Reached: needed <= s.roomy.Hits}
	t.HitRatio, _ = ratio.Float64()
	capacity, err := s.curve.Reach(s.ctx, min(needed, s.roomy.Hits), s.ttl)
	if err != nil {
		return nil, err
	}
	p, err := s.point(capacity)
	wanted, at := humanize.Ftoa(100*t.HitRatio)+"%", humanize.Comma(int64(capacity))
	d := design{strategy: "linkedlist", capacity: capacity, ttl: s.ttl, expires: s.ttl > 0 || s.Trace.HasLifetimes()}
	if err != nil || !t.Reached {
		why := "The first request for a key always misses"
		if d.expires {
			why = "A request always misses if its key is new or has expired"
		} else if s.Trace.Deletes > 0 {
			why = "A request always misses if its key is new or was deleted"
		}
		t.Text = fmt.Sprintf("No capacity reaches %s. %s, so the most is %s, from capacity %s.", wanted, why, Percent(p.LRURatio), at)
		return t, err
	}
	t.Capacity, t.Text = capacity, fmt.Sprintf("The smallest capacity that reaches %s is %s, where exact LRU scores %s.", wanted, at, Percent(p.LRURatio))
	if s.hasSizes() {
		p, err := s.aimBytes(needed, points)
		if err != nil {
			return nil, err
		}
		t.Bytes, d.limit = p.Bytes, p.Bytes
		t.Text += fmt.Sprintf(" Limited by size, it takes %s, which scores %s of the requests and %s of the bytes.", Bytes(p.Bytes), Percent(p.LRURatio), Percent(p.ByteRatio))
	}
	if s.Trace.HasLifetimes() {
		t.Text += ownLifetimes
	}
	t.Text += "\n" + d.line(s.goKeyType())
	return t, nil
}

// aimBytes finds a limit that scores so many hits, where one a thousandth smaller
// does not. It searches below the least of the points that does.
func (s *scorer) aimBytes(needed int, points []BytePoint) (BytePoint, error) {
	enough, err := s.bytePoint(s.roomy.PeakBytes)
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
		if p, err = s.bytePoint(short + (enough.Bytes-short)/2); p.LRUHits >= needed {
			enough = p
		} else {
			short = p.Bytes
		}
	}
	return enough, err
}

// under puts a condition before the text.
func (t *Target) under(condition string) {
	t.Text = condition + ", " + strings.ToLower(t.Text[:1]) + t.Text[1:]
}
