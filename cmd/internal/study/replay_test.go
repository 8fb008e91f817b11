package study

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/measure"
	"github.com/lru/lru/linkedlist"
)

// row is a line of a log. The real cache is given rows, without the trace reader's help.
type row struct {
	second, size, ttl int
	op, key           string
}

// randomLog returns a log, as rows and as a trace. Its times now and then step back.
func randomLog(r *rand.Rand, keys, maxSize int) ([]row, Source) {
	maxStep := 1 + r.IntN(40)
	ops := []string{"get", "set", "del"}[:1+r.IntN(3)]
	halvesWithTTL := r.IntN(3) // of the writes
	var rows []row
	var text strings.Builder
	text.WriteString("time,op,key,size,ttl\n")
	second := 1000
	for i := range 400 {
		if r.IntN(8) == 0 {
			second += r.IntN(maxStep) - 2
		}
		x := row{second: second, op: "get", key: fmt.Sprint("k", r.IntN(1+r.IntN(keys))), size: r.IntN(maxSize)}
		if i > 0 && r.IntN(3) == 0 {
			x.op = ops[r.IntN(len(ops))]
		}
		if x.op == "set" && r.IntN(2) < halvesWithTTL {
			x.ttl = 1 + r.IntN(60)
		}
		rows = append(rows, x)
		fmt.Fprintf(&text, "%d,%s,%s,%d,%d\n", x.second, x.op, x.key, x.size, x.ttl)
	}
	opts := trace.Options{
		SizeColumn: "size", TTLColumn: "ttl", Times: true, TimeUnit: time.Second,
		Writes: cachetest.Must(trace.ParseFilter("op=set")), Deletes: cachetest.Must(trace.ParseFilter("op=del")),
	}
	return rows, Source{Trace: cachetest.Must(trace.Read(context.Background(), strings.NewReader(text.String()), opts))}
}

// counts is what all the replays must agree on.
type counts struct{ hits, loads int }

// realCounts plays the rows on the cache that a user would make, on virtual time. It
// reads through GetOrLoad, so the refreshes are the cache's own.
func realCounts(t *testing.T, rows []row, warmup int, size candidate, expiry Expiry) (got counts) {
	synctest.Test(t, func(t *testing.T) {
		opts := []lru.Option[string, uint64]{concurrent.MaxWeight(cmp.Or(size.limit, 1<<40), func(_ string, size uint64) int { return int(size) })}
		if expiry.Sliding {
			opts = append(opts, expiring.Sliding[string, uint64]())
		}
		if expiry.Refresh > 0 {
			opts = append(opts, expiring.RefreshAfter[string, uint64](expiry.Refresh))
		}
		cache := cachetest.Must(expiring.New(linkedlist.New, size.capacity, expiry.TTL, opts...))
		start := time.Now()
		lastTTL := map[string]time.Duration{}
		requests := 0
		for _, x := range rows {
			time.Sleep(time.Until(start.Add(time.Duration(x.second-rows[0].second) * time.Second)))
			switch x.op {
			case "del":
				cache.Remove(x.key)
			case "set":
				ttl := time.Duration(x.ttl) * time.Second
				lastTTL[x.key] = cmp.Or(ttl, lastTTL[x.key])
				cache.AddWithTTL(x.key, uint64(x.size), cmp.Or(ttl, expiry.TTL))
			default:
				hit, loaded := request(t, cache, x, lastTTL[x.key])
				requests++
				if requests > warmup && hit {
					got.hits++
				}
				if requests > warmup && loaded {
					got.loads++
				}
			}
		}
	})
	return got
}

// request reads one key and waits for any refresh. A loaded value gets ownTTL, if that is set.
func request(t *testing.T, cache *expiring.Cache[string, uint64], x row, ownTTL time.Duration) (hit, loaded bool) {
	hit = cache.Contains(x.key)
	cachetest.Must(cache.GetOrLoad(t.Context(), x.key, func(context.Context, string) (uint64, error) {
		loaded = true
		return uint64(x.size), nil
	}))
	synctest.Wait()
	if loaded && ownTTL > 0 {
		cache.AddWithTTL(x.key, uint64(x.size), ownTTL)
	}
	return hit, loaded
}

// checkReplays checks that curve and compare agree at a capacity and at a limit, with
// each other and with the result of want, if that is not nil. It returns the curve.
func checkReplays(t *testing.T, source Source, capacity int, limit int64, expiry Expiry, want func(candidate) counts) *Curve {
	t.Helper()
	c := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{
		Source: source, Capacities: []int{capacity}, Limits: []int64{limit},
		TTLs: []time.Duration{expiry.TTL}, Refresh: expiry.Refresh, Sliding: expiry.Sliding, Progress: quiet,
	}))
	byCapacity := c.TTLCurves[0].Points[0]
	byLimit := c.TTLCurves[0].BytePoints[0]
	run := newRunner(t.Context(), &Plan{Source: source, Expiry: expiry})
	for size, fromCurve := range map[candidate]counts{
		{Contender: defaultStrategy, capacity: capacity}:                      {byCapacity.LRUHits, byCapacity.Loads},
		{Contender: defaultStrategy, capacity: lru.MaxCapacity, limit: limit}: {byLimit.LRUHits, byLimit.Loads},
	} {
		hits, extraLoads, err := run.count(run.design(size))
		if err != nil {
			t.Fatal(err)
		}
		fromCompare := counts{hits, source.scored() - hits + extraLoads}
		if fromCompare != fromCurve {
			t.Fatalf("%+v, %+v: curve gives %+v, and compare %+v", size, expiry, fromCurve, fromCompare)
		}
		if want != nil && want(size) != fromCurve {
			t.Fatalf("%+v, %+v: curve gives %+v, and a real cache %+v", size, expiry, fromCurve, want(size))
		}
	}
	if optimum := c.Points[0].OptimalHits; optimum < byCapacity.LRUHits {
		t.Fatalf("the optimum is %d, and LRU hits %d", optimum, byCapacity.LRUHits)
	}
	return c
}

