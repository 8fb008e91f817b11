package choose

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// AddEvent implements [model.RowSink].
func (s *Selector) AddEvent(e *model.Event) error {
	s.tally.Rows++
	s.tally.Kept++
	if !e.Uncounted {
		s.countChange(e)
	}
	if e.Timed {
		s.tally.HasTimes = true
		s.tally.KeepTimes = true
		s.timeline.started = true
		s.timeline.now = e.Time
	}
	return s.sink.Add(e)
}

// resetEvent makes s.event a single read with no size. It sets the fields one by one,
// which is measurably faster than assigning a struct.
func (s *Selector) resetEvent() *model.Event {
	e := &s.event
	e.Op, e.If, e.Flags = model.Get, 0, 0
	e.Count = 1
	e.Size, e.Sized, e.Basis = 0, false, model.OwnSize
	e.TTL = 0
	e.Scope = 0
	return e
}

// AddKey implements [model.RowSink].
func (s *Selector) AddKey(row *model.Row) error {
	if !s.cells.readsTimes {
		s.sampleTime(row)
	}
	e := s.resetEvent()
	e.Kind, e.Text = row.Key.Kind, row.Key.Text
	e.Number, e.Length = row.Key.Number, row.Key.Length
	e.Size, e.Sized = row.Size, row.Sized
	if e.Kind != model.StarKey {
		s.tally.Rows++
		s.tally.Kept++
	}
	if s.cells.readsTimes {
		if err := s.readTime(row); err != nil {
			return err
		}
	}
	return s.sink.Add(e)
}

// AddRow implements [model.RowSink].
func (s *Selector) AddRow(row *model.Row) error {
	if len(s.awaited) > 0 {
		s.noteFields(row)
	}
	if !s.cells.readsTimes {
		s.sampleTime(row)
	}
	key := row.Cell(s.cells.key[0])
	if len(s.cells.key) > 1 {
		if s.lacksPartOfKey(row) {
			return s.reject(model.RejectNoKey, row)
		}
		key = s.joinKey(row)
	}

	e := s.resetEvent()
	e.Kind, e.Text = model.TextKey, key
	if row.Action != nil {
		s.takeAction(row.Action)
		if e.Op.IsServerHint() {
			return s.addHint(row)
		}
	}
	if len(s.where) > 0 && !allHold(s.where, row) {
		s.skipFiltered(row)
		return nil
	}
	if key == nil && e.Op != model.Flush {
		return s.reject(s.whyNoKey(row), row)
	}
	if s.cells.needsMethod && row.Cell(s.cells.method) == nil {
		return s.reject(model.RejectNoKey, row)
	}

	s.tally.Rows++
	s.tally.Kept++
	if s.cells.hasServerKey {
		s.server.rows++
	}
	if s.cells.hasDetails {
		if err := s.readDetails(row); err != nil {
			return err
		}
	}
	if e.Op != model.Get {
		s.countChange(e)
	}
	if s.cells.watched {
		s.observer.WatchRow(row, key, e.Op)
	}
	return s.sink.Add(e)
}

// takeAction copies into the event what the format says that the row does.
func (s *Selector) takeAction(a *model.Action) {
	e := &s.event
	e.Op, e.If, e.Flags = a.Op, a.If, a.Flags
	e.TTL = a.TTL
	e.Scope = a.Scope
	e.Size, e.Sized = a.Size, a.Sized
	e.Basis = model.BorrowedSize
	if a.Sized {
		e.Basis = model.ValueSize
	}
}

// addHint passes on an operation that only helps to interpret a server's log. It is not
// replayed, so it is not counted as a row.
func (s *Selector) addHint(row *model.Row) error {
	if !s.cells.hasServerKey || !allHold(s.where, row) {
		return nil
	}
	hint := s.event
	hint.Command = row.Action.Command
	return s.sink.Add(&hint)
}

func (s *Selector) skipFiltered(row *model.Row) {
	s.tally.Rows++
	s.observer.Skip(model.SkipFiltered, 1)
	if row.Action != nil && !s.server.lostWrite {
		s.noteFilteredWrite(row)
	}
}

