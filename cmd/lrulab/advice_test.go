package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

// These types are the same as those of the program in testdata/advice.
type (
	event struct {
		Op, Key string
		Size    int
	}
	trial struct {
		Line      int
		Traffic   string
		Warmup    int
		ValueSize *int
		Load      bool
	}
	outcome struct {
		Requests, Hits int
		Heap           int64
	}
)

// serviceTraffic returns events of one kind for every seed: skewed reads of 20,000 keys,
// with a few writes and deletes. A key's value always has the same size.
func serviceTraffic(seed uint64, length int) []event {
	r := rand.New(rand.NewPCG(seed, 1))
	events := make([]event, length)
	for i := range events {
		key := int(math.Pow(20_000, r.Float64()))
		events[i] = event{Op: "get", Key: fmt.Sprintf("/user/%d/profile", key), Size: 200 + key*7919%2000}
		switch r.IntN(100) {
		case 0:
			events[i].Op = "set"
		case 1:
			events[i].Op = "del"
		}
	}
	return events
}

// writeLog writes the events as CSV, 100 a second. Column small has values of a few bytes.
func writeLog(path string, events []event) {
	var log strings.Builder
	log.WriteString("time,op,key,size,small\n")
	for i, e := range events {
		fmt.Fprintf(&log, "%d,%s,%s,%d,%d\n", 1772528400+i/100, e.Op, e.Key, e.Size, smallValue)
	}
	cachetest.Must(0, os.WriteFile(path, []byte(log.String()), 0o600))
}

const smallValue = 16

// adviceCase is a command whose line of Go is tried out.
type adviceCase struct {
	command, flags string
	valueSize      *int // of the real values, if not the sizes in the log
	tooShort       bool // the command reads only the start of the log
}

// claim is what a report says of its line of Go.
type claim struct {
	advice
	line     string
	hits     int
	hitRatio float64
}

func askLrulab(t *testing.T, log string, c adviceCase) claim {
	flags := "--writes op=set --deletes op=del " + c.flags
	if c.tooShort {
		flags = "--limit 2000 " + flags
	}
	var got claim
	var report answer
	if c.command == "curve" {
		target := lrulab(t, "curve", log, flags).last().Target
		got.advice = target.advice
		flags, _, _ = strings.Cut(flags, "--target")
		if target.Bytes > 0 {
			report = lrulab(t, "curve", log, fmt.Sprint(flags, " --capacity 1 --bytes ", target.Bytes))
			got.hits = report.last().BytePoints[0].LRU
		} else {
			report = lrulab(t, "curve", log, fmt.Sprint(flags, " --capacity ", target.Capacity))
			got.hits = report.last().Points[0].LRU
		}
	} else {
		report = lrulab(t, "compare", log, flags+" --rounds 1")
		got.advice = report.Verdicts[0].advice
		results := report.EqualMemory[0].Results
		winner := slices.IndexFunc(results, func(r result) bool { return r.Strategy == report.Verdicts[0].Winner })
		got.hits = results[winner].Hits
	}
	_, got.line, _ = strings.Cut(got.Text, "\n")
	got.hitRatio = float64(got.hits) / float64(report.Trace.Requests)
	if got.TooShort != c.tooShort || got.line == "" {
		t.Fatalf("%s %s: got %+v", c.command, c.flags, got)
	}
	return got
}

// runTrials pastes the lines into the program in testdata/advice, and runs it in dir.
// There is one program for all, since compiling takes longer than the trials do.
func runTrials(t *testing.T, dir string, lines []string, trials []trial) (outcomes []outcome) {
	write := func(name string, data []byte) { cachetest.Must(0, os.WriteFile(filepath.Join(dir, name), data, 0o600)) }
	source := "package advice\nimport \"time\"\n"
	for _, name := range []string{"amortized", "concurrent", "expiring", "linkedlist", "twomap"} {
		source += fmt.Sprintf("import %q\n", strategies.Module+"/"+name)
	}
	source += "var lines = []func() (cache, error){\n"
	for _, line := range lines {
		source += "func() (cache, error) {\n" + line + "\nreturn cache, err\n},\n"
	}
	write("lines_test.go", []byte(source+"}\n"))
	write("server_test.go", cachetest.Must(os.ReadFile("testdata/advice/server_test.go")))
	write("trials.json", cachetest.Must(json.Marshal(trials)))
	// Unlike a replace directive, a workspace reuses the packages that are already compiled.
	write("go.mod", []byte("module advice\ngo 1.26.0\n"))
	write("go.work", fmt.Appendf(nil, "go 1.26.0\nuse .\nuse %q\n", cachetest.Must(filepath.Abs("../.."))))

	cmd := exec.CommandContext(t.Context(), "go", "test", "-vet=off")
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOWORK="+filepath.Join(dir, "go.work"), "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s\nfrom\n%s", err, out, source)
	}
	cachetest.Must(0, json.Unmarshal(cachetest.Must(os.ReadFile(filepath.Join(dir, "outcomes.json"))), &outcomes))
	if len(outcomes) != len(trials) {
		t.Fatalf("got %d outcomes of %d trials", len(outcomes), len(trials))
	}
	return outcomes
}