func randomExpiry(r *rand.Rand, maxSeconds int) Expiry {
	return Expiry{
		TTL:     time.Duration(r.IntN(4)*r.IntN(maxSeconds)) * time.Second,
		Refresh: time.Duration(r.IntN(2)*r.IntN(maxSeconds)) * time.Second,
		Sliding: r.IntN(2) == 0,
	}
}

func TestCurveCompareAndARealCacheAgree(t *testing.T) {
	for seed := range uint64(cachetest.Length(150, 600)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 1))
			rows, source := randomLog(r, 2+r.IntN(60), 100)
			source.Warmup = 50 * r.IntN(2)
			capacity := 1 + r.IntN(40)
			expiry := randomExpiry(r, 30)
			c := checkReplays(t, source, capacity, 1+r.Int64N(1500), expiry, func(size candidate) counts {
				return realCounts(t, rows, source.Warmup, size, expiry)
			})
			if seed%30 != 0 {
				return // The whole comparison takes a while.
			}
			want := c.TTLCurves[0].Points[0]
			plan := Plan{Source: source, Expiry: expiry, Contenders: Strategies()[:2], Capacities: []int{capacity}, Rounds: 1, Progress: quiet}
			for _, got := range cachetest.Must(Compare(t.Context(), plan)).Results {
				if got.Hits != want.LRUHits || got.Loads != want.Loads {
					t.Errorf("got %+v, want %+v", got, want)
				}
			}
		})
	}
}

func TestCurveAndCompareAgreeOnEveryRedisCommand(t *testing.T) {
	// K is a key, V a value, and N a number of seconds.
	forms := []string{
		"GET K", "GET K", "GET K", "SET K V", "SET K V EX N", "SET K V KEEPTTL", "SET K V XX EX N",
		"INCR K", "EXPIRE K N", "EXPIRE K N NX", "PERSIST K", "DEL K", "GETEX K EX N",
	}
	for seed := range uint64(100) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r := rand.New(rand.NewPCG(seed, 2))
			var log strings.Builder
			for i := range 300 {
				fmt.Fprintf(&log, "%d.000000 [0 lua]", 1772528400+i/3)
				for word := range strings.FieldsSeq(forms[r.IntN(len(forms))]) {
					switch word {
					case "K":
						word = fmt.Sprint("k", r.IntN(12))
					case "V":
						word = strings.Repeat("v", 1+r.IntN(30))
					case "N":
						word = fmt.Sprint(1 + r.IntN(20))
					}
					fmt.Fprintf(&log, " %q", word)
				}
				log.WriteString("\n")
			}
			source := Source{Trace: cachetest.Must(trace.Read(t.Context(), strings.NewReader(log.String()), trace.Options{Times: true}))}
			checkReplays(t, source, 1+r.IntN(12), 1+r.Int64N(200), randomExpiry(r, 8), nil)
		})
	}
}

func TestLongTraceHasAllItsHitsAndKeepsToItsBudget(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	keys := cachetest.Must(workload.Zipf(measure.Long+12345, 50_000, 0.9, 1))
	source := Source{Trace: cachetest.Must(trace.FromKeysAt(t.Context(), keys, 1000)), Warmup: 1001}
	for _, ttl := range []time.Duration{0, 10 * time.Second} {
		curve := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Capacities: []int{2000}, TTLs: []time.Duration{ttl}, Progress: quiet}))
		want := curve.TTLCurves[0].Points[0].LRUHits
		plan := Plan{Source: source, Expiry: Expiry{TTL: ttl}, Contenders: Strategies()[:3], Capacities: []int{2000}, Rounds: 2, Progress: quiet}
		c := cachetest.Must(Compare(t.Context(), plan))
		if r := c.Results[0]; r.Hits != want || r.NsPerRequest <= 0 || c.Sampling == nil || c.Sampling.Stretches*c.Sampling.StretchRequests > len(keys)/2 {
			t.Errorf("TTL %v: got %+v from %+v, want %d hits", ttl, r, c.Sampling, want)
		}
		budget := c.EqualMemory[0].BudgetBytes
		for _, r := range c.EqualMemory[0].Results {
			if r.TotalBytes > budget+budget/20 || r.TotalBytes < budget/2 {
				t.Errorf("TTL %v: %s takes %d bytes of %d", ttl, r.Strategy, r.TotalBytes, budget)
			}
		}
	}
}
