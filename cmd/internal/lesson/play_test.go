package lesson

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func play(script string, capacity int) []Step {
	ops := cachetest.Must(Parse(script, 500))
	return cachetest.Must(Play(ops, capacity, strategies.All[string, string](), strings.Clone))
}

func panelOf(step Step, strategy string) Panel {
	return step.Panels[slices.IndexFunc(step.Panels, func(p Panel) bool { return p.Strategy == strategy })]
}

// randomScript returns 500 operations of every kind, on the given number of keys.
func randomScript(r *rand.Rand, keys int) string {
	forms := []string{"k%d ", "k%d ", "k%d ", "get k%d ", "add k%d=v ", "peek k%d ", "remove k%d "}
	var script strings.Builder
	for range 500 {
		fmt.Fprintf(&script, forms[r.IntN(len(forms))], r.IntN(keys))
	}
	return script.String()
}

// checkPictures checks that each picture shows exactly the keys that have been added
// and not reported gone, and that every cell has an ID of its own.
func checkPictures(t *testing.T, steps []Step) {
	t.Helper()
	for strategy := range steps[0].Panels {
		held := map[string]bool{}
		for n, step := range steps {
			p := step.Panels[strategy]
			if step.Op.Verb == Request || step.Op.Verb == Add {
				held[step.Op.Key] = true
			}
			for _, removal := range p.Removals {
				if removal.Reason != "Replaced" {
					delete(held, removal.Key)
				}
			}

			shown := map[string]bool{}
			ids := map[string]bool{}
			for _, cell := range p.Rows[0].Cells {
				if !cell.Stale {
					shown[cell.Key] = true
				}
				if cell.ID == "" || ids[cell.ID] {
					t.Fatalf("%s, step %d: an ID is empty or repeated in %+v", p.Strategy, n, p.Rows[0])
				}
				ids[cell.ID] = true
			}
			if !maps.Equal(held, shown) || len(held) != p.Len {
				t.Fatalf("%s, step %d: shows %+v, but holds %v", p.Strategy, n, p.Rows[0], held)
			}
		}
	}
}

func TestPicturesOfRandomScripts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, capacity := range []int{1, 2, 3, 17, MaxCapacity} {
		for _, keys := range []int{2, 3 * capacity} {
			steps := play(randomScript(r, keys), capacity)
			checkPictures(t, steps)
			for n, step := range steps {
				p := panelOf(step, "amortized")
				if p.Event == "prune" && len(p.Rows[1].Cells) != 2*capacity {
					t.Fatalf("capacity %d, step %d: a prune of %d records", capacity, n, len(p.Rows[1].Cells))
				}
			}
		}
	}
}

func TestWorkOfEachVerb(t *testing.T) {
	var got []string
	for _, step := range play("a b c peek a get a peek z remove c add b=1", 3)[3:] {
		got = append(got, panelOf(step, "array").WorkText)
	}
	want := []string{
		"4 cells scanned, 2 cells shifted",
		"3 cells scanned",
		"3 cells scanned, 2 cells shifted",
		"3 cells scanned",
		"2 cells scanned, 1 cell shifted",
		"2 cells scanned, 1 cell shifted",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
