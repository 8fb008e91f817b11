package choose

import (
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/when"
)

// timeline follows the time of a trace from row to row.
type timeline struct {
	parser when.Parser
	joined []byte // a buffer for a time that is in several cells

	started bool  // some row's time has been read
	origin  int64 // the time of that row
	now     int64 // the latest time so far, since origin

	// earlyRows counts the latest consecutive rows that were more than MaxDisorder before now.
	earlyRows int
	// needed says that a figure depends on the times, so that a bad one is an error.
	needed bool
	// badTime is the first error from before that was known.
	badTime error
	// lagging says that there has been a row since the last one whose time was read.
	lagging bool
}

var errNoTimes = errors.New("a TTL or a refresh needs the time of each row, and there is none: name its field with --time-column, or give --rate")

// wantsTimes reports whether the options alone call for the time of every row.
func (s *Selector) wantsTimes() bool { return s.options.Times || s.options.TTLColumn != "" }

// mayMarkThousands matches a number such as 1.200.
var mayMarkThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

// readTTL sets the TTL of the event from a number of seconds.
func (s *Selector) readTTL(cell []byte) error {
	if cell == nil || string(cell) == "-" {
		return nil
	}
	ttl, ok := when.ParseSeconds(cell)
	if !ok {
		return fmt.Errorf("the TTL %s is not a number of seconds from 0 up (see --ttl-column)", phrase.Excerpt(cell))
	}
	s.event.TTL = ttl
	if !s.warnedOfTTL && endsInThousands(cell) && mayMarkThousands.Match(cell) {
		s.warnedOfTTL = true
		s.observer.Warn(fmt.Sprintf("The TTL %s is read as %v. "+
			"If its point marks thousands, export the column of --ttl-column without such marks.", phrase.Excerpt(cell), ttl))
	}
	return nil
}

// readTime sets the time of the event. A format that may state TTLs has all its times
// read, but a bad one is an error only once some row does state a TTL.
func (s *Selector) readTime(row *model.Row) error {
	e, t := &s.event, &s.timeline
	e.Timed = true
	if !t.needed {
		t.needed = s.wantsTimes() || e.TTL > 0
	}
	if s.options.Rate > 0 {
		e.Time = s.timeAtRate()
		return nil
	}
	if t.needed && t.badTime != nil {
		return fmt.Errorf("this row's TTL needs the times, and %w", t.badTime)
	}
	at, err := s.parseTime(row)
	if err != nil {
		if t.needed {
			return err
		}
		t.noteBadTime(row, err)
		return nil
	}
	behind := t.advance(at)
	e.Time = t.now
	if behind <= model.MaxDisorder {
		t.earlyRows = 0
		return nil
	}
	t.earlyRows++
	s.observer.TimeStepsBack(s.fileName, row.Line, behind, t.earlyRows)
	return nil
}

// sampleTime is for a trace whose times are not needed. It reads just enough of them to
// tell the trace's span.
func (s *Selector) sampleTime(row *model.Row) {
	s.timeline.lagging = !row.Sampled
	if row.Sampled {
		s.readSampledTime(row)
	}
}

func (s *Selector) readSampledTime(row *model.Row) {
	t := &s.timeline
	if t.badTime != nil {
		return
	}
	at, err := s.parseTime(row)
	if err != nil {
		// A row without a time does no harm, unless it is the last. After a time that
		// cannot be parsed, the span is not trusted and sampling stops.
		t.lagging = true
		if !errors.Is(err, errNoTimes) {
			t.noteBadTime(row, err)
		}
		return
	}
	if !t.started && s.tally.Kept > 0 {
		t.noteBadTime(row, errNoTimes) // the first request had no time
		return
	}
	t.advance(at)
}

func (t *timeline) noteBadTime(row *model.Row, err error) {
	if t.badTime == nil {
		t.badTime = fmt.Errorf("line %d: %w", row.Line, err)
	}
}

// advance moves on to a row's time. Time never runs backwards: if the row is earlier than
// the latest, advance only returns by how much.
func (t *timeline) advance(at int64) (behind time.Duration) {
	if !t.started {
		t.started = true
		t.origin = at
	}
	sinceOrigin := at - t.origin
	if sinceOrigin < t.now {
		return time.Duration(t.now - sinceOrigin)
	}
	t.now = sinceOrigin
	return 0
}

// timeAtRate returns the time of the latest row under --rate.
func (s *Selector) timeAtRate() int64 {
	earlierRows := max(s.tally.Rows-1, 0)
	return int64(min(float64(earlierRows)*1e9/s.options.Rate, when.MaxNanos))
}

// span computes [model.Tally.Span].
func (s *Selector) span() time.Duration {
	t := &s.timeline
	onlySampled := !s.cells.readsTimes && !s.tally.KeepTimes
	switch {
	case s.options.Rate > 0:
		return time.Duration(s.timeAtRate())
	case t.badTime != nil, t.lagging, onlySampled && t.parser.LacksDates():
		return 0
	}
	return time.Duration(t.now)
}

// parseTime returns the time of a row: that in its cells, or else that from outside them.
func (s *Selector) parseTime(row *model.Row) (int64, error) {
	t, cells := &s.timeline, s.cells.time
	var last []byte
	if len(cells) > 0 {
		last = row.Cell(cells[len(cells)-1])
	}
	switch {
	case last == nil && s.timeColumn == "" && row.Time != nil:
		return t.parser.Parse(row.Time)
	case last == nil:
		return 0, errNoTimes
	case len(cells) == 1 || includesDate(last):
		return t.parser.Parse(last)
	}
	t.joined = t.joined[:0]
	for _, cell := range cells {
		t.joined = append(t.joined, row.Cell(cell)...)
		t.joined = append(t.joined, ' ')
	}
	return t.parser.Parse(t.joined[:len(t.joined)-1])
}

// includesDate reports whether the second cell of "date+time" has the date too.
func includesDate(cell []byte) bool {
	return len(cell) > len("09:00:10.000000000+01:00") || len(cell) > 4 && cell[4] == '-'
}
