// Package when parses the times in a log.
package when

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// Parser parses the times of one trace, in order. What one row settles holds for the
// rest: the unit of a number, and whether the day or the month comes first.
type Parser struct {
	// Unit is the unit of a time that is a number. If it is zero, the number must be a
	// plausible date in some unit.
	Unit time.Duration

	guessedUnit time.Duration
	calendar    calendar

	// Neighbouring rows mostly share their second, so the last result is cached: that of
	// a date, and that of the whole seconds of a number.
	lastDate        []byte
	lastDateNanos   int64
	lastSecond      [secondDigits]byte
	lastSecondNanos int64
}

// secondDigits is the length of a time in seconds since 1970.
const secondDigits = len("1772528401")

// Parse returns a time in nanoseconds. Only the differences between times have a meaning.
func (p *Parser) Parse(text []byte) (int64, error) {
	hasMicros := p.Unit == time.Second && len(text) == len("1772528401.107412") && text[secondDigits] == '.'
	if hasMicros && [secondDigits]byte(text) == p.lastSecond {
		if micros, ok := scan.WholeNumber(text[secondDigits+1:]); ok {
			return p.lastSecondNanos + int64(micros)*1000, nil
		}
	}

	var nanos int64
	var err error
	if n, ok := parseDecimal(text); ok && (p.Unit != 0 || !isCompactDate(text)) {
		nanos, err = p.toNanos(n)
		if err == nil && hasMicros && scan.IsNumber(text[secondDigits+1:]) {
			p.lastSecond = [secondDigits]byte(text)
			p.lastSecondNanos = nanos / 1e9 * 1e9
		}
	} else {
		nanos, err = p.parseDate(text)
	}
	if err != nil {
		return 0, fmt.Errorf("the time %s %w", phrase.Excerpt(text), err)
	}
	return nanos, nil
}

func (p *Parser) parseDate(text []byte) (int64, error) {
	if len(text) > 0 && bytes.Equal(text, p.lastDate) {
		return p.lastDateNanos, nil
	}
	nanos, err := p.calendar.parse(string(text))
	if err != nil {
		return 0, err
	}
	p.lastDate = append(p.lastDate[:0], text...)
	p.lastDateNanos = nanos
	return nanos, nil
}

// LacksDates reports whether some time had no date. Such times can be followed from one day
// to the next only if no long run of them is left out.
func (p *Parser) LacksDates() bool {
	return slices.ContainsFunc(p.calendar.recent, func(l layout) bool { return l.cycle == day })
}

// Warning says why the times so far may be wrong, or returns "".
func (p *Parser) Warning() string { return p.calendar.zones.warning() }

// isCompactDate reports whether a number is a date such as 20260303090001.
func isCompactDate(text []byte) bool {
	if len(text) != len(compactLayout) {
		return false
	}
	t, err := time.Parse(compactLayout, string(text))
	return err == nil && t.Year() > 1970 && t.Year() < 2100
}

// These errors complete a sentence that begins with the time.
var (
	errNoUnit = errors.New("is no Unix time from 1980 to 2100 in s, ms, us or ns: " +
		"give its unit with --time-unit, or if it counts days, as in a spreadsheet, export it as a date")
	errRange   = errors.New("is out of range (see --time-unit)")
	errRounded = errors.New("has been rounded to hours, as by a spreadsheet: export it with all its digits (see --time-column)")
)

// toNanos converts a number in the given unit, or else in the unit that the first number suggested.
func (p *Parser) toNanos(n decimal) (int64, error) {
	unit := p.Unit
	if unit == 0 {
		if p.guessedUnit == 0 {
			p.guessedUnit = guessUnit(n)
		}
		unit = p.guessedUnit
	}
	if unit == 0 {
		return 0, errNoUnit
	}
	nanos, ok := n.nanos(unit)
	switch {
	case p.Unit == 0 && (!ok || !isPlausible(nanos)):
		return 0, errNoUnit
	case !ok:
		return 0, errRange
	case n.isRounded(unit):
		return 0, errRounded
	}
	return nanos, nil
}

// guessUnit returns the unit in which n is a plausible date, or 0. There is at most one.
func guessUnit(n decimal) time.Duration {
	for unit := time.Second; unit > 0; unit /= 1000 {
		if nanos, ok := n.nanos(unit); ok && isPlausible(nanos) {
			return unit
		}
	}
	return 0
}

// isPlausible reports whether a time since 1970 is from 1980 to 2100.
func isPlausible(nanos int64) bool {
	const year1980, year2100 = 315_532_800 * 1e9, 4_102_444_800 * 1e9
	return nanos >= year1980 && nanos < year2100
}

// ParseSeconds parses a TTL. One that is too long for a Duration becomes MaxNanos.
func ParseSeconds(text []byte) (ttl time.Duration, ok bool) {
	n, ok := parseDecimal(text)
	nanos, fits := n.nanos(time.Second)
	if !fits {
		nanos = MaxNanos
	}
	return time.Duration(nanos), ok
}
