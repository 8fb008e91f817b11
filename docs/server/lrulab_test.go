package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/strategies"
)

// backendDelay is what a miss costs in captureTraffic.
const backendDelay = 10 * time.Millisecond

// captureTraffic captures ten minutes of requests to a warm server, for more pages
// than fit in its cache. It returns the capture, and the hit ratio of that time.
func captureTraffic(t *testing.T) (capture []byte, hitRatio float64) {
	withSite(t, func(s *site) {
		if err := s.cache.SetMaxWeight(1 << 20); err != nil {
			t.Fatal(err)
		}
		s.backend.delay.Store(int64(backendDelay))
		pages := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.1, 10, 5000)
		browse := func(d time.Duration) {
			for end := time.Now().Add(d); time.Now().Before(end); {
				id := pages.Uint64()
				s.send(s.t.Context(), http.MethodGet, fmt.Sprintf("/private/%d?bytes=%d", id, 200+id%7*300))
				// Chance decides which keys share a shard. With fewer requests, that alone could
				// move a replay by half a point.
				time.Sleep(6 * time.Millisecond)
			}
		}
		browse(2 * time.Minute)

		before := s.cache.Stats()
		response := s.startCapture("?seconds=600")
		browse(599 * time.Second)
		capture = (<-response).Body.Bytes()
		after := s.cache.Stats()
		hitRatio = lru.Stats{Hits: after.Hits - before.Hits, Misses: after.Misses - before.Misses}.HitRatio()
	})
	return capture, hitRatio
}

// buildLrulab builds the command. It passes no flags of its own, so it has those of
// GOFLAGS, and finds the packages that other tests compiled in the build cache.
func buildLrulab(t *testing.T) (path string) {
	path = filepath.Join(t.TempDir(), "lrulab.exe") // Windows needs the suffix, and others allow it.
	output, err := exec.CommandContext(t.Context(), "go", "build", "-o", path, "../../cmd/lrulab").CombinedOutput()
	if err != nil {
		t.Fatalf("building lrulab: %v\n%s", err, output)
	}
	return path
}

// report has the parts of lrulab's JSON that the test reads.
type report struct {
	Recorded struct {
		HitRatio         float64 `json:"hit_ratio"`
		ReplayedHitRatio float64 `json:"replayed_hit_ratio"`
	} `json:"recorded"`
	Verdicts []struct {
		Winner     string `json:"winner"`
		MissCostNs int64  `json:"miss_cost_ns"`
	} `json:"verdicts"`
}

func runLrulab(t *testing.T, lrulab string, args ...string) report {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), lrulab, append(args, "--output", "json")...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("lrulab %s: %v\n%s", args[0], err, &stderr)
	}
	var r report
	if err := json.Unmarshal(output, &r); err != nil {
		t.Fatalf("lrulab %s: %v\n%s", args[0], err, output)
	}
	return r
}

func TestFromRequestsToAVerdict(t *testing.T) {
	if testing.Short() {
		t.Skip("builds lrulab")
	}
	capture, hitRatio := captureTraffic(t)
	if hitRatio < 0.3 || hitRatio > 0.9 {
		t.Fatalf("a hit ratio of %.3f says little about the replay", hitRatio)
	}
	if bytes.Contains(capture, []byte("private")) {
		t.Error("the capture has a path")
	}
	file := filepath.Join(t.TempDir(), "cache.lru")
	if err := os.WriteFile(file, capture, 0o600); err != nil {
		t.Fatal(err)
	}

	lrulab := buildLrulab(t)
	curve := runLrulab(t, lrulab, "curve", file)
	comparison := runLrulab(t, lrulab, "compare", file)
	for _, r := range []report{curve, comparison} {
		if math.Abs(r.Recorded.HitRatio-hitRatio) > 0.0001 || math.Abs(r.Recorded.ReplayedHitRatio-hitRatio) > 0.005 {
			t.Errorf("the server's hit ratio was %.4f, and lrulab has %+v", hitRatio, r.Recorded)
		}
	}
	if len(comparison.Verdicts) != 1 {
		t.Fatalf("the verdicts are %+v, want one for the cache's memory", comparison.Verdicts)
	}
	verdict := comparison.Verdicts[0]
	missCost := time.Duration(verdict.MissCostNs).Round(time.Millisecond)
	if !slices.Contains(strategies.Names(), verdict.Winner) || missCost != backendDelay {
		t.Errorf("the verdict is %+v, for a backend that takes %v", verdict, backendDelay)
	}
}
