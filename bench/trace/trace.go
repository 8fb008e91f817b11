// Package trace reads recorded sequences of cache keys.
//
// It reads key files, tables, access logs, Redis's MONITOR and the research
// formats, plain or compressed with gzip, zstd, xz or bzip2, and text however it
// was saved: with a byte-order mark, in UTF-16 or a Windows code page, and with any
// line ending. Input is streamed. A [Trace] takes four bytes for each request, four
// more if it has sizes, and one copy of each distinct key.
//
// Errors and warnings name the flags of lrulab, each of which sets the field of
// [Options] with that name. docs/traces.md describes the formats and their fields.
//
// Keys are exact text, apart from spaces around a key that is not quoted. So
// 7 and 007 are different keys.
package trace

import (
	"regexp"
	"strconv"
)

// The limits on input. Past one of them, reading stops with an error.
const (
	MaxLineBytes   = 1 << 20     // of a line, or of a CSV record over several
	MaxRequests    = 500_000_000 // after Options.Limit
	MaxDistinct    = 100_000_000 // keys
	MaxRowRequests = 1 << 20     // in one row that has a count, after Options.Limit
)

// Options adjust reading. The zero Options find out what they can.
type Options struct {
	// Name is the file's name, for errors and for choosing the format.
	Name string
	// Format is chosen from the name and the content if it is empty. A binary
	// layout is never chosen from content.
	Format Format
	// Pattern, if not nil, reads any text in place of a Format. Its groups are the
	// fields, and the key is the one named "key", or else the first.
	Pattern *regexp.Regexp
	// KeyColumn is the name of the column or field that holds the key, or its
	// number counting from 1, or several of these with "+" between them. If it is
	// empty, the key is the format's own, or else in the only column, or in the one
	// called "key" in any letter case.
	KeyColumn string
	// CountColumn, if not empty, says how many requests a row stands for.
	CountColumn string
	// SizeColumn has the size of a row's value in bytes. If it is empty, only a
	// format with sizes of its own gives any.
	SizeColumn string
	// Where, if not nil, keeps only some rows.
	Where *Filter
	// Header says whether a table has a header row. If nil, that is judged
	// from the first rows.
	Header *bool
	// Limit, if above zero, stops reading after that many requests.
	Limit int
	// Memory, if above zero, makes it an error for reading to need more than about
	// that many bytes.
	Memory int64
}

// Trace is a sequence of requests, with an account of how it was read.
type Trace struct {
	Format      Format
	Compression string // "gzip", "zstd", "xz", "bzip2" or ""
	KeyColumn   string // the name or number of the column or field, if any
	Skipped     []Skip
	// Strays are the keys that are not integers, if there are at most three and
	// more that are. They count as keys, but may be a title or a unit.
	Strays []string
	// Warnings say why this is likely not what the user meant, and how to mend it.
	Warnings []string

	ids   []uint32
	sizes []uint32 // beside ids, or nil; see largeSize
	large []int64
	ints  []uint64 // by id, if every key is an integer
	texts []string // by id, otherwise
	// signed is set if some of ints are negative, in two's complement.
	signed bool
}

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string
	Lines  int
}

// Requests returns the length of the trace.
func (t *Trace) Requests() int { return len(t.ids) }

// Distinct returns the number of different keys.
func (t *Trace) Distinct() int { return len(t.ints) + len(t.texts) }

// IDs returns the requests with the keys numbered from 0 to Distinct-1. The
// slice is the trace's own, and must not be changed.
func (t *Trace) IDs() []uint32 { return t.ids }

// Sized reports whether the requests have sizes.
func (t *Trace) Sized() bool { return t.sizes != nil }

// largeSize marks a size that is an index into large.
const largeSize = 1 << 31

// Size returns the bytes of the value that request i asked for, or 0 unless the
// trace is Sized.
func (t *Trace) Size(i int) int64 {
	switch {
	case t.sizes == nil:
		return 0
	case t.sizes[i] >= largeSize:
		return t.large[t.sizes[i]-largeSize]
	}
	return int64(t.sizes[i])
}

// Numeric reports whether every key is an integer that fits 64 bits, written
// without a plus sign or leading zeros.
func (t *Trace) Numeric() bool { return t.texts == nil }

// Ints returns the requests of a Numeric trace, with negative keys in two's
// complement, and nil for any other.
func (t *Trace) Ints() []uint64 {
	if !t.Numeric() {
		return nil
	}
	return expand(t.ids, t.ints)
}

// Strings returns the requests as text. Equal keys share one string.
func (t *Trace) Strings() []string {
	if t.Numeric() {
		return expand(t.ids, t.intsAsText())
	}
	return expand(t.ids, t.texts)
}

func (t *Trace) intsAsText() []string {
	texts := make([]string, len(t.ints))
	for id, key := range t.ints {
		if t.signed {
			texts[id] = strconv.FormatInt(int64(key), 10)
		} else {
			texts[id] = strconv.FormatUint(key, 10)
		}
	}
	return texts
}

func expand[K comparable](ids []uint32, distinct []K) []K {
	keys := make([]K, len(ids))
	for i, id := range ids {
		keys[i] = distinct[id]
	}
	return keys
}
