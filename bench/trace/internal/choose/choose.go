// Package choose is the reader's third stage. It turns rows into events: it finds
// the key, applies the filter, and reads the operation, the size and the time.
package choose

import (
	"time"

	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/when"
)

// Options are those of package trace.
type Options struct {
	Count, Size, TTL       string // columns; format.Asked has those of the key and the time
	Where, Writes, Deletes []Condition

	Times bool // a figure needs them
	Unit  time.Duration
	Rate  float64
}

// Event is what a row does to a cache. It is valid only during the call it is given to.
type Event struct {
	format.Key
	Op    format.Op
	Count uint64 // how many times over
	Basis Basis  // of its size
	Scope int    // as in format.Act

	Timed bool
	Time  int64         // in nanoseconds since the first event; it never falls
	TTL   time.Duration // or 0 if the row states none
}

// Basis is what the size of an event says of its key's value.
type Basis uint8

const (
	// Own is a size that holds for this event alone.
	Own Basis = iota
	// Whole is that of the value.
	Whole
	// Borrowed is for a row that did not carry the value. It takes a Whole size of
	// its key if there is one.
	Borrowed
)

// Events is the next stage.
type Events interface{ Add(*Event) error }

// Watcher is shown what may call for a warning.
type Watcher interface {
	format.Notes
	// Columns returns whether it wants to see the rows of this schema.
	Columns(View) bool
	// Read is shown a row that counts as a read.
	Read(cells [][]byte, key []byte)
	// StepBack is told of a time that is earlier than the latest.
	StepBack(file string, line int, by time.Duration)
}

// View is a schema, and what the options make of it.
type View struct {
	format.Schema
	Key    []int
	Spoken []int // the cells that the key, the filter and the columns ask for
	Sorted []int // those that tell writes and deletes from reads
}

// Selection is the [format.Rows] of all the files of a trace.
type Selection struct {
	Tally

	options Options
	next    Events
	watcher Watcher
	file    *format.File
	event   Event
	joined  []byte

	binding
	where, writes, deletes []test
	timeline

	// These last from one schema to the next.
	awaited []*request
	given   map[string]bool // the names that some row has had
}

// Tally is what a Selection has seen.
type Tally struct {
	KeyColumn       string
	Rows, Kept      int // with a key or left out by the filter; those that became events
	Unsized         int // those without the size that was asked for
	Writes, Deletes int
	HasTimes        bool // some file gives them, whether they were read or not

	keyless bool // some row lacked its key
}

// New returns a Selection that gives its events to next.
func New(o Options, next Events, watcher Watcher) *Selection {
	return &Selection{
		options: o, next: next, watcher: watcher, given: map[string]bool{},
		where: testsOf(o.Where), writes: testsOf(o.Writes), deletes: testsOf(o.Deletes),
		timeline: timeline{clock: when.Reader{Unit: o.Unit}},
	}
}

// Begin comes before the rows of a file.
func (s *Selection) Begin(f *format.File) {
	s.file, s.binding = f, binding{timing: s.options.Times || s.options.TTL != ""}
}

// Fields returns every name or number of a field that the options ask for.
func (o Options) Fields() (names []string) {
	for _, conditions := range [][]Condition{o.Where, o.Writes, o.Deletes} {
		for _, c := range conditions {
			names = append(names, c.field)
		}
	}
	return append(names, o.Count, o.Size, o.TTL)
}
