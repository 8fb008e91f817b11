package lru_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/strategies"
)

// The layers. A package may import its own layer and those below.
const (
	base = iota
	strategy
	wrapper
	measuring // from here up, other modules may be imported
	command
)

func layerOf(path string) int {
	under := func(dirs ...string) bool {
		return slices.ContainsFunc(dirs, func(dir string) bool { return strings.HasPrefix(path+"/", strategies.Module+"/"+dir+"/") })
	}
	switch {
	case under("cmd", "docs"):
		return command
	case under("bench", "conformance", "internal/charset", "internal/measure", "internal/strategies", "internal/cachetest"):
		return measuring
	case under("concurrent", "expiring", "recorder", "snapshot", "dropin", "internal/engine", "internal/persist"):
		return wrapper
	case under(strategies.Names()...):
		return strategy
	}
	return base
}

func TestImportsRunOneWay(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil || len(out) == 0 {
		t.Fatalf("go list: %v", err)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		from, layer := paths[0], layerOf(paths[0])
		for _, to := range paths[1:] {
			ours := strings.HasPrefix(to, strategies.Module)
			host, _, _ := strings.Cut(to, "/")
			switch {
			case ours && (layerOf(to) > layer || layerOf(to) == strategy && layer == strategy),
				!ours && strings.Contains(host, ".") && layer < measuring,
				to == "unsafe" && from != strategies.Module+"/internal/keyhash" && from != strategies.Module+"/internal/measure": // the latter for its clock on Windows
				t.Errorf("%s must not import %s", from, to)
			}
		}
	}
}
