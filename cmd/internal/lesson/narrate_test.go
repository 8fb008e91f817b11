package lesson

import (
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lru/lru/internal/work"
)

// sumOfNumbers adds up the number in each match of pattern.
func sumOfNumbers(pattern *regexp.Regexp, text string) int {
	sum := 0
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		n, _ := strconv.Atoi(match[1]) // Every pattern captures only digits.
		sum += n
	}
	return sum
}

var (
	oneScanPattern  = regexp.MustCompile(`(?:in cell|scan checks) (\d+)`)
	twoScansPattern = regexp.MustCompile(`each scan (\d+)`)
	shiftPattern    = regexp.MustCompile(`(\d+) cells? shift`)
	sweepPattern    = regexp.MustCompile(`old leader's (\d+) key`)
	readPattern     = regexp.MustCompile(`reads its (\d+) records`)
)

// workInWords counts the work that an explanation describes, as its reader would.
func workInWords(text string) work.Count {
	return work.Count{
		Links:   2*strings.Count(text, "unlinked") + 4*strings.Count(text, "linked at the front"),
		Scanned: sumOfNumbers(oneScanPattern, text) + 2*sumOfNumbers(twoScansPattern, text),
		Shifted: sumOfNumbers(shiftPattern, text),
		Swept:   sumOfNumbers(sweepPattern, text),
		Read:    sumOfNumbers(readPattern, text),
	}
}

func TestExplanationsMatchWorkAndOutcome(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, capacity := range []int{1, 2, 3, 8} {
		script := "a b c put c=1 put b=2"
		steps := append(play(script, capacity), play(randomScript(r, 2*capacity), capacity)...)
		for _, step := range steps {
			for _, p := range step.Panels {
				text := strings.ToLower(p.Explanation)
				problem := ""
				switch {
				case describeWork(workInWords(text)) != p.WorkText:
					problem = "describes other work than " + strconv.Quote(p.WorkText)
				case strings.Contains(text, "nothing moves") && strings.Contains(p.WorkText, "shifted"):
					problem = "says that nothing moves"
				case p.Outcome != Hit && strings.Contains(text, " hit"):
					problem = "speaks of a hit"
				case p.Outcome == Replaced && !strings.Contains(text, "replace") && !strings.Contains(text, "old entry"):
					problem = "does not mention the replacement"
				}
				if problem != "" {
					t.Fatalf("capacity %d, %s, %v (%s): %q %s", capacity, p.Strategy, step.Op, p.Outcome, p.Explanation, problem)
				}
			}
		}
	}
}

func TestEachStrategyDefinesItsTerms(t *testing.T) {
	first := play("", 3)[0]
	for strategy, terms := range map[string][]string{
		"linkedlist": {"index", "node"},
		"array":      {"scan"},
		"twomap":     {"leader", "follower", "round", "turnover"},
		"amortized":  {"log", "record", "stale", "prune"},
	} {
		about := panelOf(first, strategy).About
		for _, term := range terms {
			if !strings.Contains(about, term) {
				t.Errorf("%s is introduced without %q: %q", strategy, term, about)
			}
		}
	}
}
