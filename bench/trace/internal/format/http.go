package format

import (
	"bytes"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// http is any other log with a method and a target. dialects.go finds the rest.
var http = Format{Name: "http", isLine: isHTTP, fit: fitHTTP, read: readHTTP}

func fitHTTP(s *sample) fitness {
	isTable := s.namesColumns() || s.table.looksCSV() && (s.asked.Header != nil || isNumbered(s.asked.Key))
	return fitIf(!isTable, s.fitOfLog("http"))
}

// found is a request in a line, and what lies round it.
type found struct {
	before, method, target, after []byte
	quoted, versioned             bool
}

// isHTTP wants more than a method and a target, which might be a key.
func isHTTP(line []byte) bool {
	f, ok := findRequest(scan.WithoutColour(line), false)
	if !ok {
		return false
	}
	next, _ := scan.FirstWord(f.after)
	return isStatus(next) || scan.HasPrefix(f.after, " => generated ") || timeOfDay.Match(f.before) || timeOfDay.Match(f.after) ||
		f.quoted && f.versioned && len(f.before) > 0
}

func readHTTP(p *File) error {
	h := habitsOf(p.firstLines())
	a, err := newAccessLog(p, h.ownTime)
	if err != nil {
		return err
	}
	followed := false // the last target was not the end of its line
	return p.eachLine(func(line []byte) error {
		line = scan.WithoutColour(line)
		f, ok := findRequest(line, h.onlyFirst)
		if !ok || p.Unended && followed && len(f.after) == 0 && !f.quoted && !f.versioned {
			return p.reject(skipNoRequest)
		}
		if a.readDialect(&f); a.cells[statusCell] == nil && !f.versioned && !h.allows(&f) {
			return p.reject(skipNoRequest)
		}
		if followed = len(f.after) > 0; a.wantsTime {
			a.cells[timeCell] = timeIn(f.before, f.after)
		}
		return a.addLine(line)
	})
}

// findRequest prefers a request that fills a pair of quotes, and then one outside all
// quotes. With onlyFirst it looks within no quotes but the first.
func findRequest(line []byte, onlyFirst bool) (best found, ok bool) {
	var bare, inner found
	for at, pairs := 0, 0; ; pairs++ {
		open := at + scan.ClosingQuote(line[at:])
		if open < at {
			if bare.method == nil {
				bare = scanForRequest(line, at, len(line))
			}
			break
		}
		if f, ok := requestAt(line, open+1, true); ok && (pairs == 0 || !onlyFirst) && !bytes.HasSuffix(f.before, []byte(", request: ")) { // nginx's error log
			if f.versioned || onlyFirst {
				return f, true
			} else if best.method == nil {
				best = f
			}
		}
		if bare.method == nil {
			bare = scanForRequest(line, at, open)
		}
		end := open + 1 + scan.ClosingQuote(line[open+1:])
		if end <= open { // the line is cut, so what is within quotes cannot be told
			if pairs > 0 && onlyFirst {
				bare = found{}
			}
			break
		}
		if !onlyFirst && inner.method == nil {
			inner = scanForRequest(line[:end], open+1, end)
		}
		at = end + 1
	}
	if onlyFirst && bytes.LastIndexByte(bare.before, '{') > bytes.LastIndexByte(bare.before, '}') {
		bare = found{} // a header that HAProxy captured
	}
	for _, f := range [...]*found{&bare, &best, &inner} {
		if f.method != nil {
			return *f, true
		}
	}
	return best, false
}

// scanForRequest returns the first request that begins in a part of line.
func scanForRequest(line []byte, from, to int) found {
	isUpper := func(b byte) bool { return b-'A' < 26 }
	// Every method has three letters or more, so a step of three meets each.
	for i := from + 2; i < to; i += 3 {
		if !isUpper(line[i]) {
			continue
		}
		start := i
		for start > from && isUpper(line[start-1]) {
			start--
		}
		if start == 0 || !scan.IsLetter(line[start-1]) && !scan.IsDigit(line[start-1]) {
			if f, ok := requestAt(line, start, false); ok {
				return f
			}
		}
		for i < to && isUpper(line[i]) {
			i++
		}
	}
	return found{}
}

// requestAt reads "METHOD target [HTTP/version]" at an index of line.
func requestAt(line []byte, at int, quoted bool) (f found, ok bool) {
	n := 0
	for at+n < len(line) && line[at+n]-'A' < 26 {
		n++
	}
	method, rest := line[at:at+n], line[at+n:]
	if !scan.HasPrefix(rest, " ") || !isMethod(method) {
		return f, false
	}
	for scan.HasPrefix(rest, " ") {
		rest = rest[1:]
	}
	f = found{before: line[:at], method: method, quoted: quoted}
	if quoted {
		f.before = line[:at-1]
	} else if scan.HasPrefix(rest, `"`) { // GET "/target"
		rest, quoted = rest[1:], true
	}
	if !scan.HasPrefix(rest, "/") && scan.SchemeLength(rest) == 0 {
		return found{}, false
	}
	f.target = rest
	if space := bytes.IndexByte(rest, ' '); space >= 0 {
		f.target = rest[:space]
	}
	f.after = rest[len(f.target):]
	if f.versioned = scan.HasPrefix(f.after, " HTTP/"); f.versioned { // then a quote in the target needs no escape
		_, f.after = scan.FirstWord(f.after)
	} else if quoted {
		end := scan.ClosingQuote(rest)
		if end < 0 {
			return found{}, false
		}
		f.target, f.after = withoutVersion(rest[:end]), rest[end+1:]
		f.versioned = len(f.target) < end
	}
	return f, true
}

func isMethod(word []byte) bool {
	switch string(word) {
	case "GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS", "CONNECT", "TRACE", "QUERY", "PURGE", "BAN",
		"PROPFIND", "PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK", "REPORT", "SEARCH":
		return true
	}
	return false
}
