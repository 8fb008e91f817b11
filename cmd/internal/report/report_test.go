package report

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/lru/lru/cmd/internal/study"
)

// comparison returns the answer for one cache that is limited to 2 MiB, and held 777 entries.
func comparison(hasPauses bool) *study.Comparison {
	results := []study.Result{{Strategy: "linkedlist", Capacity: 777, MaxWeight: 2 << 20, HitRatio: 0.5, NsPerRequest: 20, TotalBytes: 3 << 20}}
	return &study.Comparison{
		Results:   results,
		HasPauses: hasPauses,
		Sweep:     &study.Sweep{LimitedBySize: true, Strategies: []study.StrategySweep{{Name: "linkedlist", ByCapacity: results, ByMemory: results}}},
	}
}

func TestPausesAreLeftOutWithACoarseClock(t *testing.T) {
	for _, hasPauses := range []bool{true, false} {
		r := OfComparison(comparison(hasPauses))
		var text strings.Builder
		if err := errors.Join(r.Write(&text, io.Discard, "table"), r.WriteHTML(&text, "")); err != nil {
			t.Fatal(err)
		}
		for _, word := range []string{"p99.99", "longest", "Worst pause"} {
			if got := strings.Contains(text.String(), word); got != hasPauses {
				t.Errorf("with pauses %t, the report shows %q: %t", hasPauses, word, got)
			}
		}
	}
}

func TestBarsAreLabeledWithWhatLimitsTheCache(t *testing.T) {
	var page strings.Builder
	if err := OfComparison(comparison(true)).WriteHTML(&page, ""); err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(page.String(), ">linkedlist, 2 MiB<"); got != 2 {
		t.Errorf("%d bars are labeled with the limit, want 2", got)
	}
}
