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

// row is a line of a log, which the real cache is given without the reader's help.
type row struct {
	second, size, ttl int
	op, key           string
}

func randomRows(r *rand.Rand) (rows []row, source Source) {
	keys, jump, ops, stating := 2+r.IntN(60), 1+r.IntN(40), 1+r.IntN(3), r.IntN(3)
	text, second := "time,op,key,size,ttl\n", 1000
	for i := range 400 {
		x := row{op: "get", key: fmt.Sprint("k", r.IntN(1+r.IntN(keys))), size: r.IntN(100)}
		if r.IntN(8) == 0 {
			second += r.IntN(jump) - 2
		}
		if x.second = second; i > 0 && r.IntN(3) == 0 {
			x.op = []string{"get", "set", "del"}[r.IntN(ops)]
		}
		if x.op == "set" && r.IntN(2) < stating {
			x.ttl = 1 + r.IntN(60)
		}
		rows, text = append(rows, x), text+fmt.Sprintf("%d,%s,%s,%d,%d\n", x.second, x.op, x.key, x.size, x.ttl)
	}
	opts := trace.Options{
		SizeColumn: "size", TTLColumn: "ttl", Times: true, TimeUnit: time.Second,
		Writes: cachetest.Must(trace.ParseFilter("op=set")), Deletes: cachetest.Must(trace.ParseFilter("op=del")),
	}
	return rows, Source{Trace: cachetest.Must(trace.Read(context.Background(), strings.NewReader(text), opts))}
}

// realHits lives through the rows with the cache that a user would make.
func realHits(t *testing.T, rows []row, capacity int, limit int64, ttl time.Duration) (hits int) {
	synctest.Test(t, func(*testing.T) {
		weight := concurrent.MaxWeight(cmp.Or(limit, 1<<40), func(_ string, size int) int { return size })
		c := cachetest.Must(expiring.New(linkedlist.New, cmp.Or(capacity, lru.MaxCapacity), ttl, weight))
		began, stated := time.Now(), map[string]time.Duration{}
		for _, x := range rows {
			time.Sleep(time.Until(began.Add(time.Duration(x.second-rows[0].second) * time.Second)))
			own := time.Duration(x.ttl) * time.Second
			switch x.op {
			case "del":
				c.Remove(x.key)
			case "set":
				stated[x.key] = cmp.Or(own, stated[x.key])
				c.AddWithTTL(x.key, x.size, cmp.Or(own, ttl))
			default:
				if _, ok := c.Get(x.key); ok {
					hits++
				} else {
					c.AddWithTTL(x.key, x.size, cmp.Or(stated[x.key], ttl))
				}
			}
		}
	})
	return hits
}

func TestCurveCompareAndARealCacheAgree(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		rows, source := randomRows(r)
		capacity, limit, ttl := 1+r.IntN(40), 1+r.Int64N(1500), time.Duration(r.IntN(4)*r.IntN(30))*time.Second
		c := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Capacities: []int{capacity}, Limits: []int64{limit}, TTLs: []time.Duration{ttl}, Progress: quiet}))
		run := newRunner(t.Context(), &Plan{Source: source, TTL: ttl})
		compared := func(e entry) int { return cachetest.Must(run.newPlayer(e)).Play(0, source.Trace.Requests()) }
		list, l := &Strategies()[0], c.Lifetimes[0]
		for _, hits := range [][3]int{
			{realHits(t, rows, capacity, 0, ttl), l.Points[0].LRUHits, compared(entry{list, capacity, 0, 0})},
			{realHits(t, rows, 0, limit, ttl), l.BytePoints[0].LRUHits, compared(entry{list, 1, limit, 0})},
		} {
			if hits[1] != hits[0] || hits[2] != hits[0] {
				t.Fatalf("seed %d: a real cache, curve and compare hit %v", seed, hits)
			}
		}
		if best := c.Points[0].OptimalHits; best < l.Points[0].LRUHits {
			t.Fatalf("seed %d: the optimum is %d, and LRU hits %d", seed, best, l.Points[0].LRUHits)
		}
		if seed%30 == 0 { // the whole command, which takes a while
			plan := Plan{Source: source, Contenders: Strategies()[:2], Capacities: []int{capacity}, TTL: ttl, Rounds: 1, Progress: quiet}
			for _, r := range cachetest.Must(Compare(t.Context(), plan)).Results {
				if r.Hits != l.Points[0].LRUHits {
					t.Fatalf("seed %d: %s hits %d, want %d", seed, r.Strategy, r.Hits, l.Points[0].LRUHits)
				}
			}
		}
	}
}

