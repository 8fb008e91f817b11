package recorder_test

import (
	"testing"

	"github.com/lru/lru/bench"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// The released recorder wrote these files, around a cache of four entries that
// scored 21 hits in 60 requests for 13 keys. They must never be changed.
func TestVersion1StaysReadable(t *testing.T) {
	for _, form := range []string{"plain", "hashed"} {
		for _, keys := range []string{"string", "integer", "struct"} {
			got, err := trace.Open(t.Context(), "../testdata/stored/recorder-v1/"+form+"-"+keys+".jsonl", trace.Options{})
			if err != nil {
				t.Fatal(err)
			}
			hits := bench.Replay(cachetest.Must(linkedlist.New[string, int](4)), got.Strings())
			if got.Requests() != 60 || got.Distinct() != 13 || hits != 21 || len(got.Skipped) > 0 {
				t.Errorf("%s %s: %d requests, %d keys, %d hits, skipped %v", form, keys, got.Requests(), got.Distinct(), hits, got.Skipped)
			}
		}
	}
}
