package stream

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/valyala/fastjson"
)

// wrapper is a JSON record that a log driver puts round each line.
type wrapper struct {
	name          string
	text, time    string // its members
	mark, channel string // one that is always there; one that tells its writers apart
}

var wrappers = []wrapper{
	{name: "docker", text: "log", time: "time", mark: "stream", channel: "stream"},
	{name: "journald", text: "MESSAGE", time: "__REALTIME_TIMESTAMP", mark: "__REALTIME_TIMESTAMP", channel: "PRIORITY"},
	{name: "journald", text: "MESSAGE", time: "__REALTIME_TIMESTAMP", mark: "__CURSOR", channel: "PRIORITY"},
}

// dockerPart is where Docker cuts a long line.
const dockerPart = 16 << 10

// Unwrap makes the stream the log that lies within Docker's or journald's JSON, if
// it has one and wanted agrees. That is given the wrapper's members, and the first
// lines with and without it.
func (in *Stream) Unwrap(wanted func(members []string, outer, inner [][]byte) bool) {
	outer := LinesOf(in.Sample())
	for _, w := range wrappers {
		var members []string
		var inner [][]byte
		for _, line := range outer {
			if line[0] != '{' || !bytes.Contains(line, []byte(w.mark)) {
				continue
			}
			if record, _ := fastjson.ParseBytes(line); record.Exists(w.text) && record.Exists(w.mark) {
				inner = append(inner, bytes.TrimSpace(appendText(nil, record.Get(w.text))))
				record.GetObject().Visit(func(name []byte, _ *fastjson.Value) {
					if len(members) < 200 && !slices.Contains(members, string(name)) {
						members = append(members, string(name))
					}
				})
			}
		}
		if len(inner) > 0 && 2*len(inner) >= len(outer) && wanted(members, outer, inner) {
			outside := *in
			in.Wrapper, in.wrapped = w.name, &unwrapper{wrapper: w, outer: &outside, inner: in, parts: map[string][]byte{}}
			in.wrap(in.wrapped)
			return
		}
	}
}

// Stamp returns the time that the wrapper gave the last line, or nil.
func (in *Stream) Stamp() []byte {
	if in.wrapped == nil {
		return nil
	}
	return in.wrapped.originOf(in.Line).time
}

// Broken returns the number of lines that were no record of the wrapper.
func (in *Stream) Broken() int {
	if in.wrapped == nil {
		return 0
	}
	return in.wrapped.broken
}

// unwrapper reads the inner log.
type unwrapper struct {
	wrapper
	outer, inner *Stream
	parser       fastjson.Parser
	parts        map[string][]byte // by channel: a line that is not yet whole
	text, unread []byte
	broken       int

	origins []origin // of the inner lines after the first passed
	passed  int
}

type origin struct {
	line int
	time []byte
}

func (u *unwrapper) originOf(line int) origin {
	if i := line - 1 - u.passed; i >= 0 && i < len(u.origins) {
		return u.origins[i]
	}
	return origin{line: u.outer.Line}
}

func (u *unwrapper) Read(p []byte) (n int, err error) {
	// Keep a few more, for a record of several lines.
	if old := min(u.inner.Line-u.passed, len(u.origins)) - 1000; old > 0 {
		u.origins, u.passed = u.origins[old:], u.passed+old
	}
	for n < len(p) && err == nil {
		if len(u.unread) == 0 {
			err = u.next()
		}
		copied := copy(p[n:], u.unread)
		n, u.unread = n+copied, u.unread[copied:]
	}
	if len(u.unread) > 0 {
		err = nil // the next call meets it again
	}
	return n, err
}

func (u *unwrapper) next() error {
	line, err := u.outer.NextFilled()
	if err != nil {
		for channel, part := range u.parts {
			if delete(u.parts, channel); errors.Is(err, io.EOF) {
				u.emit(part, nil)
				return nil
			}
		}
		return err
	}
	record, _ := u.parser.ParseBytes(line)
	if !record.Exists(u.wrapper.text) {
		u.broken++
		return nil
	}
	channel := record.GetStringBytes(u.channel)
	u.text = appendText(append(u.text[:0], u.parts[string(channel)]...), record.Get(u.wrapper.text))
	partial := u.name == "docker" && len(u.text)-len(u.parts[string(channel)]) >= dockerPart && !bytes.HasSuffix(u.text, []byte("\n")) ||
		string(record.GetStringBytes("CONTAINER_PARTIAL_MESSAGE")) == "true"
	if partial && len(u.text) <= MaxLineBytes && len(u.parts) < 16 {
		u.parts[string(channel)] = bytes.Clone(u.text)
		return nil
	}
	delete(u.parts, string(channel))
	u.emit(u.text, bytes.Clone(record.GetStringBytes(u.time)))
	return nil
}

func (u *unwrapper) emit(text, time []byte) {
	u.text = append(bytes.TrimSuffix(text, []byte("\n")), '\n')
	u.unread = u.text
	for range bytes.Count(u.text, []byte("\n")) {
		u.origins = append(u.origins, origin{u.outer.Line, time})
	}
}

// appendText appends a string, or the array of bytes that journald makes of text
// with control characters.
func appendText(text []byte, value *fastjson.Value) []byte {
	for _, item := range value.GetArray() {
		if item.Type() != fastjson.TypeNumber { // several values
			return appendText(text, item)
		}
		text = append(text, byte(item.GetUint()))
	}
	return append(text, value.GetStringBytes()...)
}
