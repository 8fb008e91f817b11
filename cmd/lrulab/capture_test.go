package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/capture"
)

// TestCapture runs its script apart from the others, since a script cannot hold binary files.
func TestCapture(t *testing.T) {
	stored := cachetest.Must(os.ReadFile("../../testdata/stored/capture-v1/service.lru"))
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/capture",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			write := func(name string, data []byte) {
				cachetest.Must(0, os.WriteFile(filepath.Join(env.WorkDir, name), data, 0o600))
			}
			write("service.lru", stored)
			write("cut.lru", stored[:len(stored)/2])
			return writeImpossibleCapture(filepath.Join(env.WorkDir, "impossible.lru"))
		},
	})
}

// writeImpossibleCapture writes the capture of an empty cache that scores a hit.
func writeImpossibleCapture(path string) error {
	file := cachetest.Must(os.Create(path))
	w := capture.NewWriter(file, capture.Settings{Capacity: 10, Shards: 2})
	w.WriteEvent(&capture.Event{Kind: capture.Read, Key: 1, Hit: true})
	cachetest.Must(0, w.Close(capture.Finished))
	return file.Close()
}
