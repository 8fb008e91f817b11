package lesson

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// scene is a step of one cache, as a narrator sees it. The narrator adds to the
// Panel what can be told by comparing it with the one before.
type scene struct {
	*Panel
	before                 Panel
	op                     Op
	step, capacity, maxLen int
	name                   func(key string) string
}

// A strategy with no narrator is shown without comment.
var narrators = map[string]func(scene){
	"linkedlist": narrateList,
	"array":      narrateArray,
	"twomap":     narrateTwoMap,
	"amortized":  narrateLog,
}

func (s scene) say(format string, args ...any) { s.Why = fmt.Sprintf(format, args...) }

func (s scene) key() string { return s.name(s.op.Key) }

func (s scene) names(keys []string) string {
	var shown []string
	for _, key := range keys {
		shown = append(shown, s.name(key))
	}
	return english.WordSeries(shown, "and")
}

func (s scene) found() bool {
	return s.Outcome == "hit" || s.Outcome == "replaced" || s.Outcome == "removed"
}

// used reports whether the step counts as a use of its key.
func (s scene) used() bool {
	return s.op.Verb == Request || s.op.Verb == Add || s.op.Verb == Get && s.found()
}

// idle explains a step that changes nothing, and reports whether it was one.
func (s scene) idle(structure string) bool {
	switch {
	case s.used() || s.Outcome == "removed":
		return false
	case s.step == 0:
		s.say("The %s is empty.", structure)
	case s.found():
		s.say("A peek is not a use, so the %s stays as it is.", structure)
	default:
		s.say("%s is not in the cache, and a %s adds nothing.", s.key(), s.op.Verb)
	}
	return true
}

func narrateList(s scene) {
	switch {
	case s.idle("list"):
	case s.op.Verb == Remove:
		s.say("The node of %s is unlinked, and nothing else moves.", s.key())
	case s.found() && s.before.Rows[0].index(s.op.Key) == 0:
		s.say("The index finds %s, which is at the front already.", s.key())
	case s.found():
		s.say("The index finds %s, and its node moves to the front. That is a write, so cores cannot share this hit.", s.key())
	case len(s.victims()) > 0:
		s.say("The list is full, so %s takes the node of %s, the oldest, to the front.", s.key(), s.names(s.victims()))
	default:
		s.say("There is room, so %s gets a new node at the front.", s.key())
	}
}

func narrateArray(s scene) {
	s.Rows[0].Slots = s.capacity
	if s.Scanned = s.before.Len; s.found() {
		s.Scanned = s.before.Rows[0].index(s.op.Key) + 1
	}
	scan := "The scan passes "
	if s.op.Verb == Request {
		scan = "The get and the add each scan "
	}
	switch cells := english.Plural(s.Scanned, "cell", ""); {
	case s.idle("array"):
	case s.op.Verb == Remove:
		s.say("The scan finds %s in cell %d, and those after it close the gap.", s.key(), s.Scanned)
	case s.found() && s.Scanned == 1:
		s.say("The scan finds %s in the first cell, so nothing moves.", s.key())
	case s.found():
		s.say("The scan finds %s in cell %d. It goes to the front, and those before it shift back.", s.key(), s.Scanned)
	case len(s.victims()) > 0:
		s.say("%s. All shift back for %s, and %s drops off the end.", scan+cells, s.key(), s.names(s.victims()))
	case s.Scanned == 0:
		s.say("There is nothing to scan, and %s takes the first cell.", s.key())
	default:
		s.say("%s. All shift back, and %s goes in front.", scan+cells, s.key())
	}
}

func narrateTwoMap(s scene) {
	for _, row := range s.Rows { // a map has no order, so show none
		slices.SortFunc(row.Cells, func(a, b Cell) int { return strings.Compare(a.Key, b.Key) })
	}
	follower := &s.Rows[1]
	follower.Slots = s.capacity
	for i, c := range follower.Cells {
		follower.Cells[i].ID = "follower " + c.ID
	}
	switch fill := fmt.Sprintf("%d of %d", len(follower.Cells), s.capacity); {
	case s.idle("follower"):
	case s.op.Verb == Remove:
		s.say("%s is deleted from the leader, and from the follower if it was there.", s.key())
	case len(follower.Cells) == 0:
		s.Event = "turnover"
		loss := "Every key was in it, so none is lost."
		if len(s.victims()) > 0 {
			loss = fmt.Sprintf("That leaves out %s, unused in this round.", s.names(s.victims()))
		}
		s.say("%s fills the follower, which becomes the leader. %s", s.key(), loss)
	case s.before.Rows[1].index(s.op.Key) >= 0:
		s.say("%s is in the follower already, which stays at %s.", s.key(), fill)
		if s.Outcome == "hit" {
			s.Why += " This hit writes nothing, so all cores can share it."
		}
	case s.found():
		s.say("The leader has %s. It joins the follower (%s), and so will outlive this round.", s.key(), fill)
	default:
		s.say("%s goes into the leader and the follower (%s). Nothing leaves before that is full.", s.key(), fill)
	}
}

func narrateLog(s scene) {
	log := &s.Rows[0]
	log.Slots = s.maxLen + 1
	// A stale record no longer knows its key, so take that from earlier steps.
	var records []Cell
	if s.step > 0 {
		records = slices.Clone(s.before.Rows[0].Cells)
	}
	if s.used() {
		records = append(records, Cell{ID: strconv.Itoa(s.step), Key: s.op.Key})
	}
	if len(log.Cells) < len(records) {
		narratePrune(s, records)
		return
	}
	for i, r := range records {
		log.Cells[i].ID, log.Cells[i].Key = r.ID, r.Key
	}
	switch fill := fmt.Sprintf("%d of %d", len(log.Cells), log.Slots); {
	case s.idle("log"):
	case s.op.Verb == Remove:
		s.say("The entry of %s is deleted. Its records stay, stale, until the next prune.", s.key())
	case s.found():
		s.say("%s is appended again (%s), so its earlier record goes stale. Nothing moves.", s.key(), fill)
	default:
		s.say("%s is appended (%s). Nothing leaves before the log is full.", s.key(), fill)
	}
}

// narratePrune adds a row for the full log, with the records that were kept.
func narratePrune(s scene, records []Cell) {
	log, seen := s.Rows[0], map[string]bool{}
	var kept []string
	for i, r := range slices.Backward(records) {
		records[i].Stale = r.Stale || seen[r.Key]
		seen[r.Key] = true
		if at := log.index(r.Key); at >= 0 && !records[i].Stale {
			records[i].Kept, log.Cells[at].ID = true, r.ID
			kept = slices.Insert(kept, 0, r.Key)
		}
		records[i].ID, records[i].Value = "full "+r.ID, ""
	}
	s.Event, s.Rows = "prune", append(s.Rows, Row{Name: "before the prune", Cells: records})
	loss := "only stale records"
	if len(s.victims()) > 0 {
		loss = s.names(s.victims())
	}
	s.say("%s fills the log. The prune reads back from the end, keeps %s, and drops %s.", s.key(), s.names(kept), loss)
}
