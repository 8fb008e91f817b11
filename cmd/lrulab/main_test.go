package main

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lru/lru/internal/cachetest"
)

// TestMain puts lrulab on the path, so that the tests can run it as a user would.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"lrulab": runMain}) }

// runMain is lrulab as the tests run it. They run many at once, and each forces garbage
// collections, in which a second processor mostly spins. So a quick run gives each only one.
func runMain() {
	if !cachetest.Thorough() {
		runtime.GOMAXPROCS(1)
	}
	main()
}

// awkwardName is a file name with characters that are special in HTML, in a terminal, in
// a spreadsheet and in Markdown.
const awkwardName = "=<img src=x>*\x1b[31m.txt"

// TestScripts runs each testdata/*.txtar: a script of commands, and the files that they read.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			// Windows refuses the name, and there the script stops before it uses the file.
			_ = os.WriteFile(filepath.Join(env.WorkDir, awkwardName), []byte("a\n"), 0o600)
			env.Setenv("AWKWARD", awkwardName)
			env.Setenv("LRU_THOROUGH", os.Getenv("LRU_THOROUGH"))
			return nil
		},
	})
}
