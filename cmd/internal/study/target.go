package study

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/curve"
)

// Target is the smallest cache that reaches a hit ratio.
type Target struct {
	HitRatio float64 `json:"hit_ratio"`
	Reached  bool    `json:"reached"` // on this trace; see Outlook.TooShort
	Capacity int     `json:"capacity,omitempty"`
	Bytes    int64   `json:"bytes,omitempty"` // a limit by size that reaches it too
	Outlook
	Text string `json:"text"` // sentences, and on a second line any Go

	// CapacityRatio and BytesRatio are the hit ratios at Capacity and at Bytes.
	CapacityRatio float64 `json:"-"`
	BytesRatio    float64 `json:"-"`
}

// targetSearch finds a [Target], and builds up its text.
type targetSearch struct {
	*scorer
	points []BytePoint // already scored, which narrows the search for a limit
	// forComparison says that the answer is not advice, and so needs no line of Go.
	forComparison bool

	needed    int    // hits
	wanted    string // the ratio, as text
	target    Target
	sentences []string
	goLine    string
}

func (t *targetSearch) say(format string, args ...any) {
	t.sentences = append(t.sentences, fmt.Sprintf(format, args...))
}

func (t *targetSearch) answer(ratio *big.Rat) (*Target, error) {
	t.needed = hitsFor(ratio, t.scored())
	t.target.HitRatio, _ = ratio.Float64()
	t.wanted = humanize.Ftoa(100*t.target.HitRatio) + "%"
	t.target.Reached = t.needed <= t.unlimited.Hits
	explain := t.explainUnreached
	if t.target.Reached {
		explain = t.adviseSize
	}
	if err := explain(); err != nil {
		return nil, err
	}

	text := adviceText(t.sentences, t.goLine)
	setting := t.describe()
	if t.forComparison {
		setting = t.describeNoTTL()
	}
	if setting != "" {
		text = "With " + setting + ", " + strings.ToLower(text[:1]) + text[1:]
	}
	t.target.Text = text
	return &t.target, nil
}

// hitsFor returns the fewest hits that make up at least ratio of the requests.
func hitsFor(ratio *big.Rat, requests int) int {
	exact := new(big.Rat).Mul(ratio, big.NewRat(int64(requests), 1))
	hits := int(new(big.Int).Quo(exact.Num(), exact.Denom()).Int64())
	if !exact.IsInt() {
		hits++
	}
	return hits
}

// smallestFor returns the smallest capacity that scores so many hits, and its score.
func (t *targetSearch) smallestFor(hits int) (int, curve.Score, error) {
	capacity, err := t.curve.Search(t.ctx, t.cache(0, 0), func(s curve.Score) bool { return s.Hits >= hits })
	if err != nil {
		return 0, curve.Score{}, err
	}
	score, err := t.atCapacity(capacity)
	return capacity, score, err
}

// warmCandidates returns the unlimited caches, one of which a warm cache would behave like.
// There are two if the trace is the log of a server that may have held keys before it began.
func (t *targetSearch) warmCandidates() []curve.Cache {
	asLogged := t.cache(0, 0)
	if t.Trace.UncertainReads() == 0 {
		return []curve.Cache{asLogged}
	}
	keysPresent := asLogged
	keysPresent.Uncertain = curve.KeysPresent
	return []curve.Cache{asLogged, keysPresent}
}

// mostHitsIfWarm returns the hits with unlimited room, if every cold miss were a hit.
func (t *targetSearch) mostHitsIfWarm() (int, error) {
	most := 0
	for _, cache := range t.warmCandidates() {
		score, err := t.score(cache)
		if err != nil {
			return 0, err
		}
		most = max(most, hitsIfWarm(score))
	}
	return most, nil
}

// smallestIfWarm returns the smallest capacity that would reach the target if every cold
// miss were a hit. No smaller cache can reach it, however long it has been running.
func (t *targetSearch) smallestIfWarm() (int, error) {
	smallest := lru.MaxCapacity
	for _, cache := range t.warmCandidates() {
		capacity, err := t.curve.Search(t.ctx, cache, func(s curve.Score) bool { return hitsIfWarm(s) >= t.needed })
		if err != nil {
			return 0, err
		}
		if capacity > 0 {
			smallest = min(smallest, capacity)
		}
	}
	return smallest, nil
}

// explainUnreached says why no capacity reaches the target on this trace, and whether a
// warm cache might.
func (t *targetSearch) explainUnreached() error {
	capacity, score, err := t.smallestFor(t.unlimited.Hits)
	if err != nil {
		return err
	}
	most := fmt.Sprintf("%s, from capacity %s", Percent(t.ratio(score.Hits)), Comma(capacity))
	warmHits, err := t.mostHitsIfWarm()
	if err != nil {
		return err
	}
	if warmHits < t.needed {
		t.say("No capacity reaches %s.", t.wanted)
		t.say("A request always misses if %s, so the most is %s.", t.causeOfMisses(), most)
		if t.castsDoubt(warmHits - t.unlimited.Hits) {
			t.say("Even a warm cache would score at most %s.", Percent(t.ratio(warmHits)))
		}
		return nil
	}

	atLeast, err := t.smallestIfWarm()
	if err != nil {
		return err
	}
	t.target.TooShort = true
	t.target.MaxHitRatio = t.ratio(warmHits)
	t.say("The trace is too short to settle whether any capacity reaches %s.", t.wanted)
	t.say("The replay starts %s and scores at most %s, but a warm cache could score up to %s.", t.describeStart(), most, Percent(t.target.MaxHitRatio))
	t.say("Even a warm cache needs a capacity of at least %s. %s", Comma(atLeast), recordLonger)
	return nil
}

