package study

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/capture"
)

// quickServices have each strategy, method and option at least once. A replay cannot know
// which keys shared a shard, so the sharded ones make enough calls for that to even out.
var quickServices = []service{
	{strategy: "linkedlist", shards: 4, goroutines: 8, method: "GetOrLoad", calls: 100_000, writes: true},
	{strategy: "twomap", shards: 1, goroutines: 8, method: "Get and Add", calls: 80_000},
	{
		strategy: "amortized", shards: 1, goroutines: 8, method: "GetOrCompute", calls: 12_000,
		timed: true, expires: true, jitter: true, refresh: true, refreshLimit: true,
	},
	{
		strategy: "array", shards: 1, goroutines: 1, method: "GetOrLoad", calls: 8000,
		timed: true, expires: true, sliding: true, deadlineFunc: true, refreshFunc: true, writes: true,
	},
	{
		strategy: "linkedlist", shards: 1, goroutines: 1, method: "GetOrLoadMany", calls: 8000,
		timed: true, expires: true, refresh: true, weighted: true, writes: true,
	},
	{strategy: "linkedlist", shards: 1, goroutines: 1, method: "GetOrAdd", calls: 8000, weighted: true, sizeIsNotWeight: true},
}

func TestCaptureReplaysItsCacheAndPredictsHalfTheSize(t *testing.T) {
	services := slices.Clone(quickServices)
	if testing.Short() { // The race detector is slow, and has most to find in these.
		services = slices.DeleteFunc(services, func(s service) bool { return s.goroutines == 1 })
	}
	for seed := range cachetest.Length(0, 40) {
		services = append(services, randomService(seed))
	}
	for i, s := range services {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			checkCaptureOf(t, s)
		})
	}
}

// A target is scored as exact LRU. So its line must not spread a few entries over as many
// shards as the captured cache had.
func TestTargetOfACaptureInManyShardsHolds(t *testing.T) {
	_, file := service{strategy: "linkedlist", shards: 100, goroutines: 1, method: "GetOrAdd", calls: 30_000}.run(t, 1)
	source := Source{Trace: cachetest.Must(trace.Read(t.Context(), file, trace.Options{}))}
	plan := CurvePlan{Source: source, Target: big.NewRat(1, 2), Progress: quiet}
	target := cachetest.Must(ComputeCurve(t.Context(), plan)).Target

	printed := design{candidate: candidate{Contender: defaultStrategy}, sharded: true}
	_, line, _ := strings.Cut(target.Text, "\n")
	const format = "cache, err := concurrent.NewSharded(linkedlist.New, %d, %d, concurrent.MaxWeight(%d,"
	if _, err := fmt.Sscanf(line, format, &printed.capacity, &printed.shards, &printed.limit); err != nil {
		t.Fatalf("%q: %v", line, err)
	}
	hits, _, err := newRunner(t.Context(), &Plan{Source: source}).count(printed)
	if err != nil {
		t.Fatal(err)
	}
	if got := source.ratio(hits); math.Abs(got-target.BytesRatio) > 0.01 {
		t.Errorf("the report says %.4f, and its line scores %.4f: %s", target.BytesRatio, got, line)
	}
}

// A cache of twice the size is not full when a short capture ends, so its misses are cold. That
// holds too for twomap and amortized, which can start with almost twice their capacity.
func TestShortCaptureLeavesTwiceTheMemoryOpen(t *testing.T) {
	for _, strategy := range []string{"linkedlist", "twomap", "amortized"} {
		var file bytes.Buffer
		const capacity = 100
		w := capture.NewWriter(&file, capture.Settings{Strategy: strategy, Capacity: capacity, Shards: 1})
		held := uint64(maxLenFactor(strategy) * capacity)
		for key := range held {
			w.WriteEvent(&capture.Event{Kind: capture.Present, Key: key})
		}
		for key := range uint64(capacity / 2) {
			w.WriteEvent(&capture.Event{Kind: capture.Read, Key: held + key, WithLoader: true})
			w.WriteEvent(&capture.Event{Kind: capture.Loaded, Key: held + key, First: true})
		}
		cachetest.Must(0, w.Close(capture.Finished))

		source := Source{Trace: cachetest.Must(trace.Read(t.Context(), &file, trace.Options{}))}
		if got := cachetest.Must(source.predict(t.Context(), 2)); got.HitRatio != 0 || got.MaxHitRatio != 1 {
			t.Errorf("%s: got %+v, want a range from 0 to 1", strategy, got)
		}
	}
}

func TestCaptureSaysWhenItsCacheIsTooLarge(t *testing.T) {
	for _, tt := range []struct {
		name        string
		half, twice Prediction
		want        bool
	}{
		{"half does as well", Prediction{HitRatio: 0.9}, Prediction{HitRatio: 0.9}, true},
		{"half does worse", Prediction{HitRatio: 0.89}, Prediction{HitRatio: 0.9}, false},
		{"the capture is too short to tell", Prediction{HitRatio: 0.9}, Prediction{HitRatio: 0.9, MaxHitRatio: 0.97}, false},
	} {
		recorded := Recorded{ReplayedHitRatio: 0.9, Half: tt.half, Twice: tt.twice}
		text := recorded.describePredictions(&trace.CapturedCache{Capacity: 1000})
		if got := strings.Contains(text, "--target"); got != tt.want {
			t.Errorf("%s: the report says %q", tt.name, text)
		}
	}
}

func checkCaptureOf(t *testing.T, s service) {
	counted, file := s.run(t, 1)
	half, _ := s.run(t, 2)
	source := Source{Trace: cachetest.Must(trace.Read(t.Context(), file, trace.Options{}))}
	info := source.Info()
	got := cachetest.Must(source.checkCapture(t.Context(), quiet, &info))
	replayGap := 100 * (got.ReplayedHitRatio - counted.HitRatio())
	halfGap := 100 * (got.Half.HitRatio - half.HitRatio())
	t.Logf("the replay is off by %+.2f points, and half the size by %+.2f, for %+v", replayGap, halfGap, s)

	// The cache does not count an Add that fills a miss as a load.
	if got.HitRatio != counted.HitRatio() || counted.Loads > 0 && got.Loads != int(counted.Loads) {
		t.Errorf("recorded a hit ratio of %.4f and %d loads, and the cache counted %+v", got.HitRatio, got.Loads, counted)
	}
	if math.Abs(replayGap) > 0.5 || len(info.Warnings) > 0 {
		t.Errorf("the replay scores %.4f, and the cache scored %.4f; warnings: %q", got.ReplayedHitRatio, counted.HitRatio(), info.Warnings)
	}
	if math.Abs(float64(got.ReplayedLoads-got.Loads)) > 0.02*float64(got.Loads) {
		t.Errorf("the replay makes %d loads, and the cache made %d", got.ReplayedLoads, got.Loads)
	}
	if math.Abs(halfGap) > 1 {
		t.Errorf("half the size is predicted to score %.4f, and scores %.4f", got.Half.HitRatio, half.HitRatio())
	}
}
