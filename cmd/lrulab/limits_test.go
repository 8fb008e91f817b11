//go:build linux && !race

package main

import (
	"io"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e[:min(len(p), len(e))/2*2]), nil }

func skipUnlessLarge(t *testing.T) {
	if !cachetest.Thorough() || strconv.IntSize < 64 {
		t.Skip("needs LRU_THOROUGH, and 64 bits")
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	skipUnlessLarge(t)
	for _, tt := range [][2]string{{"curve", "1\n"}, {"compare", "a\n"}, {"curve", "\n\n"}} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 4000000 && exec lrulab "+tt[0]+" -")
		cmd.Stdin = endless(strings.Repeat(tt[1], 1<<15))
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "--limit") {
			t.Errorf("%s of %q: %v, %.300s", tt[0], tt[1], cmd.ProcessState, out)
		}
	}
}

func TestPeakMemoryIsAsDocumented(t *testing.T) {
	skipUnlessLarge(t)
	const requests = 40_000_000
	cmd := exec.CommandContext(t.Context(), "lrulab", "curve", "-", "--capacity", "1")
	cmd.Stdin = io.LimitReader(endless(strings.Repeat("1\n2\n", 1<<14)), 2*requests)
	out := cachetest.Must(cmd.Output())
	if peak := int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10; peak > 10*requests || !strings.Contains(string(out), "40,000,000 requests") { //nolint:unconvert // 32 bits on some machines
		t.Errorf("%d bytes for %s", peak, out)
	}
}
