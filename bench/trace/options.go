package trace

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
)

// Options control how a trace is read. With the zero Options, the format and the key
// are worked out from the input.
type Options struct {
	// Name is the file's name, for errors and for choosing the format.
	Name string
	// Format is chosen from the name and the content if it is empty. Of the binary
	// formats, only a capture is recognised by its content.
	Format Format
	// Pattern, if not nil, reads any text in place of a Format. Its groups are the
	// fields, and the key is the one named "key", or else the first.
	Pattern *regexp.Regexp
	// KeyColumn is the name of the column or field that holds the key, or its
	// number counting from 1, or several of these with "+" between them. If it is
	// empty, the key is the format's own, or else in the only column, or in the one
	// called "key" in any letter case, or else the path, URI or URL beside a method.
	KeyColumn string
	// CountColumn, if not empty, names the field that says how many requests a row
	// stands for.
	CountColumn string
	// SizeColumn names the field with the size of a row's value in bytes. If it is empty,
	// only a format with sizes of its own gives any.
	SizeColumn string
	// Where, if not nil, keeps only some rows.
	Where *Filter
	// Header says whether a table has a header row. If nil, that is judged
	// from the first rows.
	Header *bool
	// Limit, if above zero, stops reading after that many requests.
	Limit int
	// Memory, if above zero, makes it an error for reading to need more than about
	// that many bytes.
	Memory int64

	// Of the rows that Where keeps, those that meet Writes are writes, and those that
	// meet Deletes are deletes. Either may be nil.
	Writes, Deletes *Filter
	// Times causes the time of each row to be read, which a TTL (time to live) needs.
	// lrulab sets it for --ttl. A trace whose rows state TTLs gets its times anyway.
	Times bool
	// TimeColumn names the field with the time, or several as in "date+time". If it is
	// empty, that is the format's own, or a field called time, ts, timestamp or
	// @timestamp.
	TimeColumn string
	// TimeUnit is the unit of a time that is a number. If it is zero, the number must be
	// a Unix time from 1980 to 2100, in seconds, milliseconds, microseconds or nanoseconds.
	TimeUnit time.Duration
	// TTLColumn names the field with a row's own TTL in seconds. A value of 0, or an
	// empty one, states no TTL.
	TTLColumn string
	// Rate, if above zero, gives the trace that many rows a second in place of any
	// times of its own.
	Rate float64
}

func (o Options) check() error {
	switch {
	case o.Limit < 0:
		return fmt.Errorf("invalid limit %d: must not be negative", o.Limit)
	case o.TimeUnit < 0:
		return fmt.Errorf("invalid time unit %v: must not be negative", o.TimeUnit)
	case o.Rate != 0 && o.TimeColumn != "":
		return errors.New("both --rate and --time-column were given: give one")
	case o.Rate != 0:
		return checkRate(o.Rate)
	}
	return nil
}

func checkRate(rate float64) error {
	if !(rate > 0) || math.IsInf(rate, 0) {
		return fmt.Errorf("invalid --rate %v: must be a number of rows a second, above zero", rate)
	}
	return nil
}

func (o Options) forSelector() choose.Options {
	return choose.Options{
		KeyColumn:   o.KeyColumn,
		CountColumn: o.CountColumn,
		SizeColumn:  o.SizeColumn,
		TTLColumn:   o.TTLColumn,
		Where:       o.Where.list(),
		Writes:      o.Writes.list(),
		Deletes:     o.Deletes.list(),
		Times:       o.Times,
		TimeUnit:    o.TimeUnit,
		Rate:        o.Rate,
	}
}

func (o Options) forFormat(fileName string) format.Options {
	fields := slices.Concat(strings.Split(o.KeyColumn, "+"), o.forSelector().Fields(), strings.Split(o.TimeColumn, "+"))
	return format.Options{
		FileName:   fileName,
		Format:     string(o.Format),
		Pattern:    o.Pattern,
		Header:     o.Header,
		KeyColumn:  o.KeyColumn,
		TimeColumn: o.TimeColumn,
		Limit:      o.Limit,
		Fields:     slices.DeleteFunc(fields, func(field string) bool { return field == "" }),
	}
}

// Filter is a list of conditions that a row must all meet.
type Filter struct{ conditions []choose.Condition }

// ParseFilter parses conditions such as "op=get,gets" and "status!=404". A field is
// given by name or number, and values ignore letter case.
func ParseFilter(conditions ...string) (*Filter, error) {
	f := new(Filter)
	for _, text := range conditions {
		c, err := choose.ParseCondition(text)
		if err != nil {
			return nil, err
		}
		f.conditions = append(f.conditions, c)
	}
	return f, nil
}

// list returns the conditions of a filter that may be nil.
func (f *Filter) list() []choose.Condition {
	if f == nil {
		return nil
	}
	return f.conditions
}
