package lesson

import (
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/lru/lru/internal/store"
	"github.com/lru/lru/internal/work"
)

// WhatIsCounted explains [Panel.Work].
const WhatIsCounted = "Work is counted as the textbook version would do it: links changed in the list, cells scanned and shifted in the array, " +
	"keys swept at a turnover, and records read in a prune. The few map operations or the append of each call are left out."

var calls = map[Verb]work.Call{Request: work.Get, Get: work.Get, Add: work.Add, Remove: work.Remove, Peek: work.Peek}

// charge has op performed, and counts its work if the cache shows its inside.
func (p *Panel) charge(op Op, inside store.Strategy[string, string], perform func()) {
	call, ok := calls[op.Verb]
	if !ok || inside == nil {
		perform()
		return
	}
	var count work.Count
	before := inside.State()
	if perform(); op.Verb == Request && p.Outcome == "miss" {
		work.Tally(&count, work.Get, op.Key, before, before)
		call = work.Add
	}
	work.Tally(&count, call, op.Key, before, inside.State())

	var kinds []string
	for _, kind := range []struct {
		n          int
		noun, verb string
	}{
		{count.Links, "link", "changed"}, {count.Scanned, "cell", "scanned"}, {count.Shifted, "cell", "shifted"},
		{count.Swept, "key", "swept"}, {count.Read, "record", "read"},
	} {
		if kind.n > 0 {
			kinds = append(kinds, english.Plural(kind.n, kind.noun, "")+" "+kind.verb)
		}
	}
	p.Work, p.WorkText = count.Total(), strings.Join(kinds, ", ")
}
