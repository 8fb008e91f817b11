package study

import (
	"fmt"
	"strings"

	"github.com/lru/lru/bench/curve"
)

// Outlook says what to expect of an advised cache in production.
type Outlook struct {
	// TooShort says that the trace is too short to settle the answer. A cache that has
	// been running for a while may then score anything up to MaxHitRatio.
	TooShort    bool    `json:"too_short"`
	MaxHitRatio float64 `json:"max_hit_ratio,omitempty"`
	// LineCapacity is the capacity in a line of Go that limits the cache by size.
	LineCapacity int `json:"line_capacity,omitempty"`
	// HeapBytes is the peak live heap of the printed line of Go on this trace. If the trace
	// does not fill the cache, FullHeapBytes is the heap that it may grow to.
	HeapBytes     int64 `json:"heap_bytes,omitempty"`
	FullHeapBytes int64 `json:"full_heap_bytes,omitempty"`
}

// matters reports whether so many requests are enough to put an answer in doubt: more
// than 2% of those that are scored.
func (s Source) matters(requests int) bool { return s.ratio(requests) > 0.02 }

const recordLonger = "Record for longer, or use --warmup."

// markTooShort notes that a warm cache might also hit on the cold misses, and returns a
// clause that gives the range.
func (o *Outlook) markTooShort(s Source, hits, coldMisses int) string {
	o.TooShort = true
	o.MaxHitRatio = min(s.ratio(hits+coldMisses), 1)
	return fmt.Sprintf("the replay starts %s, and a warm cache of that size would score from %s to %s", s.describeStart(), Percent(s.ratio(hits)), Percent(o.MaxHitRatio))
}

// describeHeap returns the sentence that states o's heap.
func (o *Outlook) describeHeap() string {
	text := "Expect about " + Bytes(o.HeapBytes) + " of live heap at its peak, with the keys and all overhead"
	if o.FullHeapBytes > 0 {
		text += ", and up to " + Bytes(o.FullHeapBytes) + " once more keys fill the cache"
	}
	return text + "."
}

// uncertainRange returns a sentence with the hit ratio of cache both ways, if the trace
// is a server's log that often reads keys which it has not written.
func (s *scorer) uncertainRange(cache curve.Cache) ([]string, error) {
	if s.Trace.UncertainReads() <= s.Trace.Requests()/50 {
		return nil, nil
	}
	cache.Uncertain = curve.KeysAbsent
	absent, err := s.score(cache)
	if err != nil {
		return nil, err
	}
	cache.Uncertain = curve.KeysPresent
	present, err := s.score(cache)
	if err != nil {
		return nil, err
	}
	return []string{fmt.Sprintf("The log reads keys that it has not written. At that size exact LRU scores %s if the server did not have them, and up to %s if it held them from the start.",
		Percent(s.ratio(absent.Hits)), Percent(s.ratio(hitsIfWarm(present))))}, nil
}

// hitsIfWarm returns the hits if every cold miss were one.
func hitsIfWarm(score curve.Score) int { return score.Hits + score.ColdMisses }

// adviceText joins sentences into a paragraph, with any line of Go on a second line.
func adviceText(sentences []string, goLine string) string {
	text := strings.Join(sentences, " ")
	if goLine != "" {
		text += "\n" + goLine
	}
	return text
}
