package lesson

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func lessonNamed(name string) Lesson {
	lessons := Lessons()
	return lessons[slices.IndexFunc(lessons, func(l Lesson) bool { return l.Name == name })]
}

// TestLessonsAreTrue checks what the text of each lesson claims about certain steps.
func TestLessonsAreTrue(t *testing.T) {
	for _, claim := range []struct {
		lesson   string
		step     int
		strategy string
		want     string // a prefix of the summary below
	}{
		{"basics", 4, "array", "hit  [] len 3 scanned 3"},
		{"basics", 5, "linkedlist", "miss  [b]"},
		{"basics", 5, "array", "miss  [b]"},
		{"basics", 6, "twomap", "hit turnover [c]"},
		{"basics", 6, "amortized", "hit prune [c]"},
		{"twomap", 5, "twomap", "miss  [] len 5"},
		{"twomap", 6, "twomap", "hit"},
		{"twomap", 6, "linkedlist", "miss"},
		{"prune", 6, "amortized", "miss prune"},
		{"prune", 9, "amortized", "miss prune"},
		{"prune", 12, "amortized", "miss prune"},
		{"loop", 12, "linkedlist", "miss  [a] len 3 scanned 0 hits 0"},
		{"loop", 12, "array", "miss  [a] len 3 scanned 3 hits 0"},
		{"loop", 5, "twomap", "hit"},
		{"loop", 5, "amortized", "hit"},
	} {
		l := lessonNamed(claim.lesson)
		p := panelOf(play(l.Script, l.Capacity)[claim.step], claim.strategy)
		summary := fmt.Sprintf("%s %s %v len %d scanned %d hits %d", p.Outcome, p.Event, p.evictedKeys(), p.Len, p.Scanned, p.Hits)
		if !strings.HasPrefix(summary, claim.want) {
			t.Errorf("%s, step %d, %s: got %q, want %q", l.Name, claim.step, claim.strategy, summary, claim.want)
		}
	}
}

func TestLoopLessonHitsAtCapacityFour(t *testing.T) {
	steps := play(lessonNamed("loop").Script, 4)
	for _, p := range steps[len(steps)-1].Panels {
		if p.Misses != 4 {
			t.Errorf("%s: got %d misses, want only the first 4", p.Strategy, p.Misses)
		}
	}
}

func TestCostLessonIsTrue(t *testing.T) {
	l := lessonNamed("cost")
	if got := cachetest.Must(l.MaxWork(strategies.All[string, string]())); got != 3*l.Capacity {
		t.Errorf("MaxWork() = %d, want %d", got, 3*l.Capacity)
	}
	for _, capacity := range []int{l.Capacity, l.Capacity / 2} {
		steps := play(l.Script, capacity)
		for i := 2 * capacity; i < len(steps); i++ {
			spike := 0
			if i%capacity == 0 {
				spike = 2 * capacity
			}
			wantWork := map[string]int{"linkedlist": 6, "array": 3 * capacity, "twomap": spike, "amortized": spike}
			for strategy, want := range wantWork {
				p := panelOf(steps[i], strategy)
				if p.Work != want || p.Hits > 0 {
					t.Errorf("capacity %d, step %d, %s: work %d after %d hits, want %d after none", capacity, i, strategy, p.Work, p.Hits, want)
				}
			}
		}
		for _, strategy := range []string{"twomap", "amortized"} {
			p := panelOf(steps[len(steps)-1], strategy)
			if p.TotalWork < 64 || p.TotalWork > 80 || p.MaxWork != 2*capacity {
				t.Errorf("capacity %d, %s: work %d in 40 steps, and at most %d in one", capacity, strategy, p.TotalWork, p.MaxWork)
			}
		}
	}
}
