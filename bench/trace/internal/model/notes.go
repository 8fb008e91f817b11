package model

import "time"

// Notes is told about input that is left out or looks wrong.
type Notes interface {
	// Skip counts lines that nobody would take for a request, such as blank ones.
	Skip(reason string, lines int)
	// Reject counts a line that might have been a request. Many of them cause a warning.
	Reject(reason string, line []byte)
	// Warn says why the input may have been misread, and how to fix that.
	Warn(text string)
}

// The reasons for skipping a line, as the report prints them.
const (
	SkipBlank     = "blank"
	SkipHeader    = "header"
	SkipTitle     = "above the header"
	SkipComment   = "comment"
	SkipNotRead   = "not a read"
	SkipFiltered  = "left out by the filter"
	SkipStar      = "* mark among numeric keys"
	SkipZeroCount = "count of 0"
	SkipNoMessage = "no message"
)

// The reasons for rejecting a line, as the report prints them.
const (
	RejectEmptyKey   = "empty key"
	RejectNoKey      = "no key"
	RejectNoTarget   = "no request target"
	RejectNotRequest = "not a request"
	RejectNotJSON    = "not JSON"
	RejectNoMatch    = "no match"
)

// Observer is shown the rows that become events, to find what calls for a warning.
type Observer interface {
	Notes
	// WatchColumns is told of each new schema. It reports whether it wants WatchRow to
	// be called for the rows that follow.
	WatchColumns(Usage) bool
	// WatchRow is shown a row, its key and its operation.
	WatchRow(row *Row, key []byte, op Op)
	// TimeStepsBack is told of a row whose time is earlier than the latest so far. run
	// is the number of consecutive rows, up to this one, that are more than MaxDisorder early.
	TimeStepsBack(file string, line int, by time.Duration, run int)
}

// MaxDisorder is how far the time steps back in a healthy log, whose lines are written
// when requests end but dated when they begin.
const MaxDisorder = time.Minute

// Usage is a schema, and what the user's options do with its cells.
type Usage struct {
	Schema
	KeyCells []int
	// AskedCells are those of the key, the filter, the count, the size and the TTL.
	AskedCells []int
	// OpCells are those that tell writes and deletes from reads.
	OpCells []int
	// NeedsTTL says that entries will expire, and that no column of TTLs was named.
	NeedsTTL bool
}

// Tally counts what the rows of a trace turned out to be.
type Tally struct {
	// KeyColumn is what the report calls the key's field.
	KeyColumn string

	Rows    int // rows that have a key, or that the filter left out
	Kept    int // rows that became events
	Unsized int // rows that lack the size that was asked for
	Writes  int
	Deletes int

	// HasTimes says that some file gives times, whether or not they were read.
	HasTimes bool
	// KeepTimes says that the trace needs its times even if the user did not ask for them.
	KeepTimes bool
	// Span is the time from the first row to the last, or 0 if that is not known.
	Span time.Duration

	// ShowsWrites says that the rows are a server's own log with no write left out. They
	// therefore show when each key was stored.
	ShowsWrites bool
}

// ServerHits is what a server's own log says about its hits, if it had room for every key.
type ServerHits struct {
	// The server had at least Least hits, and at most Most.
	Least, Most int
	// Unwritten counts the reads of keys that the log has not written.
	Unwritten int
	// Contradicted counts the reads whose outcome the log gives, and not as its writes imply.
	Contradicted int
	// Unmodelled names the commands whose effect the log does not show, and
	// UnmodelledReads counts the reads of the keys that they touch.
	Unmodelled      []string
	UnmodelledReads int
}
