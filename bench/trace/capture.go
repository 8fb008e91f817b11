package trace

import (
	"errors"
	"math"
	"time"

	"github.com/lru/lru/bench/trace/internal/captured"
	"github.com/lru/lru/bench/trace/internal/format"
)

// CapturedCache describes the cache that recorder.Capture watched, and how it fared.
//
// The trace of a capture begins with a Set for each entry that the cache held, oldest
// first. Those do not count as Writes, and nor does an Add that filled a miss. The keys are
// hashes, so the trace is Numeric.
type CapturedCache struct {
	// These are its settings when the capture ended.
	Strategy string // the name of its package, or "" for a third-party cache
	Capacity int
	Shards   int
	// MaxBytes is its weight limit, or 0. If the sizes in the trace are not its weights,
	// the limit is converted by the ratio of their means; see also [Trace.ByWeight].
	MaxBytes int64
	TTL      time.Duration // or 0
	// Refresh is its RefreshAfter, or else the mean of the values' own times, or 0.
	Refresh time.Duration
	Sliding bool
	Jitter  float64

	// KeyBytes is the mean length of its keys if they are strings, and otherwise 0.
	KeyBytes int
	// Entries is the number that it held at the start. HadRoom says that it was in use
	// and far from full, so that a larger cache with the same expiry would have held no more.
	Entries int
	HadRoom bool

	// Hits counts the requests that hit.
	Hits int
	// Loads counts the calls of a loader, and the Adds that filled a miss. LoadedKeys is
	// the same, with a batch counted once for each of its keys.
	Loads, LoadedKeys int
	// LoadTime is the mean time of a loader's call, or without any, that from a miss to the
	// Add that filled it. It is 0 if that is not known.
	LoadTime time.Duration

	maxWeight int64
	weights   captured.Weights
}

// ByWeight returns the trace as the captured cache weighed it: each size is replaced by
// the value's weight, and Capture.MaxBytes is the weight limit. A replay of that evicts as
// the cache did. It returns t itself unless t is a capture whose sizes are not its weights.
func (t *Trace) ByWeight() *Trace {
	if t.Capture == nil || len(t.Capture.weights) == 0 || !t.Sized() {
		return t
	}
	hashes, _ := t.Keys()
	weighed := *t
	weighed.events = t.events.WithSizes(func(key uint32, size int64) int64 {
		return t.Capture.weights.Of(hashes[key], size)
	})
	weighed.Capture = new(*t.Capture)
	weighed.Capture.MaxBytes = t.Capture.maxWeight
	weighed.Capture.weights = nil
	return &weighed
}

// checkCapture refuses what cannot be done with a capture. file is about to be read.
func (p *pipeline) checkCapture(file *format.File) error {
	switch {
	case p.trace.Capture != nil, file.IsCapture() && p.trace.Format != "":
		return errors.New("a capture cannot be read together with another file, since its keys are hashed under a seed of its own")
	case file.IsCapture() && p.opts.Rate > 0:
		return errors.New("--rate does not apply to a capture, which has its own times")
	}
	return nil
}

// newCapturedCache returns nil if s is nil.
func newCapturedCache(s *captured.Summary) *CapturedCache {
	if s == nil {
		return nil
	}
	c := &CapturedCache{
		Strategy:   s.Strategy,
		Capacity:   s.Capacity,
		Shards:     s.Shards,
		MaxBytes:   s.MaxWeight,
		TTL:        s.TTL,
		Refresh:    s.RefreshAfter,
		Sliding:    s.Sliding,
		Jitter:     s.Jitter,
		Entries:    s.Entries,
		HadRoom:    s.HadRoom(),
		Hits:       s.Hits,
		Loads:      s.Loads,
		LoadedKeys: s.LoadedKeys,
		LoadTime:   roundedInt[time.Duration](s.LoadTime.Value()),
		maxWeight:  s.MaxWeight,
		weights:    s.Weights,
	}
	if size, weight := s.Size.Value(), s.Weight.Value(); c.MaxBytes > 0 && size != weight && weight > 0 {
		c.MaxBytes = max(roundedInt[int64](float64(c.MaxBytes)*size/weight), 1)
	}
	if c.Refresh == 0 {
		c.Refresh = roundedInt[time.Duration](s.OwnRefresh.Value())
	}
	if c.LoadTime == 0 {
		c.LoadTime = roundedInt[time.Duration](s.FillTime.Value())
	}
	if s.StringKeys {
		c.KeyBytes = max(s.KeyBytes, 1)
	}
	return c
}

// roundedInt converts x, which is not negative, without overflowing.
func roundedInt[T ~int64](x float64) T { return T(math.Round(min(x, 1<<62))) }
