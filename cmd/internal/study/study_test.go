package study

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
)

func quiet(string, int, int) {}

func TestVerdict(t *testing.T) {
	result := func(name string, ns, spread float64, hits int) Result {
		who := candidate{Contender: &Contender{Import: "x/" + name}}
		return Result{Strategy: name, Capacity: 7, NsPerRequest: ns, NsSpread: spread, Hits: hits, HitRatio: float64(hits) / 100, candidate: who}
	}
	fast := result("fast", 10, 0, 40)
	middling := result("middling", 12, 0, 50)
	thorough := result("thorough", 32, 0, 60)
	for _, tt := range []struct {
		results []Result
		miss    *int64
		want    string // a regular expression
	}{
		{[]Result{thorough, fast}, nil, "^Use x/thorough at capacity 7, or for cheaper misses x/fast.* fast is the fastest, with 40.00% hits; thorough, with 60.00%, wins once a miss costs more than 110 ns"},
		{[]Result{thorough, fast, middling}, nil, "more than 20 ns; thorough, with 60.00%, wins once a miss costs more than 200 ns"},
		{[]Result{thorough, fast, middling}, new(int64(0)), "fast wins"},
		{[]Result{thorough, fast, middling}, new(int64(100)), "^Use x/middling.* middling wins: 50.00% hits, and 62 ns a request in all"},
		{[]Result{middling, thorough}, new(int64(201)), "thorough and middling tie within the noise"},
		{[]Result{result("a", 12, 1, 40), result("b", 10.5, 1, 40)}, nil, "^Use x/a.* a and b tie within the noise whatever a miss costs, with 40.00% hits"},
		{[]Result{result("a", 12, 0.1, 40), result("b", 10.5, 0.1, 40)}, nil, "b wins whatever a miss costs"},
		{[]Result{fast, result("a", 10.2, 0, 41)}, nil, "a wins whatever a miss costs"},
		{[]Result{fast}, nil, "the only strategy in the running"},
		{nil, nil, "No strategy fits"},
	} {
		v := Verdict{BudgetBytes: 2048, MissCostNs: tt.miss}
		judge{results: tt.results, timeNoise: 0.05}.decide(&v, "")
		if !regexp.MustCompile(tt.want).MatchString(v.Text) {
			t.Errorf("got %q\nwant %q", v.Text, tt.want)
		}
	}
}

func TestFit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		slope := 1 + r.Int64N(100)
		step := 1 + r.Int64N(9000)
		budget := r.Int64N(1 << r.IntN(30))
		most := 1 + r.Int64N(1<<r.IntN(25))
		cost := func(capacity int64) int64 { return 300 + capacity*slope/step*step }
		calls := 0
		got := cachetest.Must(fit(budget, r.Int64N(1000), most, 200, func(capacity int64) (int64, error) {
			calls++
			return cost(capacity), nil
		}))
		next := got + max(got/200, 1)
		tooLarge := got > most || got > 0 && cost(got) > budget
		tooSmall := next <= most && cost(next) <= budget
		if tooLarge || tooSmall || calls > 50 {
			t.Fatalf("slope %d, step %d, budget %d, at most %d: got %d after %d calls", slope, step, budget, most, got, calls)
		}
	}
}

func TestEqualMemoryCountsValues(t *testing.T) {
	keys := cachetest.Must(workload.Uniform(20_000, 10_000, 1))
	source := Source{Trace: cachetest.Must(trace.FromKeys(t.Context(), keys))}
	c := cachetest.Must(Compare(t.Context(), Plan{Source: source, Contenders: Strategies(), Capacities: []int{500}, Rounds: 1, ValueSize: new(int64(100_000)), Progress: quiet}))
	for _, r := range c.EqualMemory[0].Results {
		if budget := c.EqualMemory[0].BudgetBytes; r.PeakEntries < 495 || r.PeakEntries > 500 || r.TotalBytes > budget+1000 {
			t.Errorf("%s holds %d entries in %d bytes, want about 500 in %d", r.Strategy, r.PeakEntries, r.TotalBytes, budget)
		}
	}
}

