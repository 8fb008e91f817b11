package format

import (
	"regexp"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// The parts of the patterns below.
const (
	clockPattern       = `\d\d:\d\d:\d\d(?:[.,]\d+)?`
	numericDatePattern = `(?:\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/](?:\pL{3}|\d\d?)[-/]\d{4})`
	zonePattern        = `(?:Z| ?[-+]\d\d:?\d\d\b)?`
	monthPattern       = `(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`
)

// timeOfDay matches the least that shows a line to have a time.
var timeOfDay = regexp.MustCompile(`\b\d\d:\d\d:\d\d|\dT\d\d:\d\d|\b1\d{9}\.\d{3}`)

// timeSpellings match a whole time. They run from the most complete to the least.
var timeSpellings = []*regexp.Regexp{
	regexp.MustCompile(numericDatePattern + `(?:[T :\t]| - )` + clockPattern + zonePattern + // 2026-03-03 09:00:10Z
		`|\pL{3} +\d\d? ` + clockPattern + ` \d{4}\b` + // Mar  3 09:00:10 2026
		`|\d\d? \pL{3} \d{4} ` + clockPattern + // 3 Mar 2026 09:00:10
		`|\b1\d{9}\.\d{3,9}\b`), // 1772528410.120
	regexp.MustCompile(`\b` + monthPattern + ` +\d\d? ` + clockPattern),
	regexp.MustCompile(`\b` + clockPattern),
}

// findTime returns the time in the first of the texts that has one, or nil.
func findTime(texts ...[]byte) []byte {
	for _, text := range texts {
		for _, spelling := range timeSpellings {
			if time := spelling.Find(text); time != nil {
				return time
			}
		}
	}
	return nil
}

// mostBeginWithTime reports whether most lines have a time in the prefix before their fields.
func mostBeginWithTime(lines [][]byte, prefixOf func(line []byte) []byte) bool {
	hasTime := func(line []byte) bool { return findTime(prefixOf(line)) != nil }
	return 2*countLines(lines, hasTime) > len(lines)
}

// hasClock is a quick test for a time of day.
func hasClock(text []byte) bool {
	for i := 1; i+4 < len(text); i++ {
		if text[i] == ':' && text[i+3] == ':' && scan.IsDigit(text[i-1]) && scan.IsDigit(text[i+1]) && scan.IsDigit(text[i+4]) {
			return true
		}
	}
	return false
}