func TestCurveAndCompareAgreeOnEveryRedisCommand(t *testing.T) {
	forms := strings.Split("GET K,GET K,GET K,SET K V,SET K V EX N,SET K V KEEPTTL,SET K V XX EX N,INCR K,EXPIRE K N,EXPIRE K N NX,PERSIST K,DEL K,GETEX K EX N", ",")
	for seed := range uint64(100) {
		r, log := rand.New(rand.NewPCG(seed, 2)), ""
		for i := range 300 {
			fill := strings.NewReplacer(" K ", fmt.Sprint(" k", r.IntN(12), " "), " V ", " v"+strings.Repeat("v", r.IntN(30))+" ", " N ", fmt.Sprint(" ", 1+r.IntN(20), " "))
			words := strings.Fields(fill.Replace(strings.ReplaceAll(forms[r.IntN(len(forms))], " ", "  ") + " "))
			log += fmt.Sprintf(`%d.000000 [0 lua] "%s"`+"\n", 1772528400+i/3, strings.Join(words, `" "`))
		}
		source := Source{Trace: cachetest.Must(trace.Read(t.Context(), strings.NewReader(log), trace.Options{Times: true}))}
		capacity, limit, ttl := 1+r.IntN(12), 1+r.Int64N(200), time.Duration(r.IntN(20))*time.Second
		l := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Capacities: []int{capacity}, Limits: []int64{limit}, TTLs: []time.Duration{ttl}, Progress: quiet})).Lifetimes[0]
		run, list := newRunner(t.Context(), &Plan{Source: source, TTL: ttl}), &Strategies()[0]
		for e, want := range map[entry]int{{list, capacity, 0, 0}: l.Points[0].LRUHits, {list, 1, limit, 0}: l.BytePoints[0].LRUHits} {
			if got := cachetest.Must(run.newPlayer(e)).Play(0, source.Trace.Requests()); got != want {
				t.Fatalf("seed %d: compare hits %d, and curve %d", seed, got, want)
			}
		}
	}
}

func TestLongTraceHasAllItsHitsAndKeepsToItsBudget(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	keys := cachetest.Must(workload.Zipf(measure.Long+12345, 50_000, 0.9, 1))
	source := Source{Trace: cachetest.Must(trace.FromKeysAt(t.Context(), keys, 1000)), Warmup: 1001}
	for _, ttl := range []time.Duration{0, 10 * time.Second} {
		want := cachetest.Must(ComputeCurve(t.Context(), CurvePlan{Source: source, Capacities: []int{2000}, TTLs: []time.Duration{ttl}, Progress: quiet})).Lifetimes[0].Points[0]
		c := cachetest.Must(Compare(t.Context(), Plan{Source: source, Contenders: Strategies()[:3], Capacities: []int{2000}, TTL: ttl, Rounds: 2, Progress: quiet}))
		if r := c.Results[0]; r.Hits != want.LRUHits || r.NsPerRequest <= 0 || c.Sampling == nil || c.Sampling.Laps*c.Sampling.LapRequests > len(keys)/2 {
			t.Errorf("lifetime %v: got %+v from %+v, want %d hits", ttl, r, c.Sampling, want.LRUHits)
		}
		for _, r := range c.EqualMemory[0].Results {
			if budget := c.EqualMemory[0].BudgetBytes; r.TotalBytes > budget+budget/20 || r.TotalBytes < budget/2 {
				t.Errorf("lifetime %v: %s takes %d bytes of %d", ttl, r.Strategy, r.TotalBytes, budget)
			}
		}
	}
}
