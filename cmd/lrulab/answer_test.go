package main

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"
)

// answer holds the fields of lrulab's JSON that the tests read.
type answer struct {
	Trace struct {
		Requests int      `json:"requests"`
		Distinct int      `json:"distinct_keys"`
		Writes   int      `json:"writes"`
		Deletes  int      `json:"deletes"`
		Span     int64    `json:"span_ns"`
		Warnings []string `json:"warnings"`
	} `json:"trace"`
	Results     []result `json:"results"`
	EqualMemory []struct {
		Results []result `json:"results"`
	} `json:"equal_memory"`
	Verdicts []struct {
		Winner string `json:"winner"`
		advice
	} `json:"verdicts"`
	curveAnswer
	Lifetimes []struct {
		TTL int64 `json:"ttl_ns"`
		curveAnswer
	} `json:"lifetimes"`
}

// advice holds what a target and a verdict have in common.
type advice struct {
	TooShort      bool    `json:"too_short"`
	MaxHitRatio   float64 `json:"max_hit_ratio"`
	HeapBytes     int64   `json:"heap_bytes"`
	FullHeapBytes int64   `json:"full_heap_bytes"`
	Text          string  `json:"text"`
}

type result struct {
	Strategy  string  `json:"strategy"`
	Capacity  int     `json:"capacity"`
	MaxWeight int64   `json:"max_weight"`
	Hits      int     `json:"hits"`
	Loads     int     `json:"loads"`
	Ns        float64 `json:"ns_per_request"`
	Bytes     int     `json:"bytes"`
	Peak      int     `json:"peak_entries"`
}

type curveAnswer struct {
	Points []struct {
		Capacity int     `json:"capacity"`
		LRU      int     `json:"lru_hits"`
		Ratio    float64 `json:"lru_hit_ratio"`
		Loads    int     `json:"loads"`
		Optimal  int     `json:"optimal_hits"`
	} `json:"points"`
	BytePoints []struct {
		LRU int `json:"lru_hits"`
	} `json:"byte_points"`
	Target struct {
		Capacity int   `json:"capacity"`
		Bytes    int64 `json:"bytes"`
		advice
	} `json:"target"`
}

// last returns the curve of the last TTL, or else the one without a TTL.
func (a answer) last() curveAnswer {
	if len(a.Lifetimes) > 0 {
		return a.Lifetimes[len(a.Lifetimes)-1].curveAnswer
	}
	return a.curveAnswer
}

// lrulab runs a command on a file, and decodes its JSON. TestMain puts the program on
// the path.
func lrulab(t *testing.T, command, path, flags string) (got answer) {
	t.Helper()
	args := append([]string{command, path, "--quiet", "--output", "json"}, strings.Fields(flags)...)
	cmd := exec.CommandContext(t.Context(), "lrulab", args...)
	out, err := cmd.CombinedOutput()
	if err == nil {
		err = json.Unmarshal(out, &got)
	}
	if err != nil {
		t.Fatalf("%v: %v: %.500s", cmd.Args, err, out)
	}
	return got
}
