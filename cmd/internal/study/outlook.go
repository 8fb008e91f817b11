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
	// HeapBytes is the live heap of the printed line of Go: for compare at its peak on this
	// trace, and for curve when it is full. Only compare sets FullHeapBytes, if a full cache
	// would take over 10% more.
	HeapBytes     int64 `json:"heap_bytes,omitempty"`
	FullHeapBytes int64 `json:"full_heap_bytes,omitempty"`
}

// doubtfulShare is the share of the requests above which those of unknown outcome put an
// answer in doubt.
const doubtfulShare = 0.02

// castsDoubt reports whether so many requests are more than doubtfulShare of those that
// are scored.
func (s Source) castsDoubt(requests int) bool { return s.ratio(requests) > doubtfulShare }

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
	if float64(s.Trace.UncertainReads()) <= doubtfulShare*float64(s.Trace.Requests()) {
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
