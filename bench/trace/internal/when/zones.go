package when

import (
	"fmt"
	"time"

	"github.com/lru/lru/bench/trace/internal/phrase"
)

// hoursEast has the offsets of common abbreviations, which package time does not know.
var hoursEast = map[string]int{
	"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3,
	"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// zones applies the abbreviations of time zones. An unknown one is taken for UTC. That is
// harmless if every row has it, since only differences between times matter.
type zones struct {
	seen    bool
	first   string // the abbreviation of the first time, or "" if it had none
	mixed   bool   // a later time had another
	unknown string // the first that is not in hoursEast
}

// apply corrects a time that was parsed with layout l.
func (z *zones) apply(t time.Time, l layout) time.Time {
	name := ""
	if l.namesZone {
		name, _ = t.Zone()
	}
	if !z.seen {
		z.seen = true
		z.first = name
	}
	z.mixed = z.mixed || name != z.first
	if name == "" {
		return t
	}
	hours, known := hoursEast[name]
	if !known && z.unknown == "" {
		z.unknown = name
	}
	return t.Add(-time.Duration(hours) * time.Hour)
}

func (z *zones) warning() string {
	if z.unknown == "" || !z.mixed {
		return ""
	}
	return fmt.Sprintf("The time zone %s is not known and was taken for UTC, but the rows are not all in that zone, so some times may be hours off. "+
		"Log the times in UTC or with their offset, as in 2026-03-03T09:00:10-03:00.", phrase.Excerpt(z.unknown))
}
