package choose

import (
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// serverLog tracks whether the events still show every write that a server saw. The
// user's options can hide some, and then a miss has to be taken to store its key.
type serverLog struct {
	// rows counts the kept rows that come from a server's log, under the server's key.
	rows int
	// filtersCommands says that the filter may keep some commands on a key and drop others.
	filtersCommands bool
	// lostWrite says that it has dropped a write in that way.
	lostWrite bool
}

// bindServer finds the cells that identify an entry, if the schema is a server's log.
func (s *Selector) bindServer(schema model.Schema) {
	c := &s.cells
	for _, field := range schema.ServerKey {
		c.serverKey = append(c.serverKey, schema.OptionalCell(field))
	}
	if len(c.serverKey) == 0 {
		return
	}
	isOtherCell := func(cell int) bool { return !slices.Contains(c.serverKey, cell) }
	c.hasServerKey = slices.Contains(c.key, c.serverKey[0]) && !slices.ContainsFunc(c.key, isOtherCell)
	for _, m := range s.where {
		if isOtherCell(m.cell) {
			s.server.filtersCommands = true
		}
	}
}

// noteFilteredWrite is told of a command that the filter leaves out. Nothing is lost if
// the filter leaves out all commands on that key, as --where db=0 may.
func (s *Selector) noteFilteredWrite(row *model.Row) {
	op := row.Action.Op
	if op != model.Set && op != model.Update && op != model.Renew {
		return
	}
	for i := range s.where {
		m := &s.where[i]
		if slices.Contains(s.cells.serverKey, m.cell) && !m.holds(row.Cell(m.cell)) {
			return
		}
	}
	s.server.lostWrite = true
}

// showsWrites computes [model.Tally.ShowsWrites]. With a rate in place of the log's own
// times, keys would not expire when they really did.
func (s *Selector) showsWrites() bool {
	onlyReads := s.server.filtersCommands && s.tally.Writes == 0
	return s.server.rows == s.tally.Kept && s.tally.Kept > 0 && !s.server.lostWrite && !onlyReads && s.options.Rate == 0
}