func TestTargetIsExact(t *testing.T) {
	keys := []uint64{1, 1, 1, 1, 1, 1, 1, 1, 2, 1} // 7 hits at capacity 1, and 8 at 2
	for key := range uint64(90) {
		keys = append(keys, 10+key)
	}
	source := Source{Trace: cachetest.Must(trace.FromKeys(t.Context(), keys))}
	for perMille, want := range map[int64]string{0: "true 1", 70: "true 1", 71: "true 2", 80: "true 2", 81: "false 0"} {
		target := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Target: big.NewRat(perMille, 1000), Progress: quiet})).Target
		if got := fmt.Sprint(target.Reached, target.Capacity); got != want {
			t.Errorf("%d per mille: got %s, want %s", perMille, got, want)
		}
	}
}

func TestVerdictAmongGoroutinesIgnoresChanceHits(t *testing.T) {
	results := []Result{
		{Strategy: "usual", NsPerRequest: 10, Hits: 5000, HitRatio: 0.5, candidate: candidate{Contender: defaultStrategy}},
		{Strategy: "lucky", NsPerRequest: 20, Hits: 5001, HitRatio: 0.5001, candidate: candidate{Contender: defaultStrategy}},
	}
	for _, miss := range []*int64{nil, new(int64(1_000_000))} {
		v := Verdict{MissCostNs: miss}
		judge{results: results, timeNoise: 0.05, hitNoise: 0.003}.decide(&v, "")
		if v.Winner != "usual" {
			t.Errorf("got %q", v.Text)
		}
	}
}

func TestLargeArrayDoesNotWin(t *testing.T) {
	list := Result{Strategy: "linkedlist", Capacity: 40, NsPerRequest: 20, Hits: 30, HitRatio: 0.3, candidate: candidate{Contender: defaultStrategy}}
	array := func(capacity int) Result {
		return Result{Strategy: "array", Capacity: capacity, NsPerRequest: 15, Hits: 40, HitRatio: 0.4, candidate: candidate{Contender: &Strategies()[1]}}
	}
	for want, results := range map[string][]Result{
		"compares linkedlist and array at .* array wins":     {list, array(64)},
		"linkedlist at capacity 40.* array is not advised":   {list, array(65)},
		"array is the only strategy in the running, with 40": {array(65)},
	} {
		plan := Plan{Source: loopSource(t, 10, 0), Rounds: 5}
		if got, _ := plan.pickWinner(Budget{Results: results}); !regexp.MustCompile(want).MatchString(got.Text) {
			t.Errorf("got %q, want %q", got.Text, want)
		}
	}
}

func TestChanceDoesNotPickTheWinnerOfAShardedCapture(t *testing.T) {
	list := Result{Strategy: "linkedlist", NsPerRequest: 20, Hits: 900, HitRatio: 0.900, candidate: candidate{Contender: defaultStrategy}}
	luckier := Result{Strategy: "twomap", NsPerRequest: 20, Hits: 902, HitRatio: 0.902, candidate: candidate{Contender: &Strategies()[2]}}
	for shards, want := range map[int]string{1: "twomap", 16: "linkedlist"} {
		plan := Plan{Source: loopSource(t, 10, 0), Rounds: 5}
		plan.Trace.Capture = &trace.CapturedCache{Shards: shards}
		if _, winner := plan.pickWinner(Budget{Results: []Result{list, luckier}}); winner.Strategy != want {
			t.Errorf("with %d shards %s wins, want %s", shards, winner.Strategy, want)
		}
	}
}

// loopSource returns a loop over 100 keys, at ten requests a second.
func loopSource(t *testing.T, requests, warmup int) Source {
	keys := cachetest.Must(workload.Loop(requests, 100, 1))
	return Source{Trace: cachetest.Must(trace.FromKeysAt(t.Context(), keys, 10)), Warmup: warmup}
}

