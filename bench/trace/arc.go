package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

var arcRows = regexp.MustCompile(`^\s*(\d+ +\d+ +\d+ +\d+[ \t\r]*(\n\s*|$))+$`)

func looksARC(sample []byte) bool { return arcRows.Match(sample) }

// run is one row: requests for the keys from start up to but not including end.
type run struct{ start, end uint64 }

// parseARC holds rows back and checks them against the limits in batches, since
// a few bytes of them can stand for more keys than fit in memory.
func parseARC(p *parser) error {
	const batch = 1 << 14
	var runs []run
	before, total, rows := p.requests(), p.requests(), 0
	defer func() {
		if p.guessed {
			p.warn("The format arc was a guess from the content, and makes %s into %s: it takes the second number for a count of keys from the first. "+
				"If that is right, give --format arc. If these are plain columns, give --key-column with the number of the key.", some(rows, "row"), some(total-before, "request"))
		}
	}()
	expand := func() error {
		if err := p.checkRoom(total, int(min(distinctKeys(runs), MaxDistinct+1))); err != nil {
			return err
		}
		for _, r := range runs {
			for key := r.start; key < r.end; key++ {
				if err := p.addNumber(key, false); err != nil {
					return err
				}
			}
		}
		runs = runs[:0]
		return nil
	}
	err := p.eachLine(func(line []byte) error {
		r, err := parseRun(line, uint64(p.limit-total))
		if err != nil {
			return err
		}
		if rows++; r.start == r.end {
			p.skip(skipNoCount, 1)
		}
		if total += int(r.end - r.start); total > MaxRequests {
			return errRequests
		}
		if runs = append(runs, r); len(runs) == batch || total == p.limit {
			return expand()
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := expand(); err != nil {
		return atLine(p.line, err)
	}
	return nil
}

// parseRun takes at most room requests from a row.
func parseRun(line []byte, room uint64) (run, error) {
	fields := bytes.Fields(line)
	if len(fields) != 4 {
		return run{}, fmt.Errorf(`not an ARC row, which is "start count ignored ignored": %s`, excerpt(line))
	}
	start, err := strconv.ParseUint(string(fields[0]), 10, 64)
	if err != nil {
		return run{}, fmt.Errorf("the start %s is not a whole number that fits 64 bits", excerpt(fields[0]))
	}
	count, err := strconv.ParseUint(string(fields[1]), 10, 64)
	if err != nil {
		return run{}, fmt.Errorf("the count %s is not a whole number from 0 to %d", excerpt(fields[1]), MaxRowRequests)
	}
	if min(count, room) > MaxRowRequests {
		return run{}, errRowCount(count)
	}
	if count = min(count, room); start > math.MaxUint64-count {
		return run{}, fmt.Errorf("%d keys from %d do not fit 64 bits", count, start)
	}
	return run{start, start + count}, nil
}

func distinctKeys(runs []run) (n uint64) {
	var covered uint64
	for _, r := range slices.SortedFunc(slices.Values(runs), func(a, b run) int { return cmp.Compare(a.start, b.start) }) {
		if r.end > covered {
			n, covered = n+r.end-max(r.start, covered), r.end
		}
	}
	return n
}
