package lesson

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// narrator holds the words for one strategy.
type narrator struct {
	// about introduces the strategy, and defines the terms that explain uses.
	about string
	// explain writes the explanation of a step. It also adds to the panel whatever
	// follows from comparing it with the previous one, such as a turnover. The
	// explanation must describe the same steps as the panel's work, which is that
	// of the textbook version.
	explain func(scene)
}

var narrators = map[string]narrator{
	"linkedlist": {
		about:   "A linked list keeps the keys in order of use. A hash map, the index, finds the node of each key.",
		explain: explainList,
	},
	"array": {
		about:   "An array keeps the keys in order of use. It has no index, so every call scans it from the front.",
		explain: explainArray,
	},
	"twomap": {
		about: "The leader map holds every entry, and the follower map those used in this round. " +
			"A round ends with a turnover, when the follower is full and replaces the leader.",
		explain: explainTwoMap,
	},
	"amortized": {
		about: "Each use appends a record to a log, and makes the key's older record stale (out of date). " +
			"When the log is full, a prune keeps only the most recently used keys.",
		explain: explainLog,
	},
}

// narrate completes the panel of s. A strategy with no narrator is drawn without words.
func narrate(s scene) {
	n, ok := narrators[s.Strategy]
	if !ok {
		return
	}
	if s.step == 0 {
		s.About = n.about
	}
	n.explain(s)
}

// scene is one step of one cache, with the context that a narrator needs.
type scene struct {
	*Panel
	previous  Panel
	op        Op
	step      int
	capacity  int
	maxLen    int
	formatKey func(key string) string
}

// sayf adds a sentence to the explanation.
func (s scene) sayf(format string, args ...any) {
	if s.Explanation != "" {
		s.Explanation += " "
	}
	s.Explanation += fmt.Sprintf(format, args...)
}

// key returns the operation's key, formatted for a sentence.
func (s scene) key() string {
	return s.formatKey(s.op.Key)
}

// listKeys formats keys for a sentence, as in "a, b and c".
func (s scene) listKeys(keys []string) string {
	var formatted []string
	for _, key := range keys {
		formatted = append(formatted, s.formatKey(key))
	}
	return english.WordSeries(formatted, "and")
}

// found reports whether the key was in the cache before the step.
func (s scene) found() bool {
	return s.Outcome == Hit || s.Outcome == Replaced || s.Outcome == Removed
}

// isUse reports whether the step makes its key the most recently used.
func (s scene) isUse() bool {
	return s.op.Verb == Request || s.op.Verb == Add || (s.op.Verb == Get && s.found())
}

// changesCache reports whether the step uses or removes a key.
func (s scene) changesCache() bool {
	return s.isUse() || s.Outcome == Removed
}

// explainNoChange explains a step that neither uses nor removes a key.
func (s scene) explainNoChange(structure string) {
	switch {
	case s.step == 0:
		s.sayf("The %s is empty.", structure)
	case s.found():
		s.sayf("A peek is not a use, so the %s stays as it is.", structure)
	case s.op.Verb == Remove:
		s.sayf("%s is not in the cache, so there is nothing to remove.", s.key())
	default:
		s.sayf("%s is not in the cache, and a %s adds nothing.", s.key(), s.op.Verb)
	}
}

func explainList(s scene) {
	evicted := s.evictedKeys()
	switch {
	case !s.changesCache():
		s.explainNoChange("list")
	case s.Outcome == Removed:
		s.sayf("The node of %s is unlinked, and the others stay where they are.", s.key())
	case s.Outcome == Replaced:
		s.sayf("An add replaces the entry of %s: its old node is unlinked, and a new one is linked at the front.", s.key())
	case s.Outcome == Hit && s.previous.Rows[0].indexOf(s.op.Key) == 0:
		s.sayf("The index finds %s, which is at the front already.", s.key())
	case s.Outcome == Hit:
		s.sayf("The index finds %s. Its node is unlinked, and then linked at the front.", s.key())
		s.sayf("That is a write, so such hits cannot run in parallel.")
	case len(evicted) > 0:
		s.sayf("The list is full, so the oldest node, %s, is unlinked.", s.listKeys(evicted))
		s.sayf("A node for %s is linked at the front.", s.key())
	default:
		s.sayf("There is room, so a node for %s is linked at the front.", s.key())
	}
}

func explainArray(s scene) {
	s.Rows[0].Slots = s.capacity
	if s.step == 0 {
		s.explainNoChange("array")
		return
	}
	explainScan(s)
	explainShift(s)
}

// explainScan describes the search of the array, with which every call begins.
func explainScan(s scene) {
	if s.found() {
		s.Scanned = s.previous.Rows[0].indexOf(s.op.Key) + 1
		s.sayf("The scan finds %s in cell %d.", s.key(), s.Scanned)
		return
	}
	s.Scanned = s.previous.Len
	cells := english.Plural(s.Scanned, "cell", "")
	switch {
	case s.Scanned == 0:
		s.sayf("There is nothing to scan.")
	case s.op.Verb == Request:
		s.sayf("The get and the add each scan %s.", cells)
	default:
		s.sayf("The scan checks %s.", cells)
	}
}

// explainShift describes how the cells of the array move after the scan.
func explainShift(s scene) {
	// These two counts apply if the scan found the key.
	cellsBefore := s.Scanned - 1
	cellsAfter := s.previous.Len - s.Scanned

	switch {
	case !s.changesCache():
		s.explainNoChange("array")
	case s.Outcome == Removed:
		explainGap(s, cellsAfter)
	case s.Outcome == Replaced:
		explainGap(s, cellsAfter)
		explainInsertion(s, s.previous.Len-1)
	case s.Outcome == Hit && cellsBefore == 0:
		s.sayf("It is at the front already, so nothing moves.")
	case s.Outcome == Hit:
		explainInsertion(s, cellsBefore)
	default:
		explainInsertion(s, s.previous.Len)
	}
	if evicted := s.evictedKeys(); len(evicted) > 0 {
		s.sayf("%s drops off the end.", s.listKeys(evicted))
	}
}

