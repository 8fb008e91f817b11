package study

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
)

func quiet(string, int, int) {}

func TestVerdict(t *testing.T) {
	result := func(name string, ns, spread float64, hits int) Result {
		return Result{Strategy: name, Capacity: 7, NsPerRequest: ns, NsSpread: spread, Hits: hits, HitRatio: float64(hits) / 100}
	}
	fast, middling, thorough := result("fast", 10, 0, 40), result("middling", 12, 0, 50), result("thorough", 32, 0, 60)
	for _, tt := range []struct {
		results []Result
		miss    *int64
		want    string
	}{
		{[]Result{thorough, fast}, nil, "fast is the fastest, with 40.00% hits; thorough, with 60.00%, wins once a miss costs more than 110 ns. Use x/thorough at capacity 7, or for cheaper misses x/fast"},
		{[]Result{thorough, fast, middling}, nil, "more than 20 ns; thorough, with 60.00%, wins once a miss costs more than 200 ns"},
		{[]Result{thorough, fast, middling}, new(int64(0)), "fast wins"},
		{[]Result{thorough, fast, middling}, new(int64(100)), "middling wins: 50.00% hits, and 62 ns a request in all. Use x/middling"},
		{[]Result{middling, thorough}, new(int64(201)), "thorough and middling tie within the noise"},
		{[]Result{result("a", 12, 1, 40), result("b", 10.5, 1, 40)}, nil, "a and b tie within the noise whatever a miss costs, with 40.00% hits. Use x/a"},
		{[]Result{result("a", 12, 0.1, 40), result("b", 10.5, 0.1, 40)}, nil, "b wins whatever a miss costs"},
		{[]Result{fast, result("a", 10.2, 0, 41)}, nil, "a wins whatever a miss costs"},
		{[]Result{fast}, nil, "the only strategy in the running"},
		{nil, nil, "No strategy fits"},
	} {
		v := Verdict{BudgetBytes: 2048, MissCostNs: tt.miss}
		judge{tt.results, 0.05, 0}.decide(&v, "", func(name string) string { return "x/" + name })
		if !strings.Contains(v.Text, tt.want) {
			t.Errorf("got %q\nwant %q", v.Text, tt.want)
		}
	}
}

func TestFit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		slope, step, budget, most := 1+r.Int64N(100), 1+r.Int64N(9000), r.Int64N(1<<r.IntN(30)), 1+r.Int64N(1<<r.IntN(25))
		cost := func(capacity int64) int64 { return 300 + capacity*slope/step*step }
		calls := 0
		got := cachetest.Must(fit(budget, r.Int64N(1000), most, 200, func(capacity int64) (int64, error) {
			calls++
			return cost(capacity), nil
		}))
		if next := got + max(got/200, 1); got > most || got > 0 && cost(got) > budget || next <= most && cost(next) <= budget || calls > 50 {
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
		{Strategy: "usual", NsPerRequest: 10, Hits: 5000, HitRatio: 0.5},
		{Strategy: "lucky", NsPerRequest: 20, Hits: 5001, HitRatio: 0.5001},
	}
	for _, miss := range []*int64{nil, new(int64(1_000_000))} {
		v := Verdict{MissCostNs: miss}
		if (judge{results, 0.05, 0.003}).decide(&v, "", strings.ToUpper); v.Winner != "usual" {
			t.Errorf("got %q", v.Text)
		}
	}
}

func TestLargeArrayDoesNotWin(t *testing.T) {
	c := comparer{runner: runner{Plan: &Plan{Source: Source{Trace: cachetest.Must(trace.FromKeys(t.Context(), []uint64{1}))}, Contenders: Strategies(), Rounds: 5}}}
	list := Result{Strategy: "linkedlist", Capacity: 40, NsPerRequest: 20, Hits: 30, HitRatio: 0.3}
	array := func(capacity int) Result {
		return Result{Strategy: "array", Capacity: capacity, NsPerRequest: 15, Hits: 40, HitRatio: 0.4}
	}
	for want, results := range map[string][]Result{
		"of linkedlist and array, array wins":                {list, array(64)},
		"linkedlist at capacity 40. array is not advised":    {list, array(65)},
		"array is the only strategy in the running, with 40": {array(65)},
	} {
		if got := c.judge(Heat{Results: results}).Text; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
