package main

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"
)

// answer has the fields that the JSON is promised to have.
type answer struct {
	Trace struct {
		Requests int      `json:"requests"`
		Distinct int      `json:"distinct_keys"`
		Writes   int      `json:"writes"`
		Deletes  int      `json:"deletes"`
		Warnings []string `json:"warnings"`
	} `json:"trace"`
	Results     []result `json:"results"`
	EqualMemory []struct {
		Results []result `json:"results"`
	} `json:"equal_memory"`
	Verdicts []struct {
		Winner string `json:"winner"`
		Text   string `json:"text"`
	} `json:"verdicts"`
	curveAnswer
	Lifetimes []struct {
		TTL int64 `json:"ttl_ns"`
		curveAnswer
	} `json:"lifetimes"`
}

type result struct {
	Strategy  string  `json:"strategy"`
	Capacity  int     `json:"capacity"`
	MaxWeight int64   `json:"max_weight"`
	Hits      int     `json:"hits"`
	Ns        float64 `json:"ns_per_request"`
	Bytes     int     `json:"bytes"`
	Peak      int     `json:"peak_entries"`
}

type curveAnswer struct {
	Points []struct {
		Capacity int     `json:"capacity"`
		LRU      int     `json:"lru_hits"`
		Ratio    float64 `json:"lru_hit_ratio"`
		Optimal  int     `json:"optimal_hits"`
	} `json:"points"`
	BytePoints []struct {
		LRU int `json:"lru_hits"`
	} `json:"byte_points"`
	Target struct {
		Capacity int    `json:"capacity"`
		Bytes    int64  `json:"bytes"`
		Text     string `json:"text"`
	} `json:"target"`
}

// last returns the curve of the last lifetime, or else the plain one.
func (a answer) last() curveAnswer {
	if len(a.Lifetimes) > 0 {
		return a.Lifetimes[len(a.Lifetimes)-1].curveAnswer
	}
	return a.curveAnswer
}

// lrulab runs the command, which TestMain puts on the path, on a file.
func lrulab(t *testing.T, command, path, flags string) (got answer) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "lrulab", append([]string{command, path, "--quiet", "--output", "json"}, strings.Fields(flags)...)...)
	out, err := cmd.CombinedOutput()
	if err == nil {
		err = json.Unmarshal(out, &got)
	}
	if err != nil {
		t.Fatalf("%v: %v: %.500s", cmd.Args, err, out)
	}
	return got
}
