package choose

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/when"
)

// timeline is the time of a trace so far.
type timeline struct {
	clock      when.Reader
	begun      bool
	origin     int64
	text       []byte // a time of several cells
	stated     bool   // some row has stated a lifetime
	doubtedTTL bool
	badTime    error // the first, while no figure is known to need the times
}

var errNoTimes = errors.New("a lifetime needs the time of each row, and there is none: name its field with --time-column, or give --rate")

// bindTime asks for the format's own time only if it will be read.
func (b *binder) bindTime() {
	o, schema, asked := b.options, b.schema, b.file.Asked.Time
	b.HasTimes = b.HasTimes || asked != "" || schema.Time != ""
	b.time, b.timing = nil, o.Times || o.TTL != "" || schema.States
	if b.clock.Unit = o.Unit; asked == "" || asked == schema.Time {
		b.clock.Unit = cmp.Or(o.Unit, schema.TimeUnit)
	}
	switch {
	case asked != "":
		for _, part := range schema.Parts(asked) {
			b.time = append(b.time, b.ask(cmp.Or(part, asked), "--time-column"))
		}
	case b.timing && o.Rate == 0 && schema.Time != "":
		for _, part := range schema.Parts(schema.Time) {
			b.time = append(b.time, b.own(part))
		}
		b.cells = append(b.cells, b.time...)
	}
}

var inThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

func (s *Selection) readTTL(cell []byte) error {
	if cell == nil || string(cell) == "-" {
		return nil
	}
	var ok bool
	if s.event.TTL, ok = when.Seconds(cell); !ok {
		return fmt.Errorf("the lifetime %s is not a number of seconds from 0 up (see --ttl-column)", phrase.Excerpt(cell))
	}
	if !s.doubtedTTL && len(cell) > 4 && cell[len(cell)-4] == '.' && inThousands.Match(cell) {
		s.doubtedTTL = true
		s.file.Notes.Doubt(fmt.Sprintf("The lifetime %s is read as %v. If its point marks thousands, export the column of --ttl-column without such marks.", phrase.Excerpt(cell), s.event.TTL))
	}
	return nil
}

// readTime moves the event on to the time of a row. A bad time is an error only once
// a figure needs the times.
func (s *Selection) readTime(cells [][]byte) error {
	e, o := &s.event, &s.options
	e.Timed, s.stated = true, s.stated || e.TTL > 0
	if o.Rate > 0 {
		e.Time = int64(min(float64(max(s.Rows-1, 0))*1e9/o.Rate, 9e18))
		return nil
	}
	now, err := s.timeOf(cells)
	switch needed := o.Times || o.TTL != "" || s.stated; {
	case needed && s.badTime != nil:
		return fmt.Errorf("this row's lifetime needs the times, and %w", s.badTime)
	case needed && err != nil:
		return err
	case err != nil:
		s.badTime = cmp.Or(s.badTime, s.file.AtLine(s.file.Line, err))
	case !s.begun:
		s.begun, s.origin = true, now
	case now-s.origin >= e.Time:
		e.Time = now - s.origin
	default:
		s.watcher.StepBack(s.file.Asked.Name, s.file.Place(s.file.Line), time.Duration(e.Time-(now-s.origin)))
	}
	return nil
}

func (s *Selection) timeOf(cells [][]byte) (int64, error) {
	var last []byte
	if len(s.time) > 0 {
		last = format.CellAt(cells, s.time[len(s.time)-1])
	}
	if last == nil && s.file.Asked.Time == "" {
		if last = s.file.Stamp(); last != nil {
			return s.clock.Read(last)
		}
	}
	switch {
	case last == nil:
		return 0, errNoTimes
	case len(s.time) == 1 || len(last) > len("09:00:10.000000000+01:00") || len(last) > 4 && last[4] == '-': // it has the date already
		return s.clock.Read(last)
	}
	s.text = s.text[:0]
	for _, cell := range s.time {
		s.text = append(append(s.text, format.CellAt(cells, cell)...), ' ')
	}
	return s.clock.Read(s.text[:len(s.text)-1])
}
