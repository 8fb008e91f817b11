//go:build linux && !race

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// endless is a reader that repeats a text of two-byte lines forever.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e[:min(len(p), len(e))/2*2]), nil }

func skipUnlessLarge(t *testing.T) {
	if !cachetest.Thorough() || strconv.IntSize < 64 {
		t.Skip("needs LRU_THOROUGH, and 64 bits")
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	skipUnlessLarge(t)
	for _, tt := range []struct{ command, text string }{{"curve", "1\n"}, {"compare", "a\n"}, {"curve", "\n\n"}} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 4000000 && exec lrulab "+tt.command+" -")
		cmd.Stdin = endless(strings.Repeat(tt.text, 1<<15))
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "--limit") {
			t.Errorf("%s of %q: %v, %.300s", tt.command, tt.text, cmd.ProcessState, out)
		}
	}
}

func TestPeakMemoryIsAsDocumented(t *testing.T) {
	skipUnlessLarge(t)
	const requests = 40_000_000
	cmd := exec.CommandContext(t.Context(), "lrulab", "curve", "-", "--capacity", "1")
	cmd.Stdin = io.LimitReader(endless(strings.Repeat("1\n2\n", 1<<14)), 2*requests)
	out := cachetest.Must(cmd.Output())
	usage := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	peak := int64(usage.Maxrss) << 10 //nolint:unconvert // Maxrss has 32 bits on some machines.
	if peak > 10*requests || !strings.Contains(string(out), "40,000,000 requests") {
		t.Errorf("%d bytes for %s", peak, out)
	}
}

func TestHugeWorkloadIsRefused(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("needs 64 bits")
	}
	for _, command := range []string{"curve", "compare"} {
		cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 2000000 && exec lrulab "+command+" --keys 100000000")
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "smaller --keys") {
			t.Errorf("%s: %v, %.300s", command, cmd.ProcessState, out)
		}
	}
}

func TestHugeZstdWindowIsRefused(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("needs 64 bits")
	}
	// The frame asks for a window of 512 MiB, and has one raw block of two lines.
	const frame = "\x28\xb5\x2f\xfd\x00\x98" + "\x21\x00\x00" + "a\na\n"
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 2000000 && exec lrulab curve -")
	cmd.Stdin = strings.NewReader(frame)
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "more memory than this process may have") {
		t.Errorf("%v, %.300s", cmd.ProcessState, out)
	}
}

func TestOldPageSurvivesAFailedWrite(t *testing.T) {
	dir := t.TempDir()
	page := filepath.Join(dir, "page.html")
	link := filepath.Join(dir, "link.html")
	cachetest.Must(0, os.WriteFile(page, []byte("old"), 0o600))
	cachetest.Must(0, os.Symlink(page, link))
	run := func(fileSizeLimit string) error {
		return exec.CommandContext(t.Context(), "sh", "-c", "ulimit -f "+fileSizeLimit+` && exec lrulab curve --limit 100 --html "$0"`, link).Run()
	}

	err := run("1")
	if text := cachetest.Must(os.ReadFile(page)); err == nil || string(text) != "old" {
		t.Errorf("a write that cannot succeed gave %v, and left %.50q", err, text)
	}
	err = run("10000")
	if text := cachetest.Must(os.ReadFile(page)); err != nil || !strings.Contains(string(text), "</html>") {
		t.Errorf("a write through a link gave %v, and left %.50q", err, text)
	}
	if mode := cachetest.Must(os.Stat(page)).Mode(); mode != 0o600 {
		t.Errorf("the page's mode became %v", mode)
	}
	if files := cachetest.Must(os.ReadDir(dir)); len(files) != 2 {
		t.Errorf("the folder holds %v", files)
	}
}
