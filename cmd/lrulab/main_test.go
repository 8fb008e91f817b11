package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"lrulab": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			// A name that a page, a terminal and Markdown would each act on. Not
			// every system allows it, and there the script skips.
			_ = os.WriteFile(env.WorkDir+"/"+awkwardName, []byte("a\n"), 0o600)
			env.Setenv("AWKWARD", awkwardName)
			return nil
		},
	})
}

const awkwardName = "=<img src=x>*\x1b[31m.txt"
