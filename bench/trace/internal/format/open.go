package format

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/stream"
	"github.com/lru/lru/internal/charset"
)

// Options are the fields of trace.Options that bear on the format.
type Options struct {
	FileName              string
	Format                string
	Pattern               *regexp.Regexp
	Header                *bool
	KeyColumn, TimeColumn string
	// Fields has every name or number of a field that the user gave.
	Fields []string
	// Limit is the number of requests that are wanted, or 0 for all.
	Limit int
	// NearLimit reports whether the next row may be the one that reaches Limit.
	NearLimit func() bool
}

// Open chooses the format of a stream, and prepares the stream for it.
func Open(in *stream.Stream, opts Options, notes model.Notes) (*File, error) {
	format, err := declaredFormat(in, opts)
	if err != nil {
		return nil, err
	}
	f := &File{in: in, opts: opts, notes: notes, format: format}
	if format == nil || !format.binary {
		if err := f.prepareText(); err != nil {
			return nil, err
		}
	}
	// The name of a wrapped file describes the wrapper, and not the log inside.
	namesWrapper := in.Wrapper != "" && opts.Format == "" && opts.Pattern == nil
	if format == nil || namesWrapper {
		f.format = recognise(in.Sample(), f.opts)
		f.guessed = true
	}
	if f.format.keysOnly && len(f.opts.Fields) > 0 {
		return nil, fmt.Errorf("the column %s was asked for, but the format %s has no columns", phrase.Excerpt(f.opts.Fields[0]), f.format.Name)
	}
	return f, nil
}

// declaredFormat returns the format that the options, a magic number or the file's name
// give. It returns nil if the format has to be guessed.
func declaredFormat(in *stream.Stream, opts Options) (*Format, error) {
	switch {
	case opts.Pattern != nil && opts.Format != "":
		return nil, errors.New("both a format and a pattern were given: give one")
	case opts.Pattern != nil:
		return &patternFormat, nil
	case opts.Format != "":
		return byName(opts.Format)
	}
	if format := byMagic(in.Head()); format != nil {
		return format, nil
	}
	format := byExtension(opts.FileName)
	if format == &arcFormat && opts.KeyColumn != "" {
		return &fieldsFormat, nil // the user wants one of its four columns
	}
	return format, nil
}

// wrapperTimeNames are what the wrappers call their time. Naming one asks for the time
// that the log would have anyway.
var wrapperTimeNames = []string{"time", "__REALTIME_TIMESTAMP"}

// prepareText decodes and unwraps the stream.
func (f *File) prepareText() error {
	if err := f.in.DecodeText(); err != nil {
		return err
	}
	// Only the start is checked. A zero byte further in is more likely damage, and is
	// reported with its line.
	head := f.in.Head()
	head = head[:min(len(head), 1024)]
	if isConvertedCapture(head) {
		return errors.New("the capture is damaged, as if it was saved as text: save it as binary, for example with curl -o")
	}
	if charset.Binary(head) {
		return fmt.Errorf("offset 0: the data is binary, and its layout cannot be told from its content: give the format, one of %s (see --format)",
			listFormats(func(f *Format) bool { return f.binary && f.magic == "" }))
	}
	f.in.Unwrap(f.opts.wantsInnerLog)
	if f.in.Wrapper != "" && slices.Contains(wrapperTimeNames, f.opts.TimeColumn) {
		isTime := func(field string) bool { return field == f.opts.TimeColumn }
		f.opts.Fields = slices.DeleteFunc(slices.Clone(f.opts.Fields), isTime)
		f.opts.TimeColumn = ""
	}
	return nil
}

// wantsInnerLog reports false if the options are meant for the lines as they are.
func (o Options) wantsInnerLog(w stream.Wrapping) bool {
	switch {
	case o.Pattern != nil:
		return patternWantsInnerLog(o.Pattern, w)
	case w.PrefixColumns > 0:
		return !o.namesOuterColumn(w)
	}
	for _, field := range o.Fields {
		member, _, _ := strings.Cut(field, ".")
		isWrapperTime := field == o.TimeColumn && slices.Contains(wrapperTimeNames, field)
		if model.IndexOfName(w.Members, member) >= 0 && !isWrapperTime {
			return false
		}
	}
	return o.KeyColumn != "" || model.IndexOfName(w.Members, "key") < 0
}

// namesOuterColumn reports whether the options treat a prefix as columns of the log. They
// do if a column's number is past the prefix, or if a header above the prefixed lines
// names a field.
func (o Options) namesOuterColumn(w stream.Wrapping) bool {
	hasHeader := !bytes.Equal(w.Outer[0], w.Wrapped[0])
	header := strings.Fields(string(w.Outer[0]))
	for _, field := range o.Fields {
		column := model.IndexOfNumber(field, maxColumns)
		isOuterTime := column >= 0 && field == o.TimeColumn && model.IndexOfNumber(o.KeyColumn, maxColumns) < 0
		if column >= w.PrefixColumns || isOuterTime || hasHeader && model.IndexOfName(header, field) >= 0 {
			return true
		}
	}
	return false
}

// patternWantsInnerLog reports whether a pattern matches the inner lines at least as well.
// A prefix stays if the pattern's groups would find something else without it.
func patternWantsInnerLog(pattern *regexp.Regexp, w stream.Wrapping) bool {
	inner, outer := countLines(w.Inner, pattern.Match), countLines(w.Outer, pattern.Match)
	if inner != outer || w.PrefixColumns == 0 {
		return inner >= outer
	}
	for i, line := range w.Inner {
		without, with := pattern.FindSubmatch(line), pattern.FindSubmatch(w.Wrapped[i])
		if without != nil && with != nil && !slices.EqualFunc(without[1:], with[1:], bytes.Equal) {
			return false
		}
	}
	return true
}

func countLines(lines [][]byte, test func([]byte) bool) int {
	n := 0
	for _, line := range lines {
		if test(line) {
			n++
		}
	}
	return n
}
