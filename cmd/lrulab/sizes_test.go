package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

func TestSizesOfRowsThatSentNoValue(t *testing.T) {
	path := filepath.Join(t.TempDir(), "access.log")
	text := ""
	for i := range 100 {
		statusAndSize := "200 50000"
		if i < 5 {
			statusAndSize = "304 0"
		}
		text += fmt.Sprintf(`10.0.0.1 - - [03/Mar/2026:09:00:10 +0000] "GET /%d HTTP/1.1" %s`+"\n", i%5, statusAndSize)
	}
	cachetest.Must(0, os.WriteFile(path, []byte(text), 0o600))
	if got := lrulab(t, "curve", path, "--target 90%").Target; got.Bytes != 250_000 {
		t.Errorf("got %+v", got)
	}
	// With --memory, compare agrees with curve, apart from the keys and the cache's own bytes.
	for memory, hits := range map[string]int{"240000": 0, "260000": 95} {
		if r := lrulab(t, "compare", path, "--rounds 1 --strategy linkedlist --memory "+memory).EqualMemory[0].Results[0]; r.Hits != hits || r.MaxWeight < 230_000 {
			t.Errorf("in %s bytes: got %+v, want %d hits", memory, r, hits)
		}
	}
}

func TestSizesThatAreAllZeroAreNone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "access.log")
	cachetest.Must(0, os.WriteFile(path, []byte(strings.Repeat(`10.0.0.1 - - [03/Mar/2026:09:00:10 +0000] "GET /a HTTP/1.1" 200 -`+"\n", 20)), 0o600))
	if got := lrulab(t, "curve", path, "--target 90%").Target; got.Capacity != 1 || got.Bytes != 0 || strings.Contains(got.Text, "MaxWeight") {
		t.Errorf("got %+v", got)
	}
	if r := lrulab(t, "compare", path, "--rounds 1 --memory 1MB").Results[0]; r.Hits != 19 || r.MaxWeight != 0 {
		t.Errorf("got %+v", r)
	}
}
