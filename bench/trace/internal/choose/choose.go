// Package choose is the third stage of the trace reader. It turns rows into events: it
// applies the user's filter, and finds the key, the operation, the size and the time.
package choose

import (
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/when"
)

// Options are the fields of trace.Options that this stage uses.
type Options struct {
	KeyColumn, CountColumn, SizeColumn, TTLColumn string
	Where, Writes, Deletes                        []Condition

	Times    bool
	TimeUnit time.Duration
	Rate     float64
}

// Fields returns the name or number of each field that the options ask for, apart from
// those of the key. Some may be empty.
func (o Options) Fields() []string {
	var fields []string
	for _, conditions := range [][]Condition{o.Where, o.Writes, o.Deletes} {
		for _, c := range conditions {
			fields = append(fields, c.field)
		}
	}
	return append(fields, o.CountColumn, o.SizeColumn, o.TTLColumn)
}

// Selector is the [model.RowSink] for all the files of a trace.
type Selector struct {
	options  Options
	sink     model.EventSink
	observer model.Observer

	where, writes, deletes []matcher

	// These describe the current file and its current schema.
	fileName   string
	timeColumn string
	cells      boundCells

	// event and joinedKey are reused for every row.
	event     model.Event
	joinedKey []byte

	timeline timeline
	tally    model.Tally
	server   serverLog

	// awaited lists the fields that were asked for, and that no row has had yet.
	awaited []awaitedField
	// seenFields has the fields that were awaited, and that some row has had.
	seenFields map[string]bool
	// lackedKey says that some row did not have the key's field.
	lackedKey bool
	// warnedOfTTL says that the warning about a TTL such as 1.200 has been given.
	warnedOfTTL bool
}

// New returns a Selector that gives its events to sink.
func New(options Options, sink model.EventSink, observer model.Observer) *Selector {
	return &Selector{
		options:    options,
		sink:       sink,
		observer:   observer,
		where:      newMatchers(options.Where),
		writes:     newMatchers(options.Writes),
		deletes:    newMatchers(options.Deletes),
		timeline:   timeline{parser: when.Parser{Unit: options.TimeUnit}},
		seenFields: map[string]bool{},
	}
}

// BeginFile must be called before the rows of each file. timeColumn names the field that
// has the time, or is empty for the format's own.
func (s *Selector) BeginFile(name, timeColumn string) {
	s.fileName = name
	s.timeColumn = timeColumn
	s.cells = boundCells{readsTimes: s.wantsTimes()}
}

// Finish returns what the rows were. It is an error if no row had a field that was asked
// for, or if the filter kept none.
func (s *Selector) Finish() (model.Tally, error) {
	if len(s.awaited) > 0 && (s.tally.Rows > 0 || s.lackedKey) {
		return model.Tally{}, s.awaited[0].err()
	}
	if s.tally.Rows > 0 && s.tally.Kept == 0 {
		return model.Tally{}, s.emptyFilterError()
	}
	if warning := s.timeline.parser.Warning(); warning != "" && s.timeline.needed {
		s.observer.Warn(warning)
	}
	s.tally.Span = s.span()
	s.tally.ShowsWrites = s.showsWrites()
	return s.tally, nil
}

func (s *Selector) emptyFilterError() error {
	message := "the filter keeps none of " + phrase.Count(s.tally.Rows, "row")
	for _, m := range s.where {
		if len(m.leftOut.Values) > 0 {
			message += fmt.Sprintf("; %q leaves out %v", m.text, &m.leftOut)
		}
	}
	return errors.New(message + " (see --where)")
}
