package lesson

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func TestParse(t *testing.T) {
	got := cachetest.Must(Parse("\ufeffa, B;GET é # note\r\nPut k = v\u00a0peek k\rremove \"a b\" \"get\" c#1 add x=“1,2”", 9))
	want := []Op{{Request, "a", ""}, {Request, "B", ""}, {Get, "é", ""}, {Add, "k", "v"}, {Peek, "k", ""},
		{Remove, "a b", ""}, {Request, "get", ""}, {Request, "c#1", ""}, {Add, "x", "1,2"}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesArePointedAt(t *testing.T) {
	for script, want := range map[string]string{
		"a\n日本 GET\nb":          "line 2, column 4: get needs a key\n  日本 GET\n       ^^^",
		"add k":                 "line 1, column 5: add needs a value, as in add k=v\n  add k\n      ^",
		"add k=":                "column 6: a value must follow",
		"k=v":                   "column 2: only add takes a value",
		"= a":                   "column 1: = needs a key",
		`a "b`:                  "column 3: this quote is not closed",
		`""`:                    "1 to 64 characters",
		"a b c d":               "column 7: more than 3 operations",
		"\x1b[2J get":           "\\x1b[2J get\n          ^^^",
		strings.Repeat("x", 65): "1 to 64 characters",
	} {
		if _, err := Parse(script, 3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", script, err, want)
		}
	}
}

func play(script string, capacity int) []Step {
	return cachetest.Must(Play(cachetest.Must(Parse(script, 500)), capacity, strategies.All[string, string](), strings.Clone))
}

func panel(step Step, strategy string) Panel {
	return step.Panels[slices.IndexFunc(step.Panels, func(p Panel) bool { return p.Strategy == strategy })]
}

// The text of each lesson makes claims about certain steps.
func TestLessonsAreTrue(t *testing.T) {
	claims := map[string][]struct {
		step           int
		strategy, want string
	}{
		"basics": {
			{4, "array", "hit  [] len 3 scanned 3"}, {5, "linkedlist", "miss  [b]"}, {5, "array", "miss  [b]"},
			{6, "twomap", "hit turnover [c]"}, {6, "amortized", "hit prune [c]"},
		},
		"twomap": {{5, "twomap", "miss  [] len 5"}, {6, "twomap", "hit"}, {6, "linkedlist", "miss"}},
		"prune":  {{6, "amortized", "miss prune"}, {9, "amortized", "miss prune"}, {12, "amortized", "miss prune"}},
		"loop":   {{12, "linkedlist", "miss  [a] len 3 scanned 0 hits 0"}, {5, "twomap", "hit"}, {5, "amortized", "hit"}},
	}
	for _, l := range Lessons() {
		steps := play(l.Script, l.Capacity)
		for _, claim := range claims[l.Name] {
			p := panel(steps[claim.step], claim.strategy)
			got := fmt.Sprintf("%s %s %v len %d scanned %d hits %d", p.Outcome, p.Event, p.victims(), p.Len, p.Scanned, p.Hits)
			if !strings.HasPrefix(got, claim.want) {
				t.Errorf("%s, step %d, %s: got %q, want %q", l.Name, claim.step, claim.strategy, got, claim.want)
			}
		}
	}
}

// checkPictures wants each picture to hold what the outcomes so far add up to.
func checkPictures(t *testing.T, steps []Step) {
	for i := range steps[0].Panels {
		held := map[string]bool{}
		for n, step := range steps {
			p := step.Panels[i]
			if step.Op.Verb == Request || step.Op.Verb == Add {
				held[step.Op.Key] = true
			}
			for _, l := range p.Left {
				if l.Reason != "Replaced" {
					delete(held, l.Key)
				}
			}
			shown, ids := map[string]bool{}, map[string]bool{}
			for _, c := range p.Rows[0].Cells {
				if !c.Stale {
					shown[c.Key] = true
				}
				ids[c.ID] = c.Key != ""
			}
			if !cmp.Equal(held, shown) || len(held) != p.Len || len(ids) != len(p.Rows[0].Cells) || ids[""] {
				t.Fatalf("%s, step %d: shows %+v, and holds %v", p.Strategy, n, p.Rows[0], held)
			}
		}
	}
}

func TestRandomScripts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	forms := []string{"%d ", "%d ", "%d ", "get %d ", "add %d=v ", "peek %d ", "remove %d "}
	for _, capacity := range []int{1, 2, 3, 17, MaxCapacity} {
		for _, keys := range []int{2, 3 * capacity} {
			var script strings.Builder
			for range 500 {
				fmt.Fprintf(&script, forms[r.IntN(len(forms))], r.IntN(keys))
			}
			steps := play(script.String(), capacity)
			checkPictures(t, steps)
			for n, step := range steps {
				if p := panel(step, "amortized"); p.Event == "prune" && len(p.Rows[1].Cells) != 2*capacity {
					t.Fatalf("capacity %d, step %d: a prune of %d records", capacity, n, len(p.Rows[1].Cells))
				}
			}
		}
	}
}

func FuzzScript(f *testing.F) {
	f.Add("a b GET a; add \"k k\"=v # note\nremove b peek c", uint8(2))
	f.Fuzz(func(t *testing.T, script string, capacity uint8) {
		ops, err := Parse(script, 100)
		if mistake := (*Mistake)(nil); errors.As(err, &mistake) {
			if text := err.Error(); strings.Count(text, "\n") != 2 || strings.Contains(text, "\x1b") {
				t.Fatalf("the error is %q", text)
			}
			return
		}
		checkPictures(t, cachetest.Must(Play(ops, int(capacity%5)+1, strategies.All[string, string](), strings.Clone)))
	})
}

func TestCostLessonIsTrue(t *testing.T) {
	l := Lessons()[slices.IndexFunc(Lessons(), func(l Lesson) bool { return l.Name == "cost" })]
	for _, n := range []int{l.Capacity, l.Capacity / 2} {
		steps := play(l.Script, n)
		for i := 2 * n; i < len(steps); i++ {
			spike := 0
			if i%n == 0 {
				spike = 2 * n
			}
			for strategy, want := range map[string]int{"linkedlist": 6, "array": 3 * n, "twomap": spike, "amortized": spike} {
				if p := panel(steps[i], strategy); p.Work != want || p.Hits > 0 {
					t.Errorf("capacity %d, step %d, %s: work %d after %d hits, want %d", n, i, strategy, p.Work, p.Hits, want)
				}
			}
		}
		for _, strategy := range []string{"twomap", "amortized"} {
			if p := panel(steps[len(steps)-1], strategy); p.TotalWork < 64 || p.TotalWork > 80 || p.MostWork != 2*n {
				t.Errorf("capacity %d, %s: %d in 40 steps, and at most %d", n, strategy, p.TotalWork, p.MostWork)
			}
		}
	}
}

func TestWorkOfEachVerb(t *testing.T) {
	var got []string
	for _, step := range play("a b c peek a get a peek z remove c add b=1", 3)[3:] {
		got = append(got, panel(step, "array").WorkText)
	}
	want := []string{"4 cells scanned, 2 cells shifted", "3 cells scanned", "3 cells scanned, 2 cells shifted", "3 cells scanned", "2 cells scanned, 1 cell shifted", "2 cells scanned, 1 cell shifted"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
