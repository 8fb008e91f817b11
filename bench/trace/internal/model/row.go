package model

import "slices"

// Row is a line or a record of a file. It is valid only during the call that receives it.
type Row struct {
	// Cells are the row's fields, as its [Schema] numbers them. A cell that the row
	// does not give is nil.
	Cells [][]byte
	// Present says by cell whether the row names that field, if only with an empty
	// value. It is nil unless rows name their own fields, as JSON records do.
	Present []bool

	// Key takes the place of Cells in a row that is nothing but a key.
	Key Key
	// Size is the size in bytes that comes with such a key, if Sized is set.
	Size  int64
	Sized bool

	// Action is what the row does, or nil if the format does not say.
	Action *Action

	// Text is the line as it was written, for messages.
	Text []byte
	// Line is the line's number in the file. It is 0 for a binary record.
	Line int
	// Time is a time from outside the cells, such as the one in Docker's record of the
	// line, or nil. It is used if the cells have none.
	Time []byte
	// Sampled says that the row has its time even if the [Binding] does not need times.
	// Finding a time is slow, so only a few rows do. They include the first and, as a
	// rule, the last, which is enough to tell how long the trace is.
	Sampled bool
}

// Cell returns cell i, or nil if the row is too short or i is negative.
func (r *Row) Cell(i int) []byte { return CellAt(r.Cells, i) }

// CellAt returns cells[i], or nil if i is out of range.
func CellAt(cells [][]byte, i int) []byte {
	if uint(i) < uint(len(cells)) {
		return cells[i]
	}
	return nil
}

// RowSink is the stage that receives what a format reads.
type RowSink interface {
	// Bind comes before the first AddRow, and again whenever the columns change.
	Bind(Schema) (Binding, error)
	// AddRow takes a row that has cells.
	AddRow(*Row) error
	// AddKey takes a row that has only a key. It needs no Bind.
	AddKey(*Row) error
	// AddEvent takes a finished event, from a format that leaves nothing to choose. It
	// needs no Bind. The event's Count must be set, and its Time must not decrease.
	AddEvent(*Event) error
}

// Binding tells a format which cells of its [Schema] the user has asked for, so that it
// need not find the others.
type Binding struct {
	Key   []int // the cells of the key
	Cells []int // every cell that is asked for, those of the key included
	Width int   // one more than the highest of Cells

	// Time has the cells of the time. Unless NeedsTime is set, they are read only in a
	// Sampled row.
	Time      []int
	NeedsTime bool
}

// Needs reports whether the cell is asked for.
func (b Binding) Needs(cell int) bool { return slices.Contains(b.Cells, cell) }

// OnlySampled reports whether the cell is read only in a Sampled row.
func (b Binding) OnlySampled(cell int) bool { return slices.Contains(b.Time, cell) && !b.Needs(cell) }
