package format

import (
	"bytes"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// logTraits is what most requests in a free-form log have in common. A server that starts
// up lists its routes and prints examples. Those have a method and a target too, but they
// lack these traits.
type logTraits struct {
	firstInQuotes bool // the request is the first thing in quotes, so a later one is a header
	hasStatuses   bool
	hasTimes      bool
}

func traitsOf(lines [][]byte) logTraits {
	var a accessLog
	var requests, firstInQuotes, withStatus, withTime int
	// A banner may be long, so some shares count from the first request with a status.
	var sinceFirstStatus int
	for _, line := range lines {
		r := findRequest(scan.WithoutColour(line), false)
		if !r.isFound() {
			continue
		}
		a.readDialect(&r)
		if a.cells[statusCell] != nil {
			withStatus++
		} else if !r.versioned && r.isRoute() {
			continue
		}
		requests++
		if r.quoted && bytes.IndexByte(r.before, '"') < 0 {
			firstInQuotes++
		}
		if withStatus > 0 {
			sinceFirstStatus++
		}
		if r.mayHaveTime() {
			withTime++
		}
	}
	return logTraits{
		firstInQuotes: 2*firstInQuotes >= requests,
		hasStatuses:   withStatus > 1 && 10*withStatus >= 6*sinceFirstStatus,
		hasTimes:      2*withTime > max(sinceFirstStatus, requests/2),
	}
}

// allowsBare reports whether a request with neither a status nor a version is a real one.
func (t logTraits) allowsBare(r *request) bool {
	if t.hasStatuses {
		next, _ := scan.FirstWord(r.after)
		return string(next) == "-" // the client left before there was a status
	}
	return !r.isRoute() && (!t.hasTimes || r.mayHaveTime())
}

// isRoute reports whether the target has a placeholder, or an arrow to its handler.
func (r *request) isRoute() bool {
	arrow, rest := scan.FirstWord(r.after)
	handler, _ := scan.FirstWord(rest)
	if string(arrow) == "-->" && len(handler) > 0 && scan.IsLetter(handler[0]) {
		return true
	}
	path, _, _ := bytes.Cut(r.target, []byte("?"))
	for i := 1; i+1 < len(path); i++ {
		startsPlaceholder := path[i] == ':' || path[i] == '*' || path[i] == '{' || path[i] == '<'
		if startsPlaceholder && path[i-1] == '/' && scan.IsLetter(path[i+1]) {
			return true
		}
	}
	return bytes.HasSuffix(path, []byte("/*"))
}

// mayHaveTime is a quick guess at whether findTime would find one.
func (r *request) mayHaveTime() bool {
	const point = len("1772528401")
	startsWithSeconds := len(r.before) > point && r.before[point] == '.' && scan.IsNumber(r.before[:point])
	return startsWithSeconds || hasClock(r.before) || hasClock(r.after)
}
