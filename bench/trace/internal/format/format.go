// Package format is the reader's second stage. It turns lines or records into rows
// with named fields.
//
// A format is one file, which declares a [Format], and one line of [All]. zeek.go is
// a short one to start from.
package format

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/internal/charset"
)

// Format is a layout of requests in a file.
type Format struct {
	Name       string
	extensions []string
	binary     bool // it is not text, and is never guessed from content
	bare       bool // its rows are keys, with no fields

	// isLine, if not nil, reports whether a line is of this log. A line counts for
	// the first format that claims it.
	isLine func(line []byte) bool
	// fit, if not nil, says how well the start of a text suits the format.
	fit func(s *sample) fitness
	// read gives the file's rows to File.Rows.
	read func(*File) error
}

// All is the one list of formats. Of two that fit alike, the earlier is chosen.
var All = []*Format{
	&jsonl,
	&redis,
	&clf,
	&w3c,
	&zeek,
	&http,
	&ltsv,
	&logfmt,
	&arc,
	&csvTable,
	&fields,
	&keyLines,
	&oracle,
	&int32BE,
	&int64BE,
	&vscsi,
}

func called(name string) (*Format, error) {
	if i := slices.IndexFunc(All, func(f *Format) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return All[i], nil
	}
	return nil, fmt.Errorf("unknown format %q: the formats are %s", name, list(func(*Format) bool { return true }))
}

func list(keep func(*Format) bool) string {
	var names []string
	for _, f := range All {
		if keep(f) {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, ", ")
}

// ofFileName looks at the last extension that says anything, or returns nil.
func ofFileName(name string) *Format {
	name = strings.ToLower(name)
	for _, mute := range []string{".gz", ".zst", ".zstd", ".xz", ".bz2", ".bin"} {
		name = strings.TrimSuffix(name, mute)
	}
	for _, f := range All {
		if slices.Contains(f.extensions, filepath.Ext(name)) {
			return f
		}
	}
	return nil
}

// choose also makes the stream ready for the format.
func (p *File) choose() (f *Format, err error) {
	switch asked := p.Asked; {
	case asked.Pattern != nil && asked.Format != "":
		return nil, errors.New("both a format and a pattern were given: give one")
	case asked.Pattern != nil:
		return &byPattern, p.expectText()
	case asked.Format != "":
		if f, err = called(asked.Format); err != nil {
			return nil, err
		}
	default:
		if f = ofFileName(asked.Name); f == &arc && asked.Key != "" {
			f = &fields
		}
	}
	if f == nil || !f.binary {
		if err := p.expectText(); err != nil {
			return nil, err
		}
	}
	// A file's name tells of its wrapper, and not of the log inside.
	if p.guessed = f == nil || p.Wrapper != "" && p.Asked.Format == ""; p.guessed {
		f = recognise(p.Sample(), p.Asked)
	}
	if names := p.Asked.Fields; len(names) > 0 && f.bare {
		return nil, fmt.Errorf("the column %s was asked for, but the format %s has no columns", phrase.Excerpt(names[0]), f.Name)
	}
	return f, nil
}

func (p *File) expectText() error {
	if err := p.DecodeText(); err != nil {
		return err
	}
	// Further in, or alone, a zero byte is more likely damage, and gets its line.
	if head := p.Head(); charset.Binary(head[:min(len(head), 1024)]) {
		return fmt.Errorf("offset 0: the data is binary, and its layout cannot be told from its content: give the format, one of %s (see --format)",
			list(func(f *Format) bool { return f.binary }))
	}
	p.Unwrap(p.Asked.wantInner)
	if p.Wrapper != "" && p.Asked.Time != "" && slices.Contains(stampNames, p.Asked.Time) {
		p.Asked.Fields = slices.DeleteFunc(slices.Clone(p.Asked.Fields), func(name string) bool { return name == p.Asked.Time })
		p.Asked.Time = ""
	}
	return nil
}

// stampNames are what the wrappers call their time. To name one is to ask for the
// time that the log would have anyway.
var stampNames = []string{"time", "__REALTIME_TIMESTAMP"}

// wantInner reports false if the options are meant for the wrapper itself.
func (a Asked) wantInner(members []string, outer, inner [][]byte) bool {
	if a.Pattern != nil {
		return count(inner, a.Pattern.Match) >= count(outer, a.Pattern.Match)
	}
	return !slices.ContainsFunc(a.Fields, func(name string) bool {
		top, _, _ := strings.Cut(name, ".")
		return named(members, top) >= 0 && (name != a.Time || !slices.Contains(stampNames, name))
	}) && (a.Key != "" || named(members, "key") < 0)
}

func count(lines [][]byte, is func([]byte) bool) (n int) {
	for _, line := range lines {
		if is(line) {
			n++
		}
	}
	return n
}
