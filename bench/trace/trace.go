// Package trace reads a log of the operations on a cache: its requests, and if the
// log has them its writes, deletes, times and TTLs (times to live).
//
// It reads key files, tables, structured and access logs, the logs of Redis and
// memcached, and the research formats. A file may be compressed with gzip, zstd, xz or
// bzip2, and a log may be wrapped by Docker, Kubernetes or journald. Text may have a
// byte-order mark and any line ending, and may be in UTF-16 or a Windows code page.
//
// Input is streamed. A [Trace] takes four bytes for each request, four more if it has
// sizes, and one copy of each distinct key. Times and TTLs take eight bytes each, the
// marks on the reads of a server's log one, and a write or a delete 32.
//
// Errors and warnings name the flags of lrulab, each of which sets the field of
// [Options] with that name. docs/traces.md describes the formats and their fields.
//
// Keys are exact text, apart from spaces around a key that is not quoted. So
// 7 and 007 are different keys.
package trace

import (
	"time"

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

// Trace is a sequence of events, with an account of how it was read. A request is a read.
// Requests, Distinct, IDs, Size, Ints and Strings cover only the requests.
type Trace struct {
	Format      Format
	Compression string // "gzip", "zstd", "xz", "bzip2" or ""
	Wrapper     string // what was around each line: "docker", "journald", "cri", "kubectl" or ""
	KeyColumn   string // the name or number of the key's column or field, if any
	Skipped     []Skip
	// Strays are the keys that are not integers, if there are at most three and
	// more that are. They count as keys, but may be a title or a unit.
	Strays []string
	// Warnings say why the trace may not be what the user meant, and how to fix that.
	Warnings []string

	// Writes and Deletes count those rows. A purge, FLUSHDB or FLUSHALL counts as one
	// delete, although Events yields a Delete for each key.
	Writes, Deletes int
	// HasTimes says that the input gives times, whether they were read or not.
	HasTimes bool
	// Capture describes the cache that the trace is a capture of, or is nil.
	Capture *CapturedCache

	events build.Trace
	span   time.Duration
}

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string
	Lines  int
}

// Requests returns the number of requests.
func (t *Trace) Requests() int { return len(t.events.IDs) }

// Distinct returns the number of distinct keys that are requested.
func (t *Trace) Distinct() int { return t.events.Distinct }

// IDs returns the requests with the keys numbered from 0 to Distinct-1. The
// slice is the trace's own, and must not be changed.
func (t *Trace) IDs() []uint32 { return t.events.IDs }

// Sized reports whether the requests have sizes.
func (t *Trace) Sized() bool { return t.events.Sized() }

// Size returns the size in bytes of the value that request i asked for, or 0 unless the
// trace is Sized.
func (t *Trace) Size(i int) int64 { return t.events.Size(i) }

// Numeric reports whether every key is an integer that fits 64 bits, written
// without a plus sign or leading zeros.
func (t *Trace) Numeric() bool { return t.events.Keys.Texts == nil }

// Ints returns the requests of a Numeric trace, with negative keys in two's
// complement, and nil for any other.
func (t *Trace) Ints() []uint64 { return build.LookUp(t.events.Keys.Ints, t.IDs()) }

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
	return build.LookUp(texts, t.IDs())
}

// Keys returns each distinct key by its number: as integers if the trace is Numeric,
// and otherwise as text. Those that are only written or deleted come last. The slice
// is the trace's own, and must not be changed.
func (t *Trace) Keys() (ints []uint64, texts []string) {
	return t.events.Keys.Ints, t.events.Keys.Texts
}
