// Package when reads the times in a log.
package when

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// Reader reads the times of one trace in turn. What one row settles holds for the
// rest: the unit of a number, and whether the day or the month comes first.
type Reader struct {
	// Unit is that of a number. If it is zero, a number must be a plausible date.
	Unit time.Duration

	guessed  time.Duration
	calendar calendar

	// Text that often comes again, and its time.
	last                 []byte
	second               [10]byte
	lastTime, secondTime int64
}

// Read returns a time in nanoseconds. Only the differences between times mean anything.
func (r *Reader) Read(text []byte) (ns int64, err error) {
	const point = len("1772528401")
	inMicros := r.Unit == time.Second && len(text) == point+len(".107412") && text[point] == '.' // as Redis writes them
	if inMicros && [point]byte(text) == r.second {
		if micros, ok := scan.WholeNumber(text[point+1:]); ok {
			return r.secondTime + int64(micros)*1000, nil
		}
	}
	if n, ok := parseNumber(text); ok && (r.Unit != 0 || !isCompact(text)) {
		if ns, err = r.scale(n); err == nil && inMicros && scan.IsNumber(text[point+1:]) {
			r.second, r.secondTime = [point]byte(text), ns/1e9*1e9
		}
	} else if len(text) > 0 && bytes.Equal(text, r.last) {
		return r.lastTime, nil
	} else if ns, err = r.calendar.read(string(text)); err == nil {
		r.last, r.lastTime = append(r.last[:0], text...), ns
	}
	if err != nil {
		return 0, fmt.Errorf("the time %s %w", phrase.Excerpt(text), err)
	}
	return ns, nil
}

// isCompact reports whether a number is a date such as 20260303090001.
func isCompact(text []byte) bool {
	if len(text) != len(compact) {
		return false
	}
	t, err := time.Parse(compact, string(text))
	return err == nil && t.Year() > 1970 && t.Year() < 2100
}

var (
	errUnit    = errors.New("is no plausible date since 1970 in s, ms, us or ns: give its unit with --time-unit, or if it counts days, as in a spreadsheet, export it as a date")
	errRange   = errors.New("is out of range (see --time-unit)")
	errRounded = errors.New("has been rounded to hours, as by a spreadsheet: export it with all its digits (see --time-column)")
)

// A plausible date is from 1980 to 2100.
const earliest, latest = 315_532_800, 4_102_444_800

func (r *Reader) scale(n number) (int64, error) {
	unit := r.Unit
	if unit == 0 {
		if r.guessed == 0 {
			for u := time.Second; u > 0; u /= 1000 {
				if ns, ok := n.in(u); ok && plausible(ns) {
					r.guessed = u
				}
			}
		}
		if unit = r.guessed; unit == 0 {
			return 0, errUnit
		}
	}
	ns, ok := n.in(unit)
	switch {
	case r.Unit == 0 && (!ok || !plausible(ns)):
		return 0, errUnit
	case !ok:
		return 0, errRange
	case n.coarse(unit):
		return 0, errRounded
	}
	return ns, nil
}

func plausible(ns int64) bool { return ns >= earliest*1e9 && ns < latest*1e9 }

// Seconds reads a lifetime.
func Seconds(text []byte) (time.Duration, bool) {
	n, ok := parseNumber(text)
	ns, fits := n.in(time.Second)
	if !fits {
		ns = mostNanos
	}
	return time.Duration(ns), ok
}
