package strategies_test

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A body that reaches an inline.Do with too high a number still works, but is
// no longer inlined, and its closure is left in the program.
func TestHotPathsAreInlined(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	program := filepath.Join(t.TempDir(), "program")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", program, "./testdata/user.go").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	symbols, err := exec.CommandContext(t.Context(), "go", "tool", "nm", program).Output()
	if err != nil || !strings.Contains(string(symbols), "lru/linkedlist.") {
		t.Fatalf("no symbols: %v", err)
	}
	for line := range strings.Lines(string(symbols)) {
		if strings.Contains(line, " T ") && strings.Contains(line, "internal/inline.Do") {
			t.Errorf("not inlined: %s", line)
		}
	}
}