// reject leaves a row out. It returns nil, so that reading goes on.
func (s *Selector) reject(reason string, row *model.Row) error {
	if reason == model.RejectNoKey {
		s.lackedKey = true
	}
	s.observer.Reject(reason, row.Text)
	return nil
}

// whyNoKey tells a row whose key is empty from one that does not have the field at all.
func (s *Selector) whyNoKey(row *model.Row) string {
	if !s.cells.open || row.Present != nil && row.Present[s.cells.key[0]] {
		return model.RejectEmptyKey
	}
	return model.RejectNoKey
}

// lacksPartOfKey reports whether a record is without one of the key's fields. In a table
// that cannot happen: an empty cell is an empty part.
func (s *Selector) lacksPartOfKey(row *model.Row) bool {
	if row.Present == nil {
		return false
	}
	for _, cell := range s.cells.key {
		if !row.Present[cell] {
			return true
		}
	}
	return false
}

// joinKey puts spaces between the parts of the key, and escapes the spaces within them.
// It returns nil if the row has none of the parts.
func (s *Selector) joinKey(row *model.Row) []byte {
	key := s.joinedKey[:0]
	found := false
	for _, cell := range s.cells.key {
		part := row.Cell(cell)
		found = found || part != nil
		for {
			i := bytes.IndexAny(part, ` \`)
			if i < 0 {
				break
			}
			key = append(key, part[:i]...)
			key = append(key, '\\', part[i])
			part = part[i+1:]
		}
		key = append(key, part...)
		key = append(key, ' ')
	}
	s.joinedKey = key
	if !found {
		return nil
	}
	return key[:len(key)-1]
}

// readDetails fills in the rest of the event from the cells that the options ask for.
func (s *Selector) readDetails(row *model.Row) error {
	e := &s.event
	if len(s.writes)+len(s.deletes) > 0 && e.Op != model.Flush {
		if err := s.readOp(row); err != nil {
			return err
		}
	}
	if s.cells.size >= 0 && e.Op != model.Delete {
		if err := s.readSize(row); err != nil {
			return err
		}
	}
	if s.cells.count >= 0 {
		cell := row.Cell(s.cells.count)
		count, ok := parseAmount(cell)
		if !ok {
			return fmt.Errorf("the count %s is not a whole number (see --count-column)", phrase.Excerpt(cell))
		}
		e.Count = count
	}
	if s.cells.ttl >= 0 {
		if err := s.readTTL(row.Cell(s.cells.ttl)); err != nil {
			return err
		}
	}
	if s.cells.readsTimes {
		return s.readTime(row)
	}
	return nil
}

var errWriteAndDelete = errors.New("this row meets both --writes and --deletes: change them so that no row meets both")

// readOp applies --writes and --deletes, which overrule what the format says.
func (s *Selector) readOp(row *model.Row) error {
	isWrite := len(s.writes) > 0 && allHold(s.writes, row)
	isDelete := len(s.deletes) > 0 && allHold(s.deletes, row)
	switch {
	case isWrite && isDelete:
		return errWriteAndDelete
	case isWrite:
		s.event.Op, s.event.If = model.Set, 0
	case isDelete:
		s.event.Op, s.event.If = model.Delete, 0
	}
	return nil
}

// countChange counts a write or a delete. A new TTL without a new value is neither. A
// conditional command counts whether or not it took effect.
func (s *Selector) countChange(e *model.Event) {
	// The next stage refuses a larger count, but it must not overflow an int here.
	count := int(min(e.Count, 1<<20))
	isTTLOnly := e.If&model.IfNoTTL != 0 || (e.Op == model.Renew && e.Basis != model.ValueSize)
	switch {
	case e.Op == model.Delete || e.Op == model.Flush:
		s.tally.Deletes += count
	case e.Op != model.Get && !isTTLOnly:
		s.tally.Writes += count
	}
}
