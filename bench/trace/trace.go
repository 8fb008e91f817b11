// Package trace reads what was asked of a cache: its requests, and if the log has
// them its writes, deletes, times and lifetimes.
//
// It reads key files, tables, structured and access logs, Redis's MONITOR and the
// research formats, plain or compressed with gzip, zstd, xz or bzip2, and text however
// it was saved: with a byte-order mark, in UTF-16 or a Windows code page, and with any
// line ending. Input is streamed. A [Trace] takes four bytes for each request, four
// more if it has sizes, and one copy of each distinct key. Times and lifetimes take
// eight each, and a write or a delete 32.
//
// Errors and warnings name the flags of lrulab, each of which sets the field of
// [Options] with that name. docs/traces.md describes the formats and their fields.
//
// Keys are exact text, apart from spaces around a key that is not quoted. So
// 7 and 007 are different keys.
package trace

import (
	"github.com/lru/lru/bench/trace/internal/build"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// The limits on input. Past one of them, reading stops with an error.
const (
	MaxLineBytes   = stream.MaxLineBytes  // of a line, or of a CSV record over several
	MaxRequests    = build.MaxRequests    // with the writes and deletes, after Options.Limit
	MaxDistinct    = build.MaxDistinct    // keys
	MaxRowRequests = build.MaxRowRequests // in one row that has a count, after Options.Limit
)

// Trace is a sequence of events, with an account of how it was read. Only reads are
// requests, and all methods but [Trace.Events] and [Trace.Keys] speak of those alone.
type Trace struct {
	Format      Format
	Compression string // "gzip", "zstd", "xz", "bzip2" or ""
	Wrapper     string // "docker" or "journald" if the log lay in their JSON, or ""
	KeyColumn   string // the name or number of the column or field, if any
	Skipped     []Skip
	// Strays are the keys that are not integers, if there are at most three and
	// more that are. They count as keys, but may be a title or a unit.
	Strays []string
	// Warnings say why this is likely not what the user meant, and how to mend it.
	Warnings []string

	// Writes and Deletes count those rows. A flush is one delete.
	Writes, Deletes int
	// HasTimes says that the input gives times, whether they were read or not.
	HasTimes bool

	events build.Trace
}

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string
	Lines  int
}

// Requests returns the length of the trace.
func (t *Trace) Requests() int { return len(t.events.IDs) }

// Distinct returns the number of different keys that are requested.
func (t *Trace) Distinct() int { return t.events.Distinct }

// IDs returns the requests with the keys numbered from 0 to Distinct-1. The
// slice is the trace's own, and must not be changed.
func (t *Trace) IDs() []uint32 { return t.events.IDs }

// Sized reports whether the requests have sizes.
func (t *Trace) Sized() bool { return t.events.Sized() }

// Size returns the bytes of the value that request i asked for, or 0 unless the
// trace is Sized.
func (t *Trace) Size(i int) int64 { return t.events.Size(i) }

// Numeric reports whether every key is an integer that fits 64 bits, written
// without a plus sign or leading zeros.
func (t *Trace) Numeric() bool { return t.events.Keys.Texts == nil }

// Ints returns the requests of a Numeric trace, with negative keys in two's
// complement, and nil for any other.
func (t *Trace) Ints() []uint64 { return build.Pick(t.events.Keys.Ints, t.IDs()) }

// Strings returns the requests as text. Equal keys share one string.
func (t *Trace) Strings() []string {
	keys := &t.events.Keys
	texts := keys.Texts
	if t.Numeric() {
		texts = make([]string, keys.Len())
		for id := range texts {
			texts[id] = keys.Text(id)
		}
	}
	return build.Pick(texts, t.IDs())
}

// Keys returns each different key by its number: as integers if the trace is Numeric,
// and otherwise as text. Those that are only written or deleted come last. The slice
// is the trace's own, and must not be changed.
func (t *Trace) Keys() (ints []uint64, texts []string) {
	return t.events.Keys.Ints, t.events.Keys.Texts
}