func TestTargetSaysWhenTheTraceIsTooShort(t *testing.T) {
	for _, tt := range []struct {
		name             string
		requests, warmup int
		ttl              time.Duration
		percent          int64
		reached          bool
		maxHitRatio      float64 // or 0 if the trace is long enough
		wantText         string
	}{
		{name: "2% cold misses", requests: 5000, percent: 90, reached: true, wantText: "is 100, where"},
		{name: "just over 2%", requests: 4900, percent: 90, reached: true, maxHitRatio: 1, wantText: "from 97.96% to 100.00%"},
		{name: "a warm-up", requests: 200, warmup: 100, percent: 90, reached: true, wantText: "is 100, where"},
		{name: "in reach of a warm cache", requests: 200, percent: 90, maxHitRatio: 1, wantText: "too short to settle whether"},
		{name: "in reach by a few misses", requests: 10_000, percent: 100, maxHitRatio: 1, wantText: "too short to settle whether"},
		// With this TTL every other pass of the loop misses, and only the first is cold.
		{name: "just in reach under a TTL", requests: 1000, ttl: 15 * time.Second, percent: 60, maxHitRatio: 0.6, wantText: "too short to settle whether"},
		{name: "out of reach", requests: 1000, ttl: 15 * time.Second, percent: 61, wantText: "no capacity reaches 61%"},
	} {
		plan := CurvePlan{Source: loopSource(t, tt.requests, tt.warmup), TTLs: []time.Duration{tt.ttl}, Target: big.NewRat(tt.percent, 100), Progress: quiet}
		got := cachetest.Must(ComputeCurve(t.Context(), plan)).TTLCurves[0].Target
		tooShort := tt.maxHitRatio > 0
		if got.Reached != tt.reached || got.TooShort != tooShort || got.MaxHitRatio != tt.maxHitRatio ||
			!strings.Contains(got.Text, tt.wantText) || strings.Contains(got.Text, "--warmup") != tooShort {
			t.Errorf("%s: got %+v", tt.name, got)
		}
	}
}

func TestMemoryBuysMoreThanTheTraceCanFill(t *testing.T) {
	const memory, valueSize = 64 << 20, 1300
	for requests, tooShort := range map[int]bool{1000: true, 5000: false} {
		plan := Plan{Source: loopSource(t, requests, 0), Contenders: Strategies(), Memory: memory, ValueSize: new(int64(valueSize)), Rounds: 1, Progress: quiet}
		c := cachetest.Must(Compare(t.Context(), plan))
		for _, r := range c.EqualMemory[0].Results {
			cache := cachetest.Must(build[uint64](design{candidate: r.candidate}, nil)).(interface{ MaxLen() int })
			if values := cache.MaxLen() * valueSize; values > memory || values < memory*9/10 {
				t.Errorf("%s gets capacity %d, whose values take up to %d bytes", r.Strategy, r.Capacity, values)
			}
		}
		if v := c.Verdicts[0]; v.TooShort != tooShort || v.WinnerCapacity < 20_000 || strings.Contains(v.Text, "--value-size") {
			t.Errorf("%d requests: got %+v", requests, v)
		}
		// Where the trace cannot tell the strategies apart, the default choice stands.
		if v := c.Verdicts[0]; tooShort && (v.Winner != "linkedlist" || len(v.TiedWith) != 2) {
			t.Errorf("%d requests: got %+v", requests, v)
		}
	}
}

func TestSweepPassesThroughTheVerdict(t *testing.T) {
	_, source := randomLog(rand.New(rand.NewPCG(1, 1)), 200, 1000)
	c := cachetest.Must(Compare(t.Context(), Plan{Source: source, Contenders: Strategies()[:1], Memory: 20_000, Rounds: 1, Sweep: true, Progress: quiet}))
	advised := c.EqualMemory[0].Results[0]
	byMemory := c.Sweep.Strategies[0].ByMemory
	if advised.MaxWeight == 0 || !slices.Contains(byMemory, advised) || len(byMemory) < 5 {
		t.Fatalf("got %+v, which should include %+v", byMemory, advised)
	}
	for _, r := range byMemory {
		plan := CurvePlan{Source: source, Limits: []int64{r.MaxWeight}, Capacities: []int{1}, Progress: quiet}
		if want := cachetest.Must(ComputeCurve(t.Context(), plan)).BytePoints[0].LRUHits; r.Hits != want {
			t.Errorf("the plot has %d hits in %d bytes, and curve has %d", r.Hits, r.MaxWeight, want)
		}
	}
}

