package choose

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

const skipFiltered = "left out by the filter"

// Key is that of [format.Rows].
func (s *Selection) Key(key *format.Key) error {
	e := &s.event
	// Field by field: to copy a struct that was just written stalls the processor.
	e.Kind, e.Text, e.Number, e.Length, e.Size, e.Sized = key.Kind, key.Text, key.Number, key.Length, key.Size, key.Sized
	if e.Op, e.Count, e.Basis, e.Scope, e.TTL = format.Get, 1, Own, 0, 0; key.Kind != format.Mark {
		s.Rows++
		s.Kept++
	}
	if s.timing {
		if err := s.readTime(nil); err != nil {
			return err
		}
	}
	return s.next.Add(e)
}

// Row is that of [format.Rows].
func (s *Selection) Row(cells [][]byte) error { return s.Command(cells, nil) }

// Command is that of [format.Rows].
func (s *Selection) Command(cells [][]byte, act *format.Act) error {
	if len(s.awaited) > 0 {
		s.note(cells)
	}
	key := format.CellAt(cells, s.key[0])
	if len(s.key) > 1 {
		if s.whole != nil && slices.ContainsFunc(s.key, func(cell int) bool { return !s.whole(cell) }) {
			return s.reject(format.SkipNoKey)
		}
		key = s.joinKey(cells)
	}
	if len(s.where) > 0 && !allHold(s.where, cells) {
		s.Rows++
		s.watcher.Skip(skipFiltered, 1)
		return nil
	}
	e := &s.event
	e.Kind, e.Text, e.Op, e.Count, e.Basis, e.Sized, e.Size, e.Scope, e.TTL = format.TextKey, key, format.Get, 1, Own, false, 0, 0, 0
	if act != nil {
		if e.Op, e.Basis, e.Scope, e.TTL = act.Op, Borrowed, act.Scope, act.TTL; act.Sized {
			e.Basis, e.Sized, e.Size = Whole, true, act.Size
		}
	}
	switch {
	case key == nil && e.Op != format.Flush:
		return s.reject(s.file.NoKey)
	case s.needsMethod && format.CellAt(cells, s.method) == nil:
		return s.reject(format.SkipNoKey)
	}
	s.Rows++
	s.Kept++
	if err := s.describe(cells); err != nil {
		return err
	}
	if e.Op != format.Get {
		s.countChange()
	} else if s.watched {
		s.watcher.Read(cells, key)
	}
	return s.next.Add(e)
}

func (s *Selection) reject(reason string) error {
	s.keyless = s.keyless || reason == format.SkipNoKey
	s.watcher.Reject(reason, s.file.Text)
	return nil
}

var errBoth = errors.New("this row meets both --writes and --deletes: make them tell apart")

// describe fills in the rest of the event from the cells that were asked for.
func (s *Selection) describe(cells [][]byte) (err error) {
	e := &s.event
	if len(s.writes)+len(s.deletes) > 0 && e.Op != format.Flush {
		switch write, remove := len(s.writes) > 0 && allHold(s.writes, cells), len(s.deletes) > 0 && allHold(s.deletes, cells); {
		case write && remove:
			return errBoth
		case write:
			e.Op = format.Set
		case remove:
			e.Op = format.Delete
		}
	}
	if s.size >= 0 && e.Op != format.Delete {
		if err := s.readSize(cells); err != nil {
			return err
		}
	}
	if s.count >= 0 {
		var ok bool
		if e.Count, ok = amount(format.CellAt(cells, s.count)); !ok {
			return fmt.Errorf("the count %s is not a whole number (see --count-column)", phrase.Excerpt(format.CellAt(cells, s.count)))
		}
	}
	if s.ttl >= 0 {
		if err := s.readTTL(format.CellAt(cells, s.ttl)); err != nil {
			return err
		}
	}
	if s.timing {
		return s.readTime(cells)
	}
	return nil
}

func (s *Selection) countChange() {
	switch e := &s.event; {
	case e.Op == format.Delete || e.Op == format.Flush:
		s.Deletes += int(min(e.Count, 1<<20))
	case e.Op != format.Renew || e.Basis == Whole:
		s.Writes += int(min(e.Count, 1<<20))
	}
}

// joinKey puts spaces between the parts, and escapes those within them. It returns
// nil if there is no part.
func (s *Selection) joinKey(cells [][]byte) []byte {
	key, found := s.joined[:0], false
	for _, cell := range s.key {
		part := format.CellAt(cells, cell)
		for found = found || part != nil; ; {
			i := bytes.IndexAny(part, ` \`)
			if i < 0 {
				break
			}
			key, part = append(append(key, part[:i]...), '\\', part[i]), part[i+1:]
		}
		key = append(append(key, part...), ' ')
	}
	if s.joined = key; !found {
		return nil
	}
	return key[:len(key)-1]
}

// maxSize is the largest size of a value. It keeps sums of sizes within 64 bits
// wherever they are compared with a limit.
const maxSize = 1 << 40

func (s *Selection) readSize(cells [][]byte) error {
	e, cell, asked := &s.event, format.CellAt(cells, s.size), s.options.Size != ""
	if e.Basis = Own; s.method >= 0 && e.Op == format.Get {
		e.Basis = basisOf(format.CellAt(cells, s.method), format.CellAt(cells, s.status))
	}
	if cell == nil {
		if e.Sized = asked; asked && e.Basis != Borrowed {
			s.Unsized++
		}
		if e.Basis == Whole {
			e.Basis = Own
		}
		return nil
	}
	size, ok := amount(cell)
	switch {
	case ok && size <= maxSize:
	case string(cell) == "-", !asked: // a size that nobody asked for stops nothing
		size = 0
	default:
		return fmt.Errorf("the size %s is not a whole number of bytes from 0 to 1 TiB (see --size-column)", phrase.Excerpt(cell))
	}
	e.Sized, e.Size = true, int64(size)
	return nil
}

// basisOf says what the bytes that were sent for an HTTP request tell of its value.
func basisOf(method, status []byte) Basis {
	isGet := string(method) == "GET" || method == nil || bytes.EqualFold(method, []byte("GET"))
	switch {
	case isGet && (string(status) == "200" || status == nil):
		return Whole
	case string(status) == "304", string(status) == "206", !isGet && bytes.EqualFold(method, []byte("HEAD")):
		return Borrowed
	}
	return Own
}

// amount parses a whole number, which a spreadsheet may have written as 5.0 or
// 5e3. It refuses 5.000, which may mean thousands.
func amount(cell []byte) (uint64, bool) {
	if n, ok := scan.WholeNumber(cell); ok {
		return n, true
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	thousands := len(cell) > 4 && cell[len(cell)-4] == '.' && scan.IsNumber(cell[len(cell)-3:])
	return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) && !thousands
}
