package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// These tests run lrulab on the public traces in the folder that LRU_TRACES names, and
// check its answers against independent ones. Without that folder they are skipped.

// runOnPublicTrace runs a command at the capacity of want, and checks how it read the trace.
func runOnPublicTrace(t *testing.T, command string, want cachetest.Answer, flags string) answer {
	t.Helper()
	flags += fmt.Sprint(" --capacity ", want.Capacity)
	switch want.Format { // The other formats need no flag.
	case "int32be":
		flags += " --format int32be"
	case "csv":
		flags += " --key-column lbn"
	}
	got := lrulab(t, command, want.Path, flags)
	if got.Trace.Requests != want.Requests || got.Trace.Distinct != want.Distinct {
		t.Fatalf("%s read %+v, want %d requests for %d keys", command, got.Trace, want.Requests, want.Distinct)
	}
	// These two have a column of operations, whose writes count as reads without a flag.
	wantWarning := want.Format == "csv" || want.Format == "vscsi"
	gotWarning := len(got.Trace.Warnings) > 0
	if gotWarning != wantWarning {
		t.Errorf("the warnings are %q", got.Trace.Warnings)
	}
	return got
}

func publicTracePath(t *testing.T, name string) string {
	t.Helper()
	return filepath.Join(filepath.Dir(cachetest.Answers(t)[0].Path), name)
}

func TestHitsWithTTLsWritesAndDeletes(t *testing.T) {
	path := publicTracePath(t, "cloudPhysicsIO.csv")
	for _, tt := range []struct {
		flags      string
		byCapacity []int // the hits at 1,000, 10,000 and 50,000 entries
		bySize     int   // the hits in 256 MiB
	}{
		{"--ttl 60s", []int{14010, 28640, 30728}, 20680},
		{"--ttl 40m", []int{19045, 34326, 41985}, 25982},
		{"--writes op=2a", []int{1210, 12190, 29510}, 4718},
		{"--writes op=2a --ttl 60s", []int{1210, 12188, 13952}, 4715},
		{"--deletes op=2a", []int{733, 2061, 11941}, 2061},
		{"--deletes op=2a --ttl 40m", []int{733, 2061, 2101}, 2061},
	} {
		flags := tt.flags + " --key-column lbn --size-column size --time-unit s --capacity 1000,10000,50000"
		curve := lrulab(t, "curve", path, flags+" --bytes 256MiB").last()
		var curveHits []int
		for _, p := range curve.Points {
			curveHits = append(curveHits, p.LRU)
		}
		if !slices.Equal(curveHits, tt.byCapacity) || curve.BytePoints[0].LRU != tt.bySize {
			t.Errorf("curve %s: got %v and %d, want %v and %d", tt.flags, curveHits, curve.BytePoints[0].LRU, tt.byCapacity, tt.bySize)
		}

		if !cachetest.Thorough() {
			continue
		}
		var compareHits []int
		for _, r := range lrulab(t, "compare", path, flags+" --strategy linkedlist --rounds 1").Results {
			compareHits = append(compareHits, r.Hits)
		}
		if !slices.Equal(compareHits, tt.byCapacity) {
			t.Errorf("compare %s: got %v, want %v", tt.flags, compareHits, tt.byCapacity)
		}
	}
}

func TestWritesInABlockTraceGetAWarning(t *testing.T) {
	path := publicTracePath(t, "cloudPhysicsIO.vscsi")
	warnings := strings.Join(lrulab(t, "curve", path, "--capacity 1").Trace.Warnings, " ")
	if !strings.Contains(warnings, "66,898") || !strings.Contains(warnings, "--writes op=2a") {
		t.Errorf("the warnings are %q", warnings)
	}
	got := lrulab(t, "curve", path, "--capacity 1000 --writes op=2a").Trace
	if got.Writes != 66_898 || len(got.Warnings) > 0 {
		t.Errorf("with the flag that the warning names, got %+v", got)
	}
}

// The misses are those that libCacheSim's tests expect, at 128 MiB and its multiples.
func TestPublishedMissesBySize(t *testing.T) {
	const requests = 113_872
	blockMisses := []int{93151, 87793, 83135, 81609, 72481, 72106, 71973, 71702}
	for _, tt := range []struct {
		file, flags string
		want        []int
	}{
		{"cloudPhysicsIO.oracleGeneral.bin", "", []int{93374, 89783, 83572, 81722, 72494, 72104, 71972, 71704}},
		{"cloudPhysicsIO.csv", "--key-column lbn --size-column size", blockMisses},
		{"cloudPhysicsIO.vscsi", "", blockMisses},
	} {
		got := lrulab(t, "curve", publicTracePath(t, tt.file), tt.flags+" --bytes 128MiB,256MiB,384MiB,512MiB,640MiB,768MiB,896MiB,1GiB")
		var misses []int
		for _, p := range got.BytePoints {
			misses = append(misses, requests-p.LRU)
		}
		if !slices.Equal(misses, tt.want) {
			t.Errorf("%s: got %v, want %v", tt.file, misses, tt.want)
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
		t.Run(fmt.Sprint(filepath.Base(want.Path), "/", want.Capacity), func(t *testing.T) {
			t.Parallel()
			p := runOnPublicTrace(t, "curve", want, "").Points[0]
			if p.Capacity != want.Capacity || p.LRU != want.Hits["linkedlist"] || p.Optimal != want.Hits["optimal"] {
				t.Errorf("curve gave %+v, want %v", p, want.Hits)
			}
			if want.Requests > 10_000 && !cachetest.Thorough() {
				return // Compare replays a trace dozens of times.
			}

			names := []string{"linkedlist", "twomap", "amortized"}
			if want.Capacity <= 1250 { // A larger array is too slow.
				names = append(names, "array")
			}
			results := runOnPublicTrace(t, "compare", want, "--rounds 1 --strategy "+strings.Join(names, ",")).Results
			if len(results) != len(names) {
				t.Errorf("compare gave %d results, want %d", len(results), len(names))
			}
			for _, r := range results {
				measured := r.Ns > 0 && r.Bytes > 0 && r.Peak > 0
				if r.Hits != want.Hits[r.Strategy] || r.Capacity != want.Capacity || !measured {
					t.Errorf("compare gave %+v, want %d hits", r, want.Hits[r.Strategy])
				}
			}
		})
	}
}
