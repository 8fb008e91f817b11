// Package trace reads recorded sequences of cache keys.
//
// It reads eight formats, plain or compressed with gzip, zstd or xz, and text
// however it was saved: with a byte-order mark, in UTF-16 or a Windows code
// page, and with any line ending. Input is streamed. A [Trace] takes four bytes
// for each request, and one copy of each distinct key.
//
// Keys are exact text, apart from spaces around a key that is not quoted. So
// 7 and 007 are different keys.
package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
)

// The limits on input. Past one of them, reading stops with an error.
const (
	MaxLineBytes   = 1 << 20     // of a line, or of a CSV record over several
	MaxRequests    = 500_000_000 // after Options.Limit
	MaxDistinct    = 100_000_000 // keys
	MaxRowRequests = 1 << 20     // in one row of the ARC format, after Options.Limit
)

// Options adjust reading. The zero Options find out what they can.
type Options struct {
	// Name is the file's name, for errors and for choosing the format.
	Name string
	// Format is chosen from the name and the content if it is empty. A binary
	// layout is never chosen from content.
	Format Format
	// KeyColumn is the name of the CSV column or JSON field that holds the key,
	// or its number counting from 1. If it is empty, the key is in the only
	// one, or in the one called "key" in any letter case.
	KeyColumn string
	// Header says whether a CSV file has a header row. If nil, that is judged
	// from the first rows.
	Header *bool
	// Limit, if above zero, stops reading after that many requests.
	Limit int
}

// Trace is a sequence of requests, with an account of how it was read.
type Trace struct {
	Format      Format
	Compression string // "gzip", "zstd", "xz" or ""
	KeyColumn   string // the name or number of the column or field, if any
	Skipped     []Skip
	// Strays are the keys that are not integers, if there are at most three and
	// more that are. They count as keys, but may be a title or a unit.
	Strays []string

	ids   []uint32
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

// Open reads the file at path, which is also the default for opts.Name.
func Open(ctx context.Context, path string, opts Options) (*Trace, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if opts.Name == "" {
		opts.Name = path
	}
	return Read(ctx, f, opts)
}

// Read reads a trace from r. An error gives the name, the line or offset, and
// the cause. A trace with no requests is an error too.
func Read(ctx context.Context, r io.Reader, opts Options) (*Trace, error) {
	t, err := read(ctx, r, opts)
	if err == nil {
		return t, nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if opts.Name == "" {
		opts.Name = "trace"
	}
	return nil, fmt.Errorf("%s: %w", opts.Name, err)
}

func read(ctx context.Context, r io.Reader, opts Options) (*Trace, error) {
	if opts.Limit < 0 {
		return nil, fmt.Errorf("invalid limit %d: must not be negative", opts.Limit)
	}
	in, err := openInput(ctx, r)
	if err != nil {
		return nil, err
	}
	defer in.close()
	p := &parser{input: in, builder: newBuilder(ctx, opts.Limit), opts: opts}
	layout, err := p.chooseLayout()
	if err != nil {
		return nil, err
	}
	if err := layout.parse(p); err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	t := p.finish()
	if t.Requests() == 0 {
		return nil, errNoRequests(t.Skipped)
	}
	t.Format, t.Compression = layout.format, in.compression
	return t, nil
}

// parser is what a format's parse function works with.
type parser struct {
	*input
	*builder
	opts Options
}

func errNoRequests(skipped []Skip) error {
	message := "there are no requests"
	for _, s := range skipped {
		message += fmt.Sprintf("; skipped %d (%s)", s.Lines, s.Reason)
	}
	return errors.New(message)
}

// FromKeys returns a trace of the given keys, such as those of a workload.
func FromKeys(ctx context.Context, keys []uint64) (*Trace, error) {
	if len(keys) == 0 {
		return nil, fmt.Errorf("trace: %w", errNoRequests(nil))
	}
	b := newBuilder(ctx, 0)
	for _, key := range keys {
		if err := b.addInt(key, false); err != nil {
			return nil, err
		}
	}
	return b.finish(), nil
}

// Requests returns the length of the trace.
func (t *Trace) Requests() int { return len(t.ids) }

// Distinct returns the number of different keys.
func (t *Trace) Distinct() int { return len(t.ints) + len(t.texts) }

// IDs returns the requests with the keys numbered from 0 to Distinct-1. The
// slice is the trace's own, and must not be changed.
func (t *Trace) IDs() []uint32 { return t.ids }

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
