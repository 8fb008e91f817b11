package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

func ask(t *testing.T, command string, want cachetest.Answer, flags ...string) answer {
	switch want.Format { // the others are recognised
	case "int32be":
		flags = append(flags, "--format", want.Format)
	case "csv":
		flags = append(flags, "--key-column", "lbn")
	}
	got := lrulab(t, command, want.Path, fmt.Sprint(strings.Join(flags, " "), " --capacity ", want.Capacity))
	if got.Trace.Requests != want.Requests || got.Trace.Distinct != want.Distinct {
		t.Fatalf("%s read %+v, want %d and %d", command, got.Trace, want.Requests, want.Distinct)
	}
	if hasOp := want.Format == "csv" || want.Format == "vscsi"; (len(got.Trace.Warnings) > 0) != hasOp {
		t.Errorf("the warnings are %q", got.Trace.Warnings)
	}
	return got
}

func realTrace(t *testing.T, name string) string {
	return filepath.Join(filepath.Dir(cachetest.Answers(t)[0].Path), name)
}

func TestHitsWithLifetimesWritesAndDeletes(t *testing.T) {
	csv, vscsi := realTrace(t, "cloudPhysicsIO.csv"), realTrace(t, "cloudPhysicsIO.vscsi")
	for flags, want := range map[string][4]int{ // at 1,000, 10,000 and 50,000 entries, and at 256 MiB
		"--ttl 60s":                 {14010, 28640, 30728, 20680},
		"--ttl 40m":                 {19045, 34326, 41985, 25982},
		"--writes op=2a":            {1210, 12190, 29510, 4718},
		"--writes op=2a --ttl 60s":  {1210, 12188, 13952, 4715},
		"--deletes op=2a":           {733, 2061, 11941, 2061},
		"--deletes op=2a --ttl 40m": {733, 2061, 2101, 2061},
	} {
		flags += " --key-column lbn --size-column size --time-unit s --capacity 1000,10000,50000"
		c := lrulab(t, "curve", csv, flags+" --bytes 256MiB").last()
		if got := [4]int{c.Points[0].LRU, c.Points[1].LRU, c.Points[2].LRU, c.BytePoints[0].LRU}; got != want {
			t.Errorf("curve %s: got %v, want %v", flags, got, want)
		}
		if !cachetest.Thorough() {
			continue
		}
		if r := lrulab(t, "compare", csv, flags+" --strategy linkedlist --rounds 1").Results; [3]int{r[0].Hits, r[1].Hits, r[2].Hits} != [3]int(want[:3]) {
			t.Errorf("compare %s: got %+v, want %v", flags, r, want)
		}
	}
	if got := fmt.Sprint(lrulab(t, "curve", vscsi, "--capacity 1").Trace.Warnings); !strings.Contains(got, "66,898") || !strings.Contains(got, "--writes op=2a") {
		t.Errorf("the warnings are %s", got)
	}
	if got := lrulab(t, "curve", vscsi, "--capacity 1000 --writes op=2a").Trace; got.Writes != 66_898 || len(got.Warnings) > 0 {
		t.Errorf("got %+v", got)
	}
}

// The misses are those that libCacheSim's tests expect, at 128 MiB and its multiples.
func TestPublishedMissesBySize(t *testing.T) {
	blocks := []int{93151, 87793, 83135, 81609, 72481, 72106, 71973, 71702}
	for file, want := range map[string][]int{
		"cloudPhysicsIO.oracleGeneral.bin":                       {93374, 89783, 83572, 81722, 72494, 72104, 71972, 71704},
		"cloudPhysicsIO.csv --key-column lbn --size-column size": blocks,
		"cloudPhysicsIO.vscsi":                                   blocks,
	} {
		name, flags, _ := strings.Cut(file, " ")
		got := lrulab(t, "curve", realTrace(t, name), flags+" --bytes 128MiB,256MiB,384MiB,512MiB,640MiB,768MiB,896MiB,1GiB")
		var misses []int
		for _, p := range got.BytePoints {
			misses = append(misses, 113_872-p.LRU)
		}
		if !slices.Equal(misses, want) {
			t.Errorf("%s: got %v, want %v", file, misses, want)
		}
	}
}

func TestRealTraces(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, want := range cachetest.Answers(t) {
		if want.Requests > 100_000 && !cachetest.Thorough() {
			continue
		}
		t.Run(filepath.Base(want.Path)+"/"+strconv.Itoa(want.Capacity), func(t *testing.T) {
			t.Parallel()
			if p := ask(t, "curve", want).Points[0]; p.Capacity != want.Capacity || p.LRU != want.Hits["linkedlist"] || p.Optimal != want.Hits["optimal"] {
				t.Errorf("curve gave %+v, want %v", p, want.Hits)
			}
			flags, wantResults := []string{"--rounds", "1", "--strategy", "linkedlist,twomap,amortized"}, 3
			if want.Capacity <= 1250 {
				flags[3], wantResults = flags[3]+",array", 4
			}
			results := ask(t, "compare", want, flags...).Results
			for _, r := range results {
				if r.Hits != want.Hits[r.Strategy] || r.Capacity != want.Capacity || r.Ns <= 0 || r.Bytes <= 0 || r.Peak <= 0 {
					t.Errorf("compare gave %+v, want %d hits", r, want.Hits[r.Strategy])
				}
			}
			if len(results) != wantResults {
				t.Errorf("%d results, want %d", len(results), wantResults)
			}
		})
	}
}