func TestPrintedLinesHoldOnFreshTraffic(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	t.Parallel()
	cases := []adviceCase{
		// Without sizes, curve's heap leaves out the values, and compare assumes 8 bytes.
		{command: "curve", flags: "--target 50%", valueSize: new(0)},
		{command: "curve", flags: "--ttl 90s --sliding --target 50%", valueSize: new(0)},
		{command: "curve", flags: "--size-column size --target 50%"},
		{command: "curve", flags: "--size-column small --target 50%", valueSize: new(smallValue)},
		{command: "curve", flags: "--size-column size --ttl 1h --refresh 30s --target 50%"},
		{command: "curve", flags: "--size-column size --target 40%", tooShort: true},
		{command: "compare", flags: "--strategy linkedlist --capacity 400 --ttl 2m", valueSize: new(8)},
		{command: "compare", flags: "--strategy twomap --capacity 200 --ttl 100500ms --value-size 1300", valueSize: new(1300)},
		{command: "compare", flags: "--strategy amortized --size-column size --memory 600kB"},
		{command: "compare", flags: "--strategy twomap --size-column small --memory 60kB --ttl 3m", valueSize: new(smallValue)},
		{command: "compare", flags: "--strategy linkedlist --size-column size --memory 600kB --ttl 3m --goroutines 2"},
		{command: "compare", flags: "--strategy linkedlist --memory 50kB --goroutines 2", valueSize: new(8)},
		{command: "compare", flags: "--strategy linkedlist --capacity 400 --goroutines 2 --ttl 1d --sliding --refresh 1m --value-size 100", valueSize: new(100)},
		{command: "compare", flags: "--strategy linkedlist --memory 4MB --value-size 1300 --ttl 1h", valueSize: new(1300), tooShort: true},
		{command: "compare", flags: "--strategy twomap --size-column size --memory 4MB --goroutines 2", tooShort: true},
	}

	const logLength, warmup = 50_000, 10_000
	dir := t.TempDir()
	logged := serviceTraffic(1, logLength)
	log := filepath.Join(dir, "log.csv")
	writeLog(log, logged)
	for name, events := range map[string][]event{"logged.json": logged, "fresh.json": serviceTraffic(2, warmup+logLength)} {
		cachetest.Must(0, os.WriteFile(filepath.Join(dir, name), cachetest.Must(json.Marshal(events)), 0o600))
	}

	var lines []string
	var trials []trial
	var checks []func(outcome)
	for i, c := range cases {
		said := askLrulab(t, log, c)
		lines = append(lines, said.line)
		heap := float64(max(said.HeapBytes, said.FullHeapBytes)) // The trials are long enough to fill every cache.
		try := func(tr trial, check func(o outcome) (ok bool)) {
			tr.Line = i
			tr.Load = strings.Contains(c.flags, "--refresh")
			trials = append(trials, tr)
			checks = append(checks, func(o outcome) {
				t.Logf("%s %s on %s: %.4f in %d bytes; it said %.4f in %.0f", c.command, c.flags, tr.Traffic,
					float64(o.Hits)/float64(o.Requests), o.Heap, said.hitRatio, heap)
				if !check(o) {
					t.Errorf("%s %s: %+v gave %+v, and the report said %+v", c.command, c.flags, tr, o, said)
				}
			})
		}
		try(trial{Traffic: "fresh.json", Warmup: warmup, ValueSize: c.valueSize}, func(o outcome) bool {
			ratio := float64(o.Hits) / float64(o.Requests)
			inRange := ratio >= said.hitRatio-0.01 && ratio <= max(said.hitRatio+0.01, said.MaxHitRatio)
			return inRange && math.Abs(float64(o.Heap)/heap-1) <= 0.15
		})
		// On the log itself the hits are exact, unless chance decides a key's shard.
		if !c.tooShort && !strings.Contains(c.flags, "--goroutines") {
			try(trial{Traffic: "logged.json", ValueSize: c.valueSize}, func(o outcome) bool { return o.Hits == said.hits })
		}
		// Values that weigh nothing must not let the cache grow without bound.
		if strings.Contains(said.line, "MaxWeight") {
			bound := 1.15 * heap
			if !strings.Contains(said.line, "linkedlist") {
				bound *= 2 // The others hold up to twice their capacity.
			}
			try(trial{Traffic: "logged.json", ValueSize: new(0)}, func(o outcome) bool { return float64(o.Heap) <= bound })
		}
	}
	for i, o := range runTrials(t, dir, lines, trials) {
		checks[i](o)
	}
}
