package lesson

import (
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/lru/lru/internal/inspect"
	"github.com/lru/lru/internal/work"
)

// WorkDefinition tells a learner what [Panel.Work] counts.
const WorkDefinition = "Work counts the basic operations of each strategy's textbook version: " +
	"links changed in the list, cells scanned and shifted in the array, " +
	"keys swept from the old leader at a turnover, and records read in a prune. " +
	"The few map operations and the append that a call makes are not counted."

type cacheState = inspect.State[string, string]

// countWork returns the work of op, given the cache's state before and after it.
func countWork(op Op, outcome Outcome, before, after cacheState) work.Count {
	var count work.Count
	switch {
	case op.Verb == Request && outcome == Miss:
		// This is two calls, and the first changes nothing.
		work.Tally(&count, work.Get, op.Key, before, before)
		work.Tally(&count, work.Add, op.Key, before, after)
	case op.Verb == Request, op.Verb == Get:
		work.Tally(&count, work.Get, op.Key, before, after)
	case op.Verb == Add:
		work.Tally(&count, work.Add, op.Key, before, after)
	case op.Verb == Peek:
		work.Tally(&count, work.Peek, op.Key, before, after)
	case op.Verb == Remove:
		work.Tally(&count, work.Remove, op.Key, before, after)
	}
	return count
}

// describeWork lists the kinds of work in count, as in "2 cells scanned, 1 cell shifted".
func describeWork(count work.Count) string {
	kinds := []struct {
		n          int
		noun, verb string
	}{
		{count.Links, "link", "changed"},
		{count.Scanned, "cell", "scanned"},
		{count.Shifted, "cell", "shifted"},
		{count.Swept, "key", "swept"},
		{count.Read, "record", "read"},
	}
	var phrases []string
	for _, kind := range kinds {
		if kind.n > 0 {
			phrases = append(phrases, english.Plural(kind.n, kind.noun, "")+" "+kind.verb)
		}
	}
	return strings.Join(phrases, ", ")
}
