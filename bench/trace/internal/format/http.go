package format

import (
	"bytes"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// httpFormat is any other log whose lines have a method and a target. This file finds
// those, and dialects.go finds the status, the size and the host.
var httpFormat = Format{Name: "http", isLine: isHTTP, fit: fitHTTP, read: readHTTP}

func fitHTTP(s *sample) fitness {
	asksForTable := s.opts.Header != nil || isColumnNumber(s.opts.KeyColumn)
	if s.hasWantedHeader() || asksForTable && s.table.looksLikeCSV() {
		return unfit
	}
	return s.fitOfLog("http")
}

// request is an HTTP request in a line, with the text around it.
type request struct {
	before, method, target, after []byte
	quoted                        bool // the method and the target are within one pair of quotes
	versioned                     bool // HTTP/1.1 or the like follows the target
}

func (r *request) isFound() bool { return r.method != nil }

// isHTTP wants more than a method and a target, since those alone might be a key.
func isHTTP(line []byte) bool {
	r := findRequest(scan.WithoutColour(line), false)
	if !r.isFound() {
		return false
	}
	next, _ := scan.FirstWord(r.after)
	hasResponse := isStatus(next) || scan.HasPrefix(r.after, " => generated ")
	return hasResponse || timeOfDay.Match(r.before) || timeOfDay.Match(r.after) || r.quoted && r.versioned && len(r.before) > 0
}

func readHTTP(f *File) error {
	traits := traitsOf(f.firstLines())
	a, err := bindFreeForm(f, traits.hasTimes)
	if err != nil {
		return err
	}
	expectsMore := false // text followed the last request
	return f.eachLine(func(line []byte) error {
		line = scan.WithoutColour(line)
		var r request
		if !traits.firstInQuotes || !r.parseFirstInQuotes(line) {
			r = findRequest(line, traits.firstInQuotes)
		}
		isCutShort := f.in.Unterminated && expectsMore && len(r.after) == 0 && !r.quoted && !r.versioned
		if !r.isFound() || isCutShort {
			return f.reject(model.RejectNotRequest)
		}
		a.readDialect(&r)
		if a.cells[statusCell] == nil && !r.versioned && !traits.allowsBare(&r) {
			return f.reject(model.RejectNotRequest)
		}
		expectsMore = len(r.after) > 0
		if a.needsTimeCell() {
			a.cells[timeCell] = findTime(r.before, r.after)
		}
		return a.addLine(line)
	})
}

// parseFirstInQuotes is the commonest case of findRequest, without the cost of ranking
// candidates. It reports whether the line's first quotes hold a request.
func (r *request) parseFirstInQuotes(line []byte) bool {
	open := scan.ClosingQuote(line)
	return open >= 0 && r.parseQuoted(line, open)
}

// parseQuoted parses a request after the quote at line[open]. It refuses those in nginx's
// error log, since the access log has them too.
func (r *request) parseQuoted(line []byte, open int) bool {
	return r.parse(line, open+1, true) && !bytes.HasSuffix(r.before, []byte(", request: "))
}

// findRequest returns the request of a line. A user agent or a referrer may contain what
// looks like one, so the candidates are ranked:
//
//  1. one that fills a pair of quotes and has a version
//  2. one outside all quotes
//  3. one that fills a pair of quotes
//  4. one inside a quoted message
//
// With firstInQuotes, only the first pair of quotes can hold a request, and that one wins.
func findRequest(line []byte, firstInQuotes bool) request {
	var unquoted, quoted, inMessage request
	for from, pairs := 0, 0; ; pairs++ {
		open := scan.ClosingQuote(line[from:])
		if open < 0 {
			if !unquoted.isFound() {
				unquoted = scanForRequest(line, from, len(line))
			}
			break
		}
		open += from

		var r request
		if (pairs == 0 || !firstInQuotes) && r.parseQuoted(line, open) {
			if r.versioned || firstInQuotes {
				return r
			}
			if !quoted.isFound() {
				quoted = r
			}
		}
		if !unquoted.isFound() {
			unquoted = scanForRequest(line, from, open)
		}

		length := scan.ClosingQuote(line[open+1:])
		if length < 0 {
			// The line is cut, so there is no telling what was within quotes.
			if pairs > 0 && firstInQuotes {
				unquoted = request{}
			}
			break
		}
		end := open + 1 + length
		if !firstInQuotes && !inMessage.isFound() {
			inMessage = scanForRequest(line[:end], open+1, end)
		}
		from = end + 1
	}

	// HAProxy puts the headers that it captures in braces.
	inBraces := firstInQuotes && bytes.LastIndexByte(unquoted.before, '{') > bytes.LastIndexByte(unquoted.before, '}')
	switch {
	case unquoted.isFound() && !inBraces:
		return unquoted
	case quoted.isFound():
		return quoted
	}
	return inMessage
}

// scanForRequest returns the first request that begins in line[from:to].
func scanForRequest(line []byte, from, to int) request {
	// Every method has three letters or more, so a step of three cannot miss one.
	for i := from + 2; i < to; i += 3 {
		if !scan.IsUpper(line[i]) {
			continue
		}
		start := i
		for start > from && scan.IsUpper(line[start-1]) {
			start--
		}
		if start == 0 || !scan.IsLetter(line[start-1]) && !scan.IsDigit(line[start-1]) {
			var r request
			if r.parse(line, start, false) {
				return r
			}
		}
		for i < to && scan.IsUpper(line[i]) {
			i++
		}
	}
	return request{}
}

// parse sets r from "METHOD target [HTTP/version]" at line[start], and reports whether that
// is there. afterQuote says that an opening quote comes just before it.
func (r *request) parse(line []byte, start int, afterQuote bool) bool {
	methodEnd := start
	for methodEnd < len(line) && scan.IsUpper(line[methodEnd]) {
		methodEnd++
	}
	method, rest := line[start:methodEnd], line[methodEnd:]
	if !scan.HasPrefix(rest, " ") || !isMethod(method) {
		return false
	}
	for scan.HasPrefix(rest, " ") {
		rest = rest[1:]
	}

	r.before, r.method, r.quoted = line[:start], method, afterQuote
	endsAtQuote := afterQuote
	if afterQuote {
		r.before = line[:start-1]
	} else if scan.HasPrefix(rest, `"`) { // GET "/target"
		rest = rest[1:]
		endsAtQuote = true
	}
	if !scan.HasPrefix(rest, "/") && scan.SchemeLength(rest) == 0 {
		return false
	}

	r.target = rest
	if space := bytes.IndexByte(rest, ' '); space >= 0 {
		r.target = rest[:space]
	}
	r.after = rest[len(r.target):]
	r.versioned = scan.HasPrefix(r.after, " HTTP/")
	switch {
	case r.versioned:
		// The version ends the target, so a quote within the target does no harm.
		_, r.after = scan.FirstWord(r.after)
	case endsAtQuote:
		end := scan.ClosingQuote(rest)
		if end < 0 {
			return false
		}
		r.target, r.after = withoutVersion(rest[:end]), rest[end+1:]
		r.versioned = len(r.target) < end
	}
	return true
}

func isMethod(word []byte) bool {
	switch string(word) {
	case "GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS", "CONNECT", "TRACE", "QUERY", "PURGE", "BAN",
		"PROPFIND", "PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK", "REPORT", "SEARCH":
		return true
	}
	return false
}
