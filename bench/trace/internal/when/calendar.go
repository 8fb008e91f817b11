package when

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// calendar reads dates and times of day.
type calendar struct {
	recent []layout // that have fitted, the last first
	order  order    // once a date has shown it

	// For times without a year or without a date, which come round again.
	previous, rounds int64
	leap             bool
}

// order is which of two numbers in a date is the day.
type order uint8

const (
	plain order = iota // there is no doubt
	dayFirst
	monthFirst
)

type layout struct {
	text  string
	order order
	cycle time.Duration // after which it comes round, or 0
}

const (
	compact = "20060102150405"
	day     = 24 * time.Hour
	year    = 365 * day
)

// layouts are for text that tidy has been through.
var layouts = sync.OnceValue(func() (all []layout) {
	dates := []layout{
		{text: "2006-1-2"}, {text: "2006/1/2"}, {text: "2006.1.2"}, {text: "2.1.2006"}, {text: "2.1.06"},
		{text: "2/Jan/2006"}, {text: "2-Jan-2006"}, {text: "2-Jan-06"}, {text: "2 Jan 2006"}, {text: "2 January 2006"},
		{text: "Jan 2, 2006"}, {text: "January 2, 2006"}, {text: "Jan 2 2006"},
		{text: "2/1/2006", order: dayFirst}, {text: "2/1/06", order: dayFirst}, {text: "2-1-2006", order: dayFirst},
		{text: "Jan 2", cycle: year},
	}
	for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " MST", " Z0700 MST"} {
		all = append(all, layout{text: "Jan 2 15:04:05" + zone + " 2006"}, layout{text: "20060102T150405" + zone})
		for _, clock := range []string{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM", "3:04:05PM", "3:04PM"} {
			all = append(all, layout{text: clock + zone, cycle: day})
			for _, date := range dates {
				for _, gap := range []string{"T", " ", ":", " - ", ", "} {
					all = append(all, layout{date.text + gap + clock + zone, date.order, date.cycle})
				}
			}
		}
	}
	return append(append(all, dates[:len(dates)-1]...), layout{text: compact})
})

var (
	errUnknown   = errors.New("cannot be read: write it as in 2026-03-03T09:00:10Z, name another field with --time-column, or give --rate")
	errAmbiguous = errors.New("could be day-first or month-first: write it as in 2026-03-04 09:00:10, or name another field with --time-column")
	errYear      = errors.New("is not from 1970 to 2250 (see --time-column)")
)

func (c *calendar) read(text string) (int64, error) {
	text = tidy(text)
	l, t, order, ok := c.parse(text, c.recent)
	if !ok {
		if l, t, order, ok = c.parse(text, layouts()); !ok {
			return 0, errUnknown
		}
		c.recent = slices.Insert(c.recent, 0, l)
	}
	if l.order != plain && c.order == plain {
		if c.order = order; order == plain && t.Day() != int(t.Month()) {
			return 0, errAmbiguous
		}
	}
	if name, offset := t.Zone(); offset == 0 {
		t = t.Add(-time.Duration(zones[name]) * time.Hour)
	}
	if l.cycle != 0 {
		return c.unwind(t, l.cycle), nil
	}
	if t.Year() < 1970 || t.Year() > 2250 {
		return 0, errYear
	}
	return t.UnixNano(), nil
}

// parse returns the first layout that fits, and the order if only one does.
func (c *calendar) parse(text string, layouts []layout) (layout, time.Time, order, bool) {
	for _, l := range layouts {
		t, err := time.ParseInLocation(l.text, text, time.UTC)
		if l.order == plain {
			if err == nil {
				return l, t, plain, true
			}
			continue
		}
		other, otherErr := time.ParseInLocation("1"+l.text[1:2]+"2"+l.text[3:], text, time.UTC)
		byDay, byMonth := err == nil && c.order != monthFirst, otherErr == nil && c.order != dayFirst
		switch {
		case byDay && byMonth:
			return l, t, plain, true
		case byDay:
			return l, t, dayFirst, true
		case byMonth:
			return l, other, monthFirst, true
		}
	}
	return layout{}, time.Time{}, plain, false
}

// zones has the hours east of those abbreviations that change with the season.
var zones = map[string]int{
	"BST": 1, "WEST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// unwind takes a long step back for the start of the next day or year. t is in the
// year 0, which has a leap day; that counts only if the log has shown one.
func (c *calendar) unwind(t time.Time, cycle time.Duration) int64 {
	ns := int64(t.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)))
	if c.leap = c.leap || t.Month() == time.February && t.Day() == 29; !c.leap && t.Month() > time.February && t.Year() == 0 {
		ns -= int64(day)
	}
	ns += c.rounds
	switch {
	case ns < c.previous-int64(cycle)/2:
		if c.leap {
			cycle, c.leap = cycle+day, false
		}
		c.rounds, ns = c.rounds+int64(cycle), ns+int64(cycle)
	case c.rounds > 0 && ns > c.previous+int64(cycle-time.Hour): // a straggler from the last round
		return ns - int64(cycle)
	}
	c.previous = ns
	return ns
}

var (
	weekday   = regexp.MustCompile(`^(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	monotonic = regexp.MustCompile(` m=[-+][\d.]+$`)
)

// tidy takes off brackets, a weekday, Go's monotonic reading and odd spaces.
func tidy(text string) string {
	text = strings.Trim(text, "[] ")
	if len(text) > 0 && text[0] > '9' {
		text = weekday.ReplaceAllString(text, "")
	}
	if strings.Contains(text, " m=") {
		text = monotonic.ReplaceAllString(text, "")
	}
	if strings.Contains(text, "  ") || strings.ContainsAny(text, "\t\u00a0\u202f") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if strings.HasSuffix(text, "m") || strings.HasSuffix(text, "z") {
		text = strings.ToUpper(text)
	}
	return text
}