// causeOfMisses says why a request misses even in a warm cache with unlimited room.
func (t *targetSearch) causeOfMisses() string {
	switch {
	case t.TTL > 0 || t.Trace.HasLifetimes():
		return "its key is new or has expired"
	case t.Trace.Deletes > 0:
		return "its key is new or was deleted"
	}
	return "its key has not been stored"
}

// adviseSize finds the capacity that reaches the target, and a limit in bytes too if the
// trace has sizes. The advice is then for that limit.
func (t *targetSearch) adviseSize() error {
	capacity, score, err := t.smallestFor(t.needed)
	if err != nil {
		return err
	}
	t.target.Capacity = capacity
	t.target.CapacityRatio = t.ratio(score.Hits)
	t.say("The smallest capacity that reaches %s is %s, where exact LRU scores %s%s.", t.wanted, Comma(capacity), Percent(t.ratio(score.Hits)), t.withLoads(score))
	tooShort := t.castsDoubt(score.ColdMisses)
	advised := candidate{Contender: defaultStrategy, capacity: capacity}

	if t.hasSizes() {
		t.target.Bytes, score, err = t.smallestLimit()
		if err != nil {
			return err
		}
		t.target.BytesRatio = t.ratio(score.Hits)
		t.say("Limited by size, it takes %s, which scores %s of the requests and %s of the bytes%s.",
			Bytes(t.target.Bytes), Percent(t.ratio(score.Hits)), Percent(score.ByteRatio), t.withLoads(score))
		tooShort = tooShort || t.castsDoubt(score.ColdMisses)
		advised, err = t.limitedBySize(defaultStrategy, t.target.Bytes)
		if err != nil {
			return err
		}
	}

	if tooShort {
		atLeast, err := t.smallestIfWarm()
		if err != nil {
			return err
		}
		t.say("The trace is too short to settle this: %s.", t.target.markTooShort(t.Source, score.Hits, score.ColdMisses))
		t.say("Even a warm cache needs a capacity of at least %s. %s", Comma(atLeast), recordLonger)
	}
	bothWays, err := t.uncertainRange(t.cache(advised.capacity, advised.limit))
	t.sentences = append(t.sentences, bothWays...)
	if err != nil || t.forComparison {
		return err
	}
	return t.adviseLine(advised)
}

// withLoads returns a clause with the loads, if a refresh makes them differ from the misses.
func (t *targetSearch) withLoads(score curve.Score) string {
	if t.Refresh == 0 {
		return ""
	}
	return ", with " + Count(score.Loads, "load")
}

// minEntriesPerShard is how many entries each shard needs for a sharded cache to score
// about what exact LRU does. The wrappers' default number of shards allows as many.
const minEntriesPerShard = 128

// adviseLine adds the line of Go that makes the advised cache, and the heap that it takes.
func (t *targetSearch) adviseLine(advised candidate) error {
	d := t.likeCaptured(design{candidate: advised, Expiry: t.Expiry, ownTTLs: t.Trace.HasLifetimes(), locked: true})
	if d.capacity < d.shards*minEntriesPerShard {
		d.shards = 0 // The captured cache had too many for this size, so let the new one choose.
	}
	full, err := t.whenFull(d)
	if err != nil {
		return err
	}
	t.target.HeapBytes = newHeapModel(t.Source, nil).heap(full)
	t.say("%s", t.target.describeHeap())
	if d.limit > 0 {
		t.target.LineCapacity = d.capacity
	} else {
		remedy := "--size-column names a column that has them"
		if t.Trace.Capture != nil {
			remedy = "give recorder.Capture a size function"
		}
		t.say("The values come on top of that, since the trace gives no sizes: %s.", remedy)
	}
	t.sentences = append(t.sentences, d.usage()...)
	t.goLine = d.goCode(t.goKeyType())
	return nil
}

// smallestLimit returns a limit in bytes that reaches the target, where one a thousandth
// smaller does not, and its score.
func (t *targetSearch) smallestLimit() (int64, curve.Score, error) {
	enough := t.unlimited.PeakBytes
	for _, p := range t.points {
		if p.LRUHits >= t.needed {
			enough = min(enough, p.Bytes)
		}
	}
	var tooSmall int64
	for _, p := range t.points {
		if p.Bytes < enough {
			tooSmall = max(tooSmall, p.Bytes)
		}
	}
	for enough-tooSmall > max(enough/1000, 1) {
		middle := tooSmall + (enough-tooSmall)/2
		score, err := t.atLimit(middle)
		if err != nil {
			return 0, score, err
		}
		if score.Hits >= t.needed {
			enough = middle
		} else {
			tooSmall = middle
		}
	}
	score, err := t.atLimit(enough)
	return enough, score, err
}
