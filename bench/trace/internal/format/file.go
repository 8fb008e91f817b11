package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/captured"
	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// maxColumns is the highest column number of a line that has no fixed columns.
const maxColumns = 1000

// File is a stream whose format has been chosen. Its unexported methods are what a
// format's read function works with.
type File struct {
	// Capture is set by Read if the file is a capture.
	Capture *captured.Summary

	in     *stream.Stream
	opts   Options
	notes  model.Notes
	format *Format
	// guessed says that the format was judged from the content.
	guessed bool

	sink    model.RowSink
	binding model.Binding // for the current schema
	row     model.Row     // the row being read
	rows    int64         // the number that the sink has been given
}

// Format returns the name of the file's format.
func (f *File) Format() string { return f.format.Name }

// TimeColumn returns the field that the user named for the time. It returns "" if they
// named none, or the wrapper's own.
func (f *File) TimeColumn() string { return f.opts.TimeColumn }

// Read gives all the file's rows to sink.
func (f *File) Read(sink model.RowSink) error {
	f.sink = sink
	return f.format.read(f)
}

// bind announces the cells of the rows that follow.
func (f *File) bind(schema model.Schema) (err error) {
	f.binding, err = f.sink.Bind(schema)
	return err
}

// beginRow starts a row that begins on the last line read.
func (f *File) beginRow(text []byte) {
	f.row.Text = text
	f.row.Sampled = f.isAtEitherEnd() || f.isNearLimit()
	f.row.Line = f.in.Line
	if f.in.Wrapper != "" {
		f.row.Line, f.row.Time = f.in.Origin(f.in.Line)
	}
}

// isAtEitherEnd reports whether the row that was just read is among the file's first, or
// may be its last. Such a row is [model.Row.Sampled].
func (f *File) isAtEitherEnd() bool {
	const firstRows = 8
	return f.rows < firstRows || f.in.MayBeNearEnd()
}

// isNearLimit reports whether reading may stop at the row that was just read. Such a row
// is sampled too. The two tests are separate so that both are inlined.
func (f *File) isNearLimit() bool { return f.opts.Limit > 0 && f.opts.NearLimit() }

// wantsTime reports whether the current row must have its time.
func (f *File) wantsTime() bool { return f.binding.NeedsTime || f.row.Sampled }

// addRow ends the current row.
func (f *File) addRow(cells [][]byte) error {
	f.rows++
	f.row.Cells = cells
	return f.sink.AddRow(&f.row)
}

// addKey ends a row that is only the key in f.row.Key.
func (f *File) addKey() error {
	f.rows++
	return f.sink.AddKey(&f.row)
}

// reject leaves out a line that might have been a request. It returns nil, so that a
// format can return its result and go on reading.
func (f *File) reject(reason string) error {
	f.notes.Reject(reason, f.row.Text)
	return nil
}

// skip is like reject, for a line that nobody would take for a request.
func (f *File) skip(reason string) error {
	f.notes.Skip(reason, 1)
	return nil
}

func (f *File) warnf(format string, args ...any) { f.notes.Warn(fmt.Sprintf(format, args...)) }

// firstLines returns a sample of the lines that are still to be read.
func (f *File) firstLines() [][]byte { return stream.LinesOf(f.in.Sample()) }

// eachLine begins a row for each line that is not blank, and calls read with the line
// trimmed. It adds the line's number to an error.
func (f *File) eachLine(read func(line []byte) error) error {
	for {
		line, err := f.in.NextNonBlank()
		if err == nil {
			if !scan.IsVisible(line[0]) || !scan.IsVisible(line[len(line)-1]) {
				line = bytes.TrimSpace(line)
			}
			f.beginRow(line)
			err = read(line)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return f.errorAt(f.in.Line, err)
		}
	}
}

// lineError is an error with the line of the file that caused it.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.err) }
func (e *lineError) Unwrap() error { return e.err }

// errorAt says that err is about a line of the stream, unless it names its line already.
func (f *File) errorAt(streamLine int, err error) error {
	if _, ok := errors.AsType[*lineError](err); ok {
		return err
	}
	line, _ := f.in.Origin(streamLine)
	return &lineError{line: line, err: err}
}

// labelsFrom returns a [model.Schema.Label] that calls each cell by its name.
func labelsFrom(names []string) func(cell int) string {
	return func(cell int) string { return names[cell] }
}
