package engine_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
	"github.com/lru/lru/linkedlist"
)

// expectError checks that the text of err has each of the words.
func expectError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want an error with %q", err, word)
		}
	}
}

func TestConstructorRefusesAnOptionThatItCannotApply(t *testing.T) {
	options := map[string]option{
		"concurrent.MaxWeight":   concurrent.MaxWeight(1, weighOne),
		"concurrent.LoadTimeout": concurrent.LoadTimeout[int, int](1),
		"expiring.DeadlineFunc":  expiring.DeadlineFunc(func(int, int) time.Time { return time.Time{} }),
		"concurrent.OnLoadError": concurrent.OnLoadError[int, int](func(int, error) {}),
		"expiring.Jitter":        expiring.Jitter[int, int](0.5),
		"expiring.RefreshFunc":   expiring.RefreshFunc(secondsOfValue),
		"expiring.Sliding":       expiring.Sliding[int, int](),
		"expiring.RefreshAfter":  expiring.RefreshAfter[int, int](1),
		"expiring.SweepEvery":    expiring.SweepEvery[int, int](time.Hour),
		"expiring.CoarseClock":   expiring.CoarseClock[int, int](1),
	}
	for name, opt := range options {
		pkg, _, _ := strings.Cut(name, ".")
		for _, s := range strategies.All[int, int]() {
			_, err := s.New(8, opt)
			expectError(t, err, name, "package "+pkg)
		}
		_, err := concurrent.New(linkedlist.New, 8, opt)
		if pkg == "expiring" {
			expectError(t, err, name, "package expiring")
		} else {
			equal(t, err, nil)
		}
		_, err = expiring.New(linkedlist.New, 8, 0, opt)
		equal(t, err, nil)
	}
}

func TestInvalidOption(t *testing.T) {
	// Each key is what the error must say.
	invalid := map[string][]option{
		"Preallocate":        {lru.Preallocate[int, int](-1)},
		"MaxWeight":          {concurrent.MaxWeight(0, weighOne), concurrent.MaxWeight[int, int](1, nil)},
		"LoadTimeout":        {concurrent.LoadTimeout[int, int](0)},
		"DeadlineFunc":       {expiring.DeadlineFunc[int, int](nil)},
		"RefreshAfter":       {expiring.RefreshAfter[int, int](-1)},
		"SweepEvery":         {expiring.SweepEvery[int, int](0)},
		"CoarseClock":        {expiring.CoarseClock[int, int](0)},
		"RefreshLimit needs": {expiring.RefreshLimit[int, int](1, 1)},
		"RefreshFunc":        {expiring.RefreshFunc[int, int](nil)},
		"OnLoadError":        {concurrent.OnLoadError[int, int](nil)},
	}
	for _, fraction := range []float64{0, 1, -0.1, 20, math.NaN(), math.Inf(1)} {
		invalid["Jitter"] = append(invalid["Jitter"], expiring.Jitter[int, int](fraction))
	}
	for want, opts := range invalid {
		for _, opt := range opts {
			_, err := expiring.New(linkedlist.New, 8, 0, opt)
			expectError(t, err, want)
		}
	}
}

func TestInvalidRefreshLimit(t *testing.T) {
	for _, opt := range []option{expiring.RefreshLimit[int, int](0, 1), expiring.RefreshLimit[int, int](1, 0)} {
		_, err := expiring.New(linkedlist.New, 8, 0, opt, expiring.RefreshAfter[int, int](1))
		expectError(t, err, "RefreshLimit", "above zero")
		_, err = concurrent.New(linkedlist.New, 8, opt)
		expectError(t, err, "RefreshLimit", "package expiring")
	}
}

func TestLastOfARepeatedOptionCounts(t *testing.T) {
	c := cachetest.Must(expiring.New(linkedlist.New, 8, 0, concurrent.MaxWeight(0, weighOne), concurrent.MaxWeight(1, weighOne)))
	equal(t, c.Add(1, 1), false)
	equal(t, c.Add(2, 2), true)
}
