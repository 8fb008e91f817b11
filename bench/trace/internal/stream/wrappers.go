package stream

import (
	"bytes"
	"slices"

	"github.com/valyala/fastjson"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// newWrappers returns the wrappers in the order in which they are tried.
func newWrappers() []wrapper {
	return []wrapper{
		&jsonWrapper{name: "docker", text: "log", time: "time", required: "stream", channel: "stream"},
		&jsonWrapper{name: "journald", text: "MESSAGE", time: "__REALTIME_TIMESTAMP", required: "__REALTIME_TIMESTAMP", channel: "PRIORITY"},
		&jsonWrapper{name: "journald", text: "MESSAGE", time: "__REALTIME_TIMESTAMP", required: "__CURSOR", channel: "PRIORITY"},
		criWrapper{},
		&kubectlWrapper{},
	}
}

// jsonWrapper puts each line in a JSON record.
type jsonWrapper struct {
	name string
	// These are the names of members. Every record has the required one.
	text, time, required, channel string

	parser fastjson.Parser
	buffer []byte
}

func (w *jsonWrapper) detect(lines [][]byte) Wrapping {
	const maxMembers = 200
	found := Wrapping{name: w.name, hasTimes: true}
	for _, line := range lines {
		if line[0] != '{' || !bytes.Contains(line, []byte(w.required)) {
			continue
		}
		record, _ := w.parser.ParseBytes(line) // a nil record has no members
		if !record.Exists(w.text) || !record.Exists(w.required) {
			continue
		}
		found.Inner = append(found.Inner, bytes.TrimSpace(appendText(nil, record.Get(w.text))))
		found.Wrapped = append(found.Wrapped, line)
		record.GetObject().Visit(func(name []byte, _ *fastjson.Value) {
			if len(found.Members) < maxMembers && !slices.Contains(found.Members, string(name)) {
				found.Members = append(found.Members, string(name))
			}
		})
	}
	return found
}

func (w *jsonWrapper) open(line []byte, e *envelope, notes model.Notes) bool {
	// Docker splits a line into parts of this size. Only the last ends in a newline.
	const dockerPartBytes = 16 << 10

	record, _ := w.parser.ParseBytes(line) // a nil record has no members
	text := record.Get(w.text)
	if text == nil {
		notes.Skip(model.RejectNotJSON, 1)
		return false
	}
	if w.name == "journald" && text.Type() == fastjson.TypeNull {
		notes.Skip(model.SkipNoMessage, 1)
		notes.Warn("Some records have a MESSAGE of null, which journalctl writes in place of a long one, and they were skipped. " +
			"Export the log again with journalctl --all.")
		return false
	}
	w.buffer = appendText(w.buffer[:0], text)
	e.text = w.buffer
	e.time = record.GetStringBytes(w.time)
	e.channel = record.GetStringBytes(w.channel)
	if w.name == "docker" {
		e.partial = len(e.text) >= dockerPartBytes && !bytes.HasSuffix(e.text, []byte("\n"))
	} else {
		e.partial = string(record.GetStringBytes("CONTAINER_PARTIAL_MESSAGE")) == "true"
	}
	return true
}

// appendText appends the text of a JSON string. journald writes an array of bytes instead
// for text with control characters, and an array of texts for a field that is repeated.
func appendText(text []byte, value *fastjson.Value) []byte {
	for _, item := range value.GetArray() {
		if item.Type() != fastjson.TypeNumber {
			return appendText(text, item)
		}
		text = append(text, byte(item.GetUint()))
	}
	return append(text, value.GetStringBytes()...)
}

// criWrapper is the format in which containerd and CRI-O store a pod's output. The tag P
// marks a part of a long line, and F a full line or its last part:
//
//	2026-03-03T09:00:10.123456789Z stdout F text
type criWrapper struct{}

func (criWrapper) detect(lines [][]byte) Wrapping {
	found := Wrapping{name: "cri", hasTimes: true, PrefixColumns: 3}
	var e envelope
	for _, line := range lines {
		if splitCRI(line, &e) {
			found.Inner = append(found.Inner, e.text)
			found.Wrapped = append(found.Wrapped, line)
		}
	}
	return found
}

func (criWrapper) open(line []byte, e *envelope, notes model.Notes) bool {
	if !splitCRI(line, e) {
		notes.Reject(model.RejectNotRequest, line)
		return false
	}
	return true
}

func splitCRI(line []byte, e *envelope) bool {
	time, rest := cutTimestamp(line)
	if time == nil || !scan.HasPrefix(rest, "stdout ") && !scan.HasPrefix(rest, "stderr ") {
		return false
	}
	e.time = time
	e.channel = rest[:len("stdout")]
	var tags []byte // separated by colons; only the first is defined so far
	tags, e.text = cutAtSpace(rest[len("stdout "):])
	if len(tags) == 0 || tags[0] != 'F' && tags[0] != 'P' || len(tags) > 1 && tags[1] != ':' {
		return false
	}
	e.partial = tags[0] == 'P'
	return true
}

// kubectlWrapper is what kubectl logs adds with --prefix, with --timestamps, or with both:
//
//	[pod/web-5d8f/app] 2026-03-03T09:00:10.123456789Z text
type kubectlWrapper struct {
	hasPod, hasTime bool // set by detect
}

func (w *kubectlWrapper) detect(lines [][]byte) Wrapping {
	// Many logs begin with a time of their own, in seconds down to microseconds. Without
	// the name of a pod, only nanoseconds are taken for kubectl's.
	const microsecondsEnd = len("2026-03-03T09:00:10.123456")
	var pods, times, nanosecondTimes int
	for _, line := range lines {
		rest, isPod := cutPod(line)
		time, _ := cutTimestamp(rest)
		if isPod {
			pods++
		}
		if time != nil {
			times++
		}
		if len(time) > microsecondsEnd && scan.IsNumber(time[len("2026-03-03T09:00:10."):microsecondsEnd+1]) {
			nanosecondTimes++
		}
	}
	w.hasPod = pods > 0 && 2*pods >= len(lines)
	w.hasTime = 2*nanosecondTimes > len(lines) || w.hasPod && 10*times >= 9*pods

	found := Wrapping{name: "kubectl", hasTimes: w.hasTime}
	for _, has := range []bool{w.hasPod, w.hasTime} {
		if has {
			found.PrefixColumns++
		}
	}
	var e envelope
	for _, line := range lines {
		if found.PrefixColumns > 0 && w.split(line, &e) {
			found.Inner = append(found.Inner, e.text)
			found.Wrapped = append(found.Wrapped, line)
		}
	}
	return found
}

// open keeps a line without a time, since the time may be the program's own after all.
func (w *kubectlWrapper) open(line []byte, e *envelope, notes model.Notes) bool {
	isCutInPrefix := !w.split(line, e) && (w.hasPod || isStartOfTimestamp(line))
	if isCutInPrefix {
		notes.Reject(model.RejectNotRequest, line)
	}
	return !isCutInPrefix
}

// split sets the text and the time, and reports whether the line has the whole prefix.
func (w *kubectlWrapper) split(line []byte, e *envelope) bool {
	ok := true
	e.text, e.time = line, nil
	if w.hasPod {
		e.text, ok = cutPod(line)
	}
	if ok && w.hasTime {
		e.time, e.text = cutTimestamp(e.text)
		ok = e.time != nil || w.hasPod && !isStartOfTimestamp(e.text)
	}
	return ok
}

// cutPod removes a prefix such as "[pod/web-5d8f/app] ".
func cutPod(line []byte) (rest []byte, ok bool) {
	if !scan.HasPrefix(line, "[pod/") {
		return line, false
	}
	pod, rest := cutAtSpace(line)
	if pod[len(pod)-1] != ']' {
		return line, false
	}
	return rest, true
}

// timestampShape is the start of a time in RFC 3339, with 0 for each digit.
const timestampShape = "0000-00-00T00:00:00"

// cutTimestamp removes a time in RFC 3339, and the space after it. If there is none, it
// returns nil and line.
func cutTimestamp(line []byte) (time, rest []byte) {
	const maxLength = len("2026-03-03T09:00:10.123456789+01:00")
	time, rest = cutAtSpace(line)
	n := len(time)
	if n <= len(timestampShape) || n > maxLength || time[4] != '-' || time[10] != 'T' || time[16] != ':' {
		return nil, line
	}
	hasZone := time[n-1] == 'Z' || time[n-3] == ':' && (time[n-6] == '+' || time[n-6] == '-')
	if !hasZone {
		return nil, line
	}
	return time, rest
}

// isStartOfTimestamp reports whether text is what is left of a time that was cut short.
func isStartOfTimestamp(text []byte) bool {
	for i, b := range text[:min(len(text), len(timestampShape))] {
		if b != timestampShape[i] && (timestampShape[i] != '0' || !scan.IsDigit(b)) {
			return false
		}
	}
	return bytes.IndexByte(text, ' ') < 0
}

// cutAtSpace splits text around its first space. Further spaces belong to what follows.
func cutAtSpace(text []byte) (before, after []byte) {
	i := bytes.IndexByte(text, ' ')
	if i < 0 {
		return text, nil
	}
	return text[:i], text[i+1:]
}