// explainGap describes the removal of an entry that has shifted cells to its right.
func explainGap(s scene, shifted int) {
	subject := "It"
	if s.Outcome == Replaced {
		subject = "The old entry"
	}
	if shifted == 0 {
		s.sayf("%s is removed from the end.", subject)
	} else {
		s.sayf("%s is removed, and %s left.", subject, cellsShift(shifted))
	}
}

// explainInsertion describes how shifted cells make room for the key at the front.
func explainInsertion(s scene, shifted int) {
	if shifted == 0 {
		s.sayf("%s takes the first cell.", s.key())
	} else {
		s.sayf("Then %s right, and %s goes in front.", cellsShift(shifted), s.key())
	}
}

func cellsShift(n int) string {
	return english.Plural(n, "cell shifts", "cells shift")
}

func explainTwoMap(s scene) {
	// A map has no order. Sorting by key avoids suggesting an order of use.
	for _, row := range s.Rows {
		slices.SortFunc(row.Cells, func(a, b Cell) int { return strings.Compare(a.Key, b.Key) })
	}
	follower := &s.Rows[1]
	follower.Slots = s.capacity
	for i, cell := range follower.Cells {
		follower.Cells[i].ID = "follower " + cell.ID // The leader has a cell for the same key.
	}

	if s.Outcome == Replaced {
		s.sayf("The value is replaced.")
	}
	fill := fmt.Sprintf("%d of %d", len(follower.Cells), s.capacity)
	switch {
	case s.step == 0:
		s.sayf("Both maps are empty.")
	case !s.changesCache():
		s.explainNoChange("follower")
	case s.Outcome == Removed:
		s.sayf("%s is deleted from the leader, and from the follower if it was there.", s.key())
	case len(follower.Cells) == 0:
		explainTurnover(s)
	case s.previous.Rows[1].indexOf(s.op.Key) >= 0:
		s.sayf("%s is already in the follower, which stays at %s.", s.key(), fill)
		if s.Outcome == Hit {
			s.sayf("Nothing is written, so such hits can run in parallel.")
		}
	case s.found():
		s.sayf("The leader has %s. It joins the follower (%s), so it will survive the next turnover.", s.key(), fill)
	default:
		s.sayf("%s goes into the leader and the follower (%s). Nothing is evicted until the follower is full.", s.key(), fill)
	}
}

func explainTurnover(s scene) {
	s.Event = "turnover"
	evicted := s.evictedKeys()
	oldLeader := english.Plural(s.Len+len(evicted), "key", "")
	s.sayf("%s fills the follower, which becomes the leader.", s.key())
	if len(evicted) > 0 {
		s.sayf("Sweeping the old leader's %s evicts %s, unused in that round.", oldLeader, s.listKeys(evicted))
	} else {
		s.sayf("Sweeping the old leader's %s evicts nothing.", oldLeader)
	}
}

func explainLog(s scene) {
	log := &s.Rows[0]
	log.Slots = s.maxLen + 1

	// The cache does not know the key of a stale record, so rebuild the records from
	// the previous step. A record's ID is the step that appended it.
	var records []Cell
	if s.step > 0 {
		records = slices.Clone(s.previous.Rows[0].Cells)
	}
	if s.isUse() {
		records = append(records, Cell{ID: strconv.Itoa(s.step), Key: s.op.Key})
	}

	if s.Outcome == Replaced {
		s.sayf("The value is replaced.")
	}
	if len(log.Cells) < len(records) {
		explainPrune(s, records)
		return
	}
	for i, record := range records {
		log.Cells[i].ID = record.ID
		log.Cells[i].Key = record.Key
	}
	fill := fmt.Sprintf("%d of %d", len(log.Cells), log.Slots)
	switch {
	case !s.changesCache():
		s.explainNoChange("log")
	case s.Outcome == Removed:
		s.sayf("The entry of %s is deleted. Its records stay in the log, stale, until the next prune.", s.key())
	case s.found():
		s.sayf("%s is appended again (%s), so its earlier record goes stale. Nothing moves.", s.key(), fill)
	default:
		s.sayf("%s is appended (%s). Nothing is evicted until the log is full.", s.key(), fill)
	}
}

// explainPrune adds a row that shows fullLog, the log just before the prune, and marks
// the records in it that were kept.
func explainPrune(s scene, fullLog []Cell) {
	prunedLog := s.Rows[0]
	seen := map[string]bool{}
	var keptKeys []string
	for i := range slices.Backward(fullLog) {
		record := &fullLog[i]
		if seen[record.Key] {
			record.Stale = true
		}
		seen[record.Key] = true

		position := prunedLog.indexOf(record.Key)
		if position >= 0 && !record.Stale {
			record.Kept = true
			prunedLog.Cells[position].ID = record.ID
			keptKeys = append(keptKeys, record.Key)
		}
		record.ID = "full " + record.ID // A kept record is drawn in both rows.
		record.Value = ""
	}
	slices.Reverse(keptKeys)

	s.Event = "prune"
	s.Rows = append(s.Rows, Row{Name: "before the prune", Cells: fullLog})

	loss := "drops only stale records"
	if evicted := s.evictedKeys(); len(evicted) > 0 {
		loss = "evicts " + s.listKeys(evicted)
	}
	s.sayf("%s fills the log.", s.key())
	s.sayf("The prune reads its %d records from the end, keeps %s, and %s.", len(fullLog), s.listKeys(keptKeys), loss)
}
