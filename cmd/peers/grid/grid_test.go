package main

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTableShowsMedianAndRangeOfRuns(t *testing.T) {
	out := newResults()
	for run, ns := range []float64{79.4, 169, 81.2} {
		// A section fills its own results, in a child process.
		child := newResults()
		child.details("Cells", "case").add("hot set", "ours", ns, asTime)
		child.details("Cells", "case").add("cold", "theirs", 1234, asTime)
		for _, ratio := range []float64{0.5, 2 * float64(run+1)} {
			child.summary("Means", "recipe").add("Get", "mean", ratio, asRatio)
			child.summary("Means", "recipe").add("Get", "worst", ratio, asWorstRatio)
		}
		out.run = run
		out.merge(child.records)
	}

	want := `
## Summary

### Means

| recipe | mean | worst |
| --- | --: | --: |
| Get | 1.4x (1.0–1.7) | 0.50x |

## Details

### Cells

| case | ours | theirs |
| --- | --: | --: |
| hot set | 81 ns (79–170) | |
| cold | | 1.2 µs |
`
	if got := out.markdown(); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	if got := string(out.csv()); !strings.Contains(got, "Cells,hot set,ours,2,169\n") {
		t.Errorf("the CSV lacks the second run's time:\n%s", got)
	}
}

func TestSignificantRoundsWithoutAnExponent(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 0.0344: "0.034", 0.996: "1.0", 2.36: "2.4", 99.7: "100", 1912: "1900"} {
		if got := significant(x); got != want {
			t.Errorf("significant(%v) = %q, want %q", x, got, want)
		}
	}
}

func TestReleasedSectionNamesStillWork(t *testing.T) {
	const released = "grid between memory kinds traces strides wear filling pauses gc " +
		"parallel timed loading overwrites expiry weight snapshot dropin compile all"
	for name := range strings.FieldsSeq(released) {
		chosen, err := chooseSections([]string{name})
		if err != nil || len(chosen) == 0 {
			t.Errorf("%s chooses %d sections, with error %v", name, len(chosen), err)
		}
	}
	_, err := chooseSections([]string{"grid", "gird"})
	if err == nil || !strings.Contains(err.Error(), `"gird"`) {
		t.Errorf("an unknown section gives the error %v", err)
	}
}

// A client that lost its values or miscounted its hits would be timed on other
// work than the rest, and so would traffic that missed its stated hit ratio.
func TestEveryClientScoresTheHitsOfItsTraffic(t *testing.T) {
	const capacity, warmup, lap = 6000, 1 << 15, 1 << 14
	s := sequence[uint64]{sharedTraffic(3)[1].keys(warmup+lap, capacity), warmup, lap}

	groups := []group{
		{title: "no TTL", clients: plainClients},
		{title: "TTL", clients: ttlClients},
		{title: "read-through", clients: loadingClients},
	}
	for _, r := range recipes[uint64]() {
		if r.name != "short" { // Its hits depend on the machine's speed.
			groups = append(groups, group{title: r.title, clients: r.clients})
		}
	}
	for _, g := range groups {
		for _, result := range timeClients(g.clients(capacity), s, 2) {
			if math.Abs(result.hitRatio-0.95) > 0.02 {
				t.Errorf("%s: %s has a hit ratio of %.3f, want 0.95", g.title, result.name, result.hitRatio)
			}
		}
	}
}

func TestRecipeSummaryChoosesTheFastestInEachCase(t *testing.T) {
	summary := newResults().summary("Recipes", "recipe")
	for _, ns := range [][4]float64{{50, 100, 100, 400}, {200, 25, 400, 100}} {
		summarizeRecipe(summary, "Get", timings{
			{name: "linkedlist", ns: ns[0]}, {name: "twomap", ns: ns[1]}, {name: "otter", ns: ns[2]}, {name: "freelru", ns: ns[3]},
		})
	}
	var got []string
	for _, column := range summary.columns {
		got = append(got, summary.cells[position{"Get", column}].String())
	}
	want := []string{"1.0x", "2.0x", "2.8x", "5.7x", "0.50x"}
	if !slices.Equal(got, want) {
		t.Errorf("the columns %q are %q, want %q", summary.columns, got, want)
	}
}
