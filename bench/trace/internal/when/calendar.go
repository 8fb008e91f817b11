package when

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// calendar parses dates and times of day.
type calendar struct {
	// recent has the layouts that have matched, the newest first.
	recent []layout
	// order is set once a date has shown it.
	order dateOrder
	zones zones

	// These place a time that has no year or no date. previous is the last such time,
	// and elapsedCycles the length of the years or days that have ended.
	previous, elapsedCycles int64
	sawLeapDay              bool
}

// dateOrder says which of the first two numbers in a date such as 03/04/2026 is the day.
type dateOrder uint8

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

// layout is a layout of package time, with what it implies.
type layout struct {
	text string
	// swappable says that text begins with the day and the month, and that a log may have
	// them the other way around.
	swappable bool
	// cycle is the time after which the same text comes again, or 0 for a full date.
	cycle time.Duration
	// namesZone says that the zone is given only by an abbreviation.
	namesZone bool
}

const (
	compactLayout = "20060102150405"
	day           = 24 * time.Hour
	year          = 365 * day
)

var (
	dateLayouts = []layout{
		{text: "2006-1-2"}, {text: "2006/1/2"}, {text: "2006.1.2"}, {text: "2.1.2006"}, {text: "2.1.06"},
		{text: "2/Jan/2006"}, {text: "2-Jan-2006"}, {text: "2-Jan-06"}, {text: "2 Jan 2006"}, {text: "2 January 2006"},
		{text: "Jan 2, 2006"}, {text: "January 2, 2006"}, {text: "Jan 2 2006"},
		{text: "2/1/2006", swappable: true}, {text: "2/1/06", swappable: true}, {text: "2-1-2006", swappable: true},
		{text: "Jan 2", cycle: year},
	}
	dateSeparators = []string{"T", " ", ":", " - ", ", "}
	clockLayouts   = []string{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM", "3:04:05PM", "3:04PM"}
	zoneLayouts    = []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " MST", " Z0700 MST"}
)

// allLayouts returns every combination of those. They are for text that has been normalised.
var allLayouts = sync.OnceValue(func() []layout {
	var all []layout
	for _, zone := range zoneLayouts {
		add := func(l layout) {
			l.namesZone = zone == " MST"
			all = append(all, l)
		}
		add(layout{text: "Jan 2 15:04:05" + zone + " 2006"})
		add(layout{text: "20060102T150405" + zone})
		for _, clock := range clockLayouts {
			add(layout{text: clock + zone, cycle: day})
			for _, date := range dateLayouts {
				for _, separator := range dateSeparators {
					add(layout{text: date.text + separator + clock + zone, swappable: date.swappable, cycle: date.cycle})
				}
			}
		}
	}
	for _, date := range dateLayouts {
		if date.cycle == 0 {
			all = append(all, date)
		}
	}
	return append(all, layout{text: compactLayout})
})

// These errors complete a sentence that begins with the time.
var (
	errUnknownLayout = errors.New("cannot be read: write it as in 2026-03-03T09:00:10Z, name another field with --time-column, or give --rate")
	errAmbiguous     = errors.New("could be day-first or month-first: write it as in 2026-03-04 09:00:10, or name another field with --time-column")
	errYear          = errors.New("is not from 1970 to 2250 (see --time-column)")
)

// match is a time, and the layout that it was parsed with.
type match struct {
	time   time.Time
	layout layout
	// order is set if the layout is swappable, and only one order gives a valid date.
	order dateOrder
}

// parse returns a date or a time of day in nanoseconds.
func (c *calendar) parse(text string) (int64, error) {
	text = normalise(text)
	m, ok := c.firstMatch(text, c.recent)
	if !ok {
		m, ok = c.firstMatch(text, allLayouts())
		if !ok {
			return 0, errUnknownLayout
		}
		c.recent = slices.Insert(c.recent, 0, m.layout)
	}
	if m.layout.swappable && c.order == unknownOrder {
		c.order = m.order
		if m.order == unknownOrder && m.time.Day() != int(m.time.Month()) {
			return 0, errAmbiguous
		}
	}
	t := c.zones.apply(m.time, m.layout)
	if m.layout.cycle != 0 {
		return c.placeInCycle(t, m.layout.cycle), nil
	}
	if y := t.Year(); y < 1970 || y > 2250 {
		return 0, errYear
	}
	return t.UnixNano(), nil
}

// firstMatch parses text with the first of the layouts that fits.
func (c *calendar) firstMatch(text string, layouts []layout) (match, bool) {
	for _, l := range layouts {
		t, err := time.ParseInLocation(l.text, text, time.UTC)
		if !l.swappable {
			if err == nil {
				return match{time: t, layout: l}, true
			}
			continue
		}
		swappedLayout := "1" + l.text[1:2] + "2" + l.text[3:]
		swapped, swappedErr := time.ParseInLocation(swappedLayout, text, time.UTC)
		fitsDayFirst := err == nil && c.order != monthFirst
		fitsMonthFirst := swappedErr == nil && c.order != dayFirst
		switch {
		case fitsDayFirst && fitsMonthFirst:
			return match{time: t, layout: l}, true
		case fitsDayFirst:
			return match{time: t, layout: l, order: dayFirst}, true
		case fitsMonthFirst:
			return match{time: swapped, layout: l, order: monthFirst}, true
		}
	}
	return match{}, false
}

// placeInCycle returns the nanoseconds of a time that has no year or no date. It takes a
// long step back for the start of the next year or day.
func (c *calendar) placeInCycle(t time.Time, cycle time.Duration) int64 {
	// t is in the year 0, which has a leap day. That counts only if the log has shown one.
	nanos := int64(t.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)))
	if t.Month() == time.February && t.Day() == 29 {
		c.sawLeapDay = true
	}
	if !c.sawLeapDay && t.Month() > time.February && t.Year() == 0 {
		nanos -= int64(day)
	}

	nanos += c.elapsedCycles
	switch {
	case nanos < c.previous-int64(cycle)/2:
		if c.sawLeapDay {
			cycle += day
			c.sawLeapDay = false
		}
		c.elapsedCycles += int64(cycle)
		nanos += int64(cycle)
	case c.elapsedCycles > 0 && nanos > c.previous+int64(cycle-time.Hour):
		return nanos - int64(cycle) // a late row from the previous cycle
	}
	c.previous = nanos
	return nanos
}

var (
	weekdayPrefix   = regexp.MustCompile(`^(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	monotonicSuffix = regexp.MustCompile(` m=[-+][\d.]+$`)
)

// normalise removes brackets, a weekday, Go's monotonic clock reading and unusual spaces,
// and puts "am", "pm" and "z" in upper case.
func normalise(text string) string {
	text = strings.Trim(text, "[] ")
	if len(text) > 0 && text[0] > '9' {
		text = weekdayPrefix.ReplaceAllString(text, "")
	}
	if strings.Contains(text, " m=") {
		text = monotonicSuffix.ReplaceAllString(text, "")
	}
	if strings.Contains(text, "  ") || strings.ContainsAny(text, "\t\u00a0\u202f") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if strings.HasSuffix(text, "m") || strings.HasSuffix(text, "z") {
		text = strings.ToUpper(text)
	}
	return text
}
