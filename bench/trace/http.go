package trace

import (
	"bytes"
	"regexp"
)

// found is a request in a line, and what lies round it.
type found struct {
	before, method, target, after []byte
	quoted, versioned             bool
}

// isHTTP wants more than a method and a target, which might be a key.
func isHTTP(line []byte) bool {
	f, ok := findRequest(withoutColour(line), false)
	if !ok {
		return false
	}
	next, _ := firstWord(f.after)
	return isStatus(next) || hasPrefix(f.after, " => generated ") || timeOfDay.Match(f.before) || timeOfDay.Match(f.after) ||
		f.quoted && f.versioned && len(f.before) > 0
}

func parseHTTP(p *parser) error {
	a, err := newAccessLog(p)
	if err != nil {
		return err
	}
	// If the request is mostly the first thing in quotes, a later one is a header.
	lines, firsts, requests := linesOf(p.sample()), 0, 0
	for _, line := range lines {
		if f, ok := findRequest(withoutColour(line), false); ok {
			if requests++; f.quoted && bytes.IndexByte(f.before, '"') < 0 {
				firsts++
			}
		}
	}
	followed := false // the last target was not the end of its line
	return p.eachLine(func(line []byte) error {
		line = withoutColour(line)
		f, ok := findRequest(line, 2*firsts >= requests)
		if !ok || p.unended && followed && len(f.after) == 0 && !f.quoted && !f.versioned {
			return p.reject(skipNoRequest)
		}
		followed = len(f.after) > 0
		a.start(f.method, f.target)
		a.readDialect(f)
		return a.addLine(line)
	})
}

var colour = regexp.MustCompile(`\x1b\[[0-9;]*m`)

func withoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return colour.ReplaceAll(line, nil)
}

// findRequest prefers a request that fills a pair of quotes, and then one outside all
// quotes. With onlyFirst it looks within no quotes but the first.
func findRequest(line []byte, onlyFirst bool) (best found, ok bool) {
	var bare, inner found
	for at, pairs := 0, 0; ; pairs++ {
		open := at + closingQuote(line[at:])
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
		end := open + 1 + closingQuote(line[open+1:])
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
		if start == 0 || !isLetter(line[start-1]) && !isDigit(line[start-1]) {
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
	if !hasPrefix(rest, " ") || !isMethod(method) {
		return f, false
	}
	for hasPrefix(rest, " ") {
		rest = rest[1:]
	}
	f = found{before: line[:at], method: method, quoted: quoted}
	if quoted {
		f.before = line[:at-1]
	} else if hasPrefix(rest, `"`) { // GET "/target"
		rest, quoted = rest[1:], true
	}
	if !hasPrefix(rest, "/") && schemeLength(rest) == 0 {
		return found{}, false
	}
	f.target = rest
	if space := bytes.IndexByte(rest, ' '); space >= 0 {
		f.target = rest[:space]
	}
	f.after = rest[len(f.target):]
	if f.versioned = hasPrefix(f.after, " HTTP/"); f.versioned { // then a quote in the target needs no escape
		_, f.after = firstWord(f.after)
	} else if quoted {
		end := closingQuote(rest)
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
