//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// Without Ctrl-C, the first command would never end, and the second would time 1,000 rounds.
func TestInterrupt(t *testing.T) {
	for stage, args := range map[string]string{
		"reading...": "compare -",
		"timing...":  "compare --limit 30000 --rounds 1000 --capacity 1000 --strategy array",
	} {
		cmd := exec.CommandContext(t.Context(), "lrulab", strings.Fields(args)...)
		var stdout strings.Builder
		cmd.Stdout = &stdout
		cachetest.Must(cmd.StdinPipe())
		progress := bufio.NewScanner(cachetest.Must(cmd.StderrPipe()))
		cachetest.Must(0, cmd.Start())
		for progress.Scan() {
			if progress.Text() == stage {
				cachetest.Must(0, cmd.Process.Signal(os.Interrupt))
			}
		}
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 130 || stdout.Len() > 0 {
			t.Errorf("%s: ended with %v, and printed %q", args, err, stdout.String())
		}
	}
}
