package main

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// answer has the fields that the JSON is promised to have.
type answer struct {
	Trace struct {
		Requests int      `json:"requests"`
		Distinct int      `json:"distinct_keys"`
		Warnings []string `json:"warnings"`
	} `json:"trace"`
	Results []struct {
		Strategy string  `json:"strategy"`
		Capacity int     `json:"capacity"`
		Hits     int     `json:"hits"`
		Ns       float64 `json:"ns_per_request"`
		Bytes    int     `json:"bytes"`
		Peak     int     `json:"peak_entries"`
	} `json:"results"`
	Points []struct {
		Capacity int `json:"capacity"`
		LRU      int `json:"lru_hits"`
		Optimal  int `json:"optimal_hits"`
	} `json:"points"`
	BytePoints []struct {
		LRU int `json:"lru_hits"`
	} `json:"byte_points"`
}

func ask(t *testing.T, command string, want cachetest.Answer, flags ...string) (got answer) {
	args := append([]string{command, want.Path, "--capacity", strconv.Itoa(want.Capacity), "--output", "json"}, flags...)
	switch want.Format { // the others are recognised
	case "int32be":
		args = append(args, "--format", want.Format)
	case "csv":
		args = append(args, "--key-column", "lbn")
	}
	out, err := exec.CommandContext(t.Context(), "lrulab", args...).Output() // TestMain puts it on the path
	if err == nil {
		err = json.Unmarshal(out, &got)
	}
	if err != nil || got.Trace.Requests != want.Requests || got.Trace.Distinct != want.Distinct {
		t.Fatalf("%s read %+v, want %d and %d: %v", command, got.Trace, want.Requests, want.Distinct, err)
	}
	if hasOp := want.Format == "csv"; (len(got.Trace.Warnings) > 0) != hasOp {
		t.Errorf("the warnings are %q", got.Trace.Warnings)
	}
	return got
}

// The misses are those that libCacheSim's tests expect, at 128 MiB and its multiples.
func TestPublishedMissesBySize(t *testing.T) {
	dir := filepath.Dir(cachetest.Answers(t)[0].Path)
	blocks := []int{93151, 87793, 83135, 81609, 72481, 72106, 71973, 71702}
	for file, want := range map[string][]int{
		"cloudPhysicsIO.oracleGeneral.bin":                       {93374, 89783, 83572, 81722, 72494, 72104, 71972, 71704},
		"cloudPhysicsIO.csv --key-column lbn --size-column size": blocks,
		"cloudPhysicsIO.vscsi":                                   blocks,
	} {
		cmd := exec.CommandContext(t.Context(), "lrulab", strings.Fields("curve --output json --bytes 128MiB,256MiB,384MiB,512MiB,640MiB,768MiB,896MiB,1GiB "+file)...)
		cmd.Dir = dir
		var got answer
		cachetest.Must(0, json.Unmarshal(cachetest.Must(cmd.Output()), &got))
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
