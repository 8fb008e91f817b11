package format

import (
	"bytes"
	"regexp"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// habits are what the requests in a free-form log are like. A server that starts
// lists its routes and gives examples, which have a method and a target too, but
// lack the rest.
type habits struct {
	onlyFirst bool   // the request is the first thing in quotes, so a later one is a header
	statuses  bool   // they have a status
	ownTime   string // "time" if they have a time
}

func habitsOf(lines [][]byte) (h habits) {
	var a accessLog
	var requests, firsts, timed int
	var statuses, since int // from the first with a status, since a banner may be long
	for _, line := range lines {
		f, ok := findRequest(scan.WithoutColour(line), false)
		if !ok {
			continue
		}
		if a.readDialect(&f); a.cells[statusCell] != nil {
			statuses++
		} else if !f.versioned && isRoute(&f) {
			continue
		}
		if requests++; f.quoted && bytes.IndexByte(f.before, '"') < 0 {
			firsts++
		}
		if statuses > 0 {
			since++
		}
		if hasTime(&f) {
			timed++
		}
	}
	if h = (habits{onlyFirst: 2*firsts >= requests, statuses: statuses > 1 && 10*statuses >= 6*since}); 2*timed > max(since, requests/2) {
		h.ownTime = "time"
	}
	return h
}

// allows judges a line that has neither a status nor a version.
func (h habits) allows(f *found) bool {
	next, _ := scan.FirstWord(f.after)
	if string(next) == "-" && h.statuses { // the client left first
		return true
	}
	return !h.statuses && !isRoute(f) && (h.ownTime == "" || hasTime(f))
}

// isRoute reports whether a target has a placeholder, or an arrow to its handler.
func isRoute(f *found) bool {
	arrow, rest := scan.FirstWord(f.after)
	if handler, _ := scan.FirstWord(rest); string(arrow) == "-->" && len(handler) > 0 && scan.IsLetter(handler[0]) {
		return true
	}
	path, _, _ := bytes.Cut(f.target, []byte("?"))
	for i := 1; i+1 < len(path); i++ {
		if path[i-1] == '/' && (path[i] == ':' || path[i] == '*' || path[i] == '{' || path[i] == '<') && scan.IsLetter(path[i+1]) {
			return true
		}
	}
	return bytes.HasSuffix(path, []byte("/*"))
}

// hasTime is a quick guess at whether timeIn would find one.
func hasTime(f *found) bool {
	const seconds = len("1772528401")
	return len(f.before) > seconds && f.before[seconds] == '.' && scan.IsNumber(f.before[:seconds]) || hasClock(f.before) || hasClock(f.after)
}

// hasClock is a quick look for a time of day.
func hasClock(text []byte) bool {
	for i := 1; i+4 < len(text); i++ {
		if text[i] == ':' && text[i+3] == ':' && scan.IsDigit(text[i-1]) && scan.IsDigit(text[i+1]) && scan.IsDigit(text[i+4]) {
			return true
		}
	}
	return false
}

const clockPattern = `\d\d:\d\d:\d\d(?:[.,]\d+)?`

var (
	timeOfDay = regexp.MustCompile(`\b\d\d:\d\d:\d\d|\dT\d\d:\d\d|\b1\d{9}\.\d{3}`)

	// timeSpellings are from the most complete to the least.
	timeSpellings = []*regexp.Regexp{
		regexp.MustCompile(`(?:\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/](?:\pL{3}|\d\d?)[-/]\d{4})(?:[T :\t]| - )` + clockPattern + `(?:Z| ?[-+]\d\d:?\d\d\b)?` +
			`|\pL{3} +\d\d? ` + clockPattern + ` \d{4}\b|\d\d? \pL{3} \d{4} ` + clockPattern + `|\b1\d{9}\.\d{3,9}\b`),
		regexp.MustCompile(`\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) +\d\d? ` + clockPattern),
		regexp.MustCompile(`\b` + clockPattern),
	}
)

// timeIn finds the time in the text before a request, or else in that after it.
func timeIn(before, after []byte) []byte {
	for _, text := range [][]byte{before, after} {
		for _, spelling := range timeSpellings {
			if found := spelling.Find(text); found != nil {
				return found
			}
		}
	}
	return nil
}