func TestAllocatedBytesIsWhatTheRuntimeGives(t *testing.T) {
	for _, size := range []int{0, 16, 17, 1300, 32768, 32769, 50_000} {
		if got, want := allocatedBytes(int64(size)), cap(append([]byte(nil), make([]byte, size)...)); got != int64(want) {
			t.Errorf("%d bytes: got %d, want %d", size, got, want)
		}
	}
}

func TestAdviceOnAServersLogGivesTheRatioBothWays(t *testing.T) {
	// Half the reads are for a key that the log writes. The others are for five that it
	// never does: those hit 0 times if they are absent, and 45 or 50 if they are present.
	var log strings.Builder
	log.WriteString(`1772528400.000000 [0 lua] "SET" "written" "v"` + "\n")
	for i := range 50 {
		log.WriteString(`1772528401.000000 [0 lua] "GET" "written"` + "\n")
		fmt.Fprintf(&log, `1772528401.000000 [0 lua] "GET" "denied:%d"`+"\n", i%5)
	}
	source := Source{Trace: cachetest.Must(trace.Read(t.Context(), strings.NewReader(log.String()), trace.Options{}))}
	curve := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Target: big.NewRat(95, 100), Progress: quiet}))
	comparison := cachetest.Must(Compare(t.Context(), Plan{Source: source, Contenders: Strategies()[:1], Capacities: []int{6}, Rounds: 1, Progress: quiet}))
	for _, text := range []string{curve.Target.Text, comparison.Verdicts[0].Text} {
		if !regexp.MustCompile(`95\.00%.* 50\.00% if the server did not have them, and up to 100\.00%`).MatchString(text) {
			t.Errorf("got %q", text)
		}
	}
}

func TestAdviceAllowsForAWarmServerThatRewritesItsKeys(t *testing.T) {
	// A warm server hits on all these reads, and an empty one on none: the writes come later.
	var log strings.Builder
	for i := range 500 {
		fmt.Fprintf(&log, `1772528400.000000 [0 lua] "GET" "%d"`+"\n", i%5)
	}
	for key := range 5 {
		fmt.Fprintf(&log, `1772528700.000000 [0 lua] "SET" "%d" "v"`+"\n", key)
	}
	source := Source{Trace: cachetest.Must(trace.Read(t.Context(), strings.NewReader(log.String()), trace.Options{}))}

	target := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Target: big.NewRat(90, 100), Progress: quiet})).Target
	if !target.TooShort || target.MaxHitRatio != 1 || !strings.Contains(target.Text, "a capacity of at least 5.") {
		t.Errorf("got %+v", target)
	}
	comparison := cachetest.Must(Compare(t.Context(), Plan{Source: source, Contenders: Strategies()[:1], Capacities: []int{5}, Rounds: 1, Progress: quiet}))
	if text := comparison.Verdicts[0].Text; !strings.Contains(text, " 0.00% if the server did not have them, and up to 100.00%") {
		t.Errorf("got %q", text)
	}
}

func TestReadsThatStoreNothingMissInEveryReplay(t *testing.T) {
	// Each client misses twice before it stores its key, and then hits once.
	var log strings.Builder
	for key := range 10 {
		for _, command := range []string{`"GET" "%d"`, `"GET" "%d"`, `"SET" "%d" "v"`, `"GET" "%d"`} {
			fmt.Fprintf(&log, "1772528400.000000 [0 lua] "+command+"\n", key)
		}
	}
	source := Source{Trace: cachetest.Must(trace.Read(t.Context(), strings.NewReader(log.String()), trace.Options{}))}
	c := checkReplays(t, source, 5, 100, Expiry{}, func(candidate) counts { return counts{hits: 10, loads: 20} })
	if got := c.Points[0].OptimalHits; got != 10 {
		t.Errorf("the optimum is %d, want 10", got)
	}
}
