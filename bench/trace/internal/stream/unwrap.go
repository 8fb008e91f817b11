package stream

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// wrapper is a way in which a log collector wraps the lines that a program writes.
type wrapper interface {
	// detect describes the wrapping of a sample's lines. Its Inner has the lines that are
	// wrapped in this way.
	detect(lines [][]byte) Wrapping
	// open takes a line apart. If ok is false, it has told notes why the line is skipped.
	open(line []byte, e *envelope, notes model.Notes) (ok bool)
}

// envelope is a line of a wrapped log. Its slices are valid until the next is opened.
type envelope struct {
	text []byte // what the program wrote
	time []byte // or nil
	// partial says that the text is continued by the next envelope of the same channel,
	// such as stdout.
	partial bool
	channel []byte
}

// Wrapping describes how the first lines of a file are wrapped.
type Wrapping struct {
	name     string
	hasTimes bool

	// Outer has the lines as they are. Inner has what is inside them, and Wrapped the
	// lines of Outer that those came from.
	Outer, Inner, Wrapped [][]byte
	// Members are the names in a wrapper that is JSON.
	Members []string
	// PrefixColumns is the number of words in a wrapper that is a prefix.
	PrefixColumns int
}

// Unwrap makes the stream the log that lies inside a wrapper, if most lines have one and
// wanted agrees.
func (in *Stream) Unwrap(wanted func(Wrapping) bool) {
	lines := LinesOf(in.Sample())
	for _, w := range newWrappers() {
		wrapping := w.detect(lines)
		wrapping.Outer = lines
		if len(wrapping.Inner) == 0 || 2*len(wrapping.Inner) < len(lines) {
			continue
		}
		if wanted(wrapping) {
			outer := *in
			in.Wrapper = wrapping.name
			in.unwrapper = &unwrapper{wrapper: w, hasTimes: wrapping.hasTimes, outer: &outer, inner: in, parts: map[string]envelope{}}
			in.setSource(in.unwrapper)
			return
		}
		if wrapping.PrefixColumns > 0 {
			return // a shorter prefix would match the same lines
		}
	}
}

// WrapperHasTimes reports whether [Stream.Origin] gives times.
func (in *Stream) WrapperHasTimes() bool { return in.unwrapper != nil && in.unwrapper.hasTimes }

// unwrapper is the [io.Reader] of the inner log.
type unwrapper struct {
	wrapper      wrapper
	hasTimes     bool
	outer, inner *Stream

	current envelope
	// parts has, by channel, the start of a line that is not whole yet.
	parts map[string]envelope
	// text is the latest inner line, and unread the part that Read has not returned.
	text, unread []byte

	// origins has an element for each inner line after the first forgotten ones.
	origins   []origin
	forgotten int
}

// origin is where an inner line came from. It holds a copy of the time, without allocating.
type origin struct {
	line    int
	timeLen uint8
	time    [47]byte
}

func (u *unwrapper) origin(innerLine int) (fileLine int, time []byte) {
	i := innerLine - 1 - u.forgotten
	if i < 0 || i >= len(u.origins) {
		return u.outer.Line, nil
	}
	o := &u.origins[i]
	if o.timeLen == 0 {
		return o.line, nil
	}
	return o.line, o.time[:o.timeLen]
}

// forgetOrigins drops the origins of lines that were read long ago. It keeps some, since
// an error may refer to the start of a record of several lines.
func (u *unwrapper) forgetOrigins() {
	const kept = 1000
	old := min(u.inner.Line-u.forgotten, len(u.origins)) - kept
	if old > len(u.origins)/2 {
		u.origins = slices.Delete(u.origins, 0, old)
		u.forgotten += old
	}
}

func (u *unwrapper) Read(p []byte) (n int, err error) {
	u.forgetOrigins()
	for n < len(p) {
		if len(u.unread) == 0 {
			if err := u.next(); err != nil {
				return n, err
			}
		}
		copied := copy(p[n:], u.unread)
		u.unread = u.unread[copied:]
		n += copied
	}
	return n, nil
}

// next reads one outer line, and sets unread if that completes an inner one.
func (u *unwrapper) next() error {
	const maxChannels = 16
	line, err := u.outer.NextNonBlank()
	if errors.Is(err, io.EOF) && len(u.parts) > 0 {
		// The log ends within a long line.
		channel := slices.Min(slices.Collect(maps.Keys(u.parts)))
		part := u.parts[channel]
		delete(u.parts, channel)
		u.emit(&part)
		return nil
	}
	if err != nil {
		return err
	}
	e := &u.current
	if !u.wrapper.open(line, e, u.outer.notes) {
		return nil
	}
	if len(u.parts) > 0 {
		if start, ok := u.parts[string(e.channel)]; ok {
			e.text = append(start.text, e.text...)
			delete(u.parts, string(e.channel))
		}
	}
	if e.partial && len(e.text) <= MaxLineBytes && len(u.parts) < maxChannels {
		u.parts[string(e.channel)] = envelope{text: bytes.Clone(e.text), time: bytes.Clone(e.time)}
		return nil
	}
	u.emit(e)
	return nil
}

// emit makes an envelope's text the next to be read. It may hold several lines.
func (u *unwrapper) emit(e *envelope) {
	u.text = append(u.text[:0], bytes.TrimSuffix(e.text, []byte("\n"))...)
	for range 1 + bytes.Count(u.text, []byte("\n")) {
		u.origins = append(u.origins, origin{line: u.outer.Line})
		o := &u.origins[len(u.origins)-1]
		o.timeLen = uint8(copy(o.time[:], e.time))
	}
	// A line behind a prefix can be cut short like any other, and its format must be able
	// to tell. JSON that is cut short does not parse.
	_, isJSON := u.wrapper.(*jsonWrapper)
	if isJSON || !u.outer.Unterminated || len(u.parts) > 0 {
		u.text = append(u.text, '\n')
	}
	u.unread = u.text
}
