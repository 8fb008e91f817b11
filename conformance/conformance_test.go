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

type constructor = func(int, ...lru.Option[any, any]) (lru.Cache[any, any], error)

func newTwoMap(f fault) constructor { return newBatched(f, false) }
func newLog(f fault) constructor    { return newBatched(f, true) }

func TestBrokenCachesAreRejected(t *testing.T) {
	conformance.Hurry(t, time.Minute)
	for _, tt := range []struct {
		cache func(fault) constructor
		fault fault
		rule  string
	}{
		{newExact, "inserts an overwritten key again", "Freshness"},
		{newExact, "moves a copy to the front", "Freshness"},
		{newLog, "rebuilds the log in reverse", "Retention"},
		{newTwoMap, "Remove misses the follower", "Freshness"},
		{newTwoMap, "Len counts both maps", "Bound"},
		{newTwoMap, "Len is clamped", "Bound"},
		{newTwoMap, "reports the whole old leader", "Callback"},
		{newTwoMap, "accepts capacity 0", "Capacity"},
		{newExact, "Get does not promote", "Exactness"},
		{newTwoMap, "Get does not promote", "Retention"},
		{newExact, "Peek promotes", "Exactness"},
		{newExact, "calls overwriting an eviction", "Add"},
		{newExact, "iterates in place", "All"},
		{newExact, "iterates newest first", "All"},
		{newTwoMap, "trims when it grows", "Resize"},
		{newExact, "shrinks in place", "Resize"},
		{newExact, "allocates its capacity", "Capacity"},
		{newExact, "takes unhashable keys", "Keys"},
		{newExact, "keeps its last victims", "Release"},
	} {
		t.Run(string(tt.fault), func(t *testing.T) {
			err := conformance.CheckRule(tt.rule, tt.cache(tt.fault))
			if err == nil || !strings.HasPrefix(err.Error(), "rule "+tt.rule+" is broken: ") {
				t.Errorf("got %v, want a failure of %s", err, tt.rule)
			}
			if err := conformance.CheckRule(tt.rule, tt.cache("")); err != nil {
				t.Errorf("without the fault: %v", err)
			}
		})
	}
}

func TestDeadlockIsReported(t *testing.T) {
	conformance.Hurry(t, 200*time.Millisecond)
	err := conformance.CheckRule("Callback", newExact("holds a lock in the callback"))
	if err == nil || !strings.Contains(err.Error(), "has not returned") {
		t.Errorf("got %v, want a stuck call", err)
	}
}

func TestFailureIsShortGo(t *testing.T) {
	conformance.Hurry(t, time.Minute)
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
	conformance.Hurry(t, time.Minute)
	// Without Exact, the fault shows only once the cache is full.
	err := conformance.CheckRule("Retention", func(capacity int, opts ...lru.Option[any, any]) (lru.Cache[any, any], error) {
		c, err := newExact("Get does not promote")(capacity, opts...)
		return struct{ lru.Cache[any, any] }{c}, err
	})
	if err == nil || !strings.Contains(err.Error(), "](2)\n") || strings.Count(err.Error(), "\tc.") != 4 {
		t.Errorf("want four calls at capacity 2, got: %v", err)
	}
}

func TestNarrowTypesAreRefused(t *testing.T) {
	for want, err := range map[string]error{
		"key type uint8":       conformance.Check(linkedlist.New[uint8, int]),
		"value type struct {}": conformance.Check(linkedlist.New[int, struct{}]),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about the %s", err, want)
		}
	}
}
