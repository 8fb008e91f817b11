package conformance_test

import (
	"go/parser"
	"go/token"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/conformance"
	"github.com/lru/lru/linkedlist"
)

func TestBrokenCachesAreRejected(t *testing.T) {
	conformance.Shorten(t, time.Minute)
	caches := map[string]func(bug) constructor{
		"exact":    newExact,
		"two maps": func(b bug) constructor { return newBatched(b, false) },
		"log":      func(b bug) constructor { return newBatched(b, true) },
	}
	// Without its bug a cache must pass the rule, or its failure would prove nothing.
	type control struct{ cache, rule string }
	controlsDone := map[control]bool{}

	for _, tt := range []struct {
		cache string
		bug   bug
		rule  string
	}{
		{"exact", "inserts an overwritten key again", "Freshness"},
		{"exact", "moves a copy to the front", "Freshness"},
		{"log", "rebuilds the log in reverse", "Retention"},
		{"two maps", "Remove misses the follower", "Freshness"},
		{"two maps", "Len counts both maps", "Bound"},
		{"two maps", "Len is clamped", "Bound"},
		{"two maps", "reports the whole old leader", "Callback"},
		{"two maps", "accepts capacity 0", "Capacity"},
		{"exact", "Get does not promote", "Exactness"},
		{"two maps", "Get does not promote", "Retention"},
		{"exact", "Peek promotes", "Exactness"},
		{"exact", "calls overwriting an eviction", "Add"},
		{"exact", "iterates in place", "All"},
		{"exact", "iterates newest first", "All"},
		{"two maps", "trims when it grows", "Resize"},
		{"log", "drops the newest at the same capacity", "Retention"},
		{"exact", "shrinks in place", "Resize"},
		{"exact", "allocates its capacity", "Capacity"},
		{"exact", "takes unhashable keys", "Keys"},
		{"exact", "keeps its last victims", "Release"},
	} {
		t.Run(string(tt.bug), func(t *testing.T) {
			err := conformance.CheckRule(tt.rule, caches[tt.cache](tt.bug))
			if err == nil || !strings.HasPrefix(err.Error(), "rule "+tt.rule+" is broken: ") {
				t.Errorf("got %v, want a failure of %s", err, tt.rule)
			}
			if controlsDone[control{tt.cache, tt.rule}] {
				return
			}
			controlsDone[control{tt.cache, tt.rule}] = true
			if err := conformance.CheckRule(tt.rule, caches[tt.cache]("")); err != nil {
				t.Errorf("without the bug: %v", err)
			}
		})
	}
}

// Shards gives an upper limit, so a cache with one shard must pass with any number.
func TestManyShardsAreAccepted(t *testing.T) {
	conformance.Shorten(t, time.Minute)
	for _, shards := range []int{512, 1024, 1 << 16} {
		if err := conformance.Check(linkedlist.New[any, any], conformance.Shards(shards)); err != nil {
			t.Errorf("with %d shards: %v", shards, err)
		}
	}
}

func TestDeadlockIsReported(t *testing.T) {
	conformance.Shorten(t, 200*time.Millisecond)
	err := conformance.CheckRule("Callback", newExact("holds a lock in the callback"))
	if err == nil || !strings.Contains(err.Error(), "has not returned") {
		t.Errorf("got %v, want a deadlock", err)
	}
}

func TestFailureIsShortGo(t *testing.T) {
	conformance.Shorten(t, time.Minute)
	err := conformance.Check(newExact("Peek promotes"))
	if err == nil {
		t.Fatal("the cache passed")
	}
	if n := strings.Count(err.Error(), " is broken: "); n != 1 {
		t.Errorf("%d rules are blamed, want 1:\n%v", n, err)
	}
	_, code, _ := strings.Cut(err.Error(), "\n")
	if calls := strings.Count(code, "\tc."); calls != 3 {
		t.Errorf("shrunk to %d calls, want two adds and a peek:\n%s", calls, code)
	}
	if _, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc f() {\n"+code+"\n}", 0); err != nil {
		t.Errorf("%v in:\n%s", err, code)
	}
}

func TestFailureIsShownAtASmallCapacity(t *testing.T) {
	conformance.Shorten(t, time.Minute)
	// Without Exact, the bug shows only once the cache is full.
	err := conformance.CheckRule("Retention", func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c, err := newExact("Get does not promote")(capacity, opts...)
		return struct{ lru.Cache[any, any] }{c}, err
	})
	if err == nil || !strings.Contains(err.Error(), "](2)\n") || strings.Count(err.Error(), "\tc.") != 4 {
		t.Errorf("want four calls at capacity 2, got: %v", err)
	}
}

func TestNarrowTypesAreRefused(t *testing.T) {
	var neverCalled func(int, ...lru.Option[uint8, int]) (lru.Cache[uint8, int], error)
	for want, err := range map[string]error{
		"key type uint8":       conformance.Check(neverCalled),
		"value type struct {}": conformance.SamplesError[int, struct{}](),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about the %s", err, want)
		}
	}
}
