package choose

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/internal/charset"
)

// boundCells says where the rows of one schema have what the options ask for. A cell of
// -1 is not used.
type boundCells struct {
	key, time        []int
	count, size, ttl int
	// method and status are those of an HTTP request, if its key or size depends on them.
	method, status int
	// serverKey has the cells of [model.Schema.ServerKey].
	serverKey []int

	open         bool // see [model.Schema.Open]
	needsMethod  bool // the key is a request's target, so a row without a method has none
	hasServerKey bool // the key is the one that the server uses
	readsTimes   bool // the time of every row is read
	hasDetails   bool // readDetails has something to do
	watched      bool // the observer wants to see the rows
}

// awaitedField is a field of an open schema that no row has had yet.
type awaitedField struct {
	name string
	cell int
	err  func() error // the error to give if no row ever has it
}

// binder looks fields up in a schema. It keeps the first error, and the cells that it found.
type binder struct {
	selector *Selector
	schema   model.Schema
	cells    []int
	err      error
}

// require returns the cell of a field that a flag names, or -1 if field is empty.
func (b *binder) require(field, flag string) int {
	if field == "" {
		return -1
	}
	s, schema := b.selector, b.schema
	cell, err := schema.Cell(field, flag)
	switch {
	case err != nil && schema.Open && s.seenFields[field]:
		// Earlier rows had the field, so the name is right. These rows lack it.
		return math.MaxInt
	case err != nil:
		b.err = cmp.Or(b.err, err)
	case schema.Open && !s.seenFields[field]:
		missing := func() error { return schema.NoFieldError(field, flag) }
		s.awaited = append(s.awaited, awaitedField{name: field, cell: cell, err: missing})
	}
	b.cells = append(b.cells, cell)
	return cell
}

// requireList is require for a list such as "host+path".
func (b *binder) requireList(list, flag string) []int {
	var cells []int
	for _, field := range b.schema.SplitFields(list) {
		// An empty part is a mistake, which looking up the whole list reports.
		cells = append(cells, b.require(cmp.Or(field, list), flag))
	}
	return cells
}

// requireMatchers finds the cell of each condition.
func (b *binder) requireMatchers(matchers []matcher, flag string) {
	for i := range matchers {
		matchers[i].cell = b.require(matchers[i].field, flag)
	}
}

// Bind implements [model.RowSink].
func (s *Selector) Bind(schema model.Schema) (model.Binding, error) {
	s.awaited = nil
	s.cells = boundCells{open: schema.Open}
	b := &binder{selector: s, schema: schema}

	keyField := cmp.Or(s.options.KeyColumn, schema.Key, schema.FallbackKey, "key")
	s.cells.key = b.requireList(keyField, model.KeyFlag)
	s.cells.count = b.require(s.options.CountColumn, "--count-column")
	s.cells.size = b.require(s.options.SizeColumn, "--size-column")
	s.cells.ttl = b.require(s.options.TTLColumn, "--ttl-column")
	b.requireMatchers(s.where, "--where")
	askedCells := b.cells

	b.requireMatchers(s.writes, "--writes")
	b.requireMatchers(s.deletes, "--deletes")
	opCells := b.cells[len(askedCells):]

	s.bindTime(b)
	if b.err != nil {
		return model.Binding{}, b.err
	}
	s.bindSize(schema, keyField)
	s.bindServer(schema)
	s.cells.hasDetails = len(opCells) > 0 || max(s.cells.size, s.cells.count, s.cells.ttl) >= 0 || s.cells.readsTimes
	if s.tally.Kept == 0 {
		s.tally.KeyColumn = s.keyLabel(schema)
	}
	s.cells.watched = s.observer.WatchColumns(model.Usage{
		Schema:     schema,
		KeyCells:   s.cells.key,
		AskedCells: askedCells,
		OpCells:    opCells,
		NeedsTTL:   s.options.Times && s.options.TTLColumn == "" && !schema.StatesTTLs,
	})
	return model.Binding{
		Key:       s.cells.key,
		Cells:     b.cells,
		Width:     1 + slices.Max(append([]int{-1}, b.cells...)),
		Time:      s.cells.time,
		NeedsTime: s.cells.readsTimes,
	}, nil
}

// bindTime finds the cells of the time. The format's own count as asked for only if the
// time of every row will be read.
func (s *Selector) bindTime(b *binder) {
	schema := b.schema
	s.tally.HasTimes = s.tally.HasTimes || s.timeColumn != "" || schema.Time != ""
	s.cells.readsTimes = s.wantsTimes() || schema.StatesTTLs

	s.timeline.parser.Unit = s.options.TimeUnit
	if s.timeColumn == "" || s.timeColumn == schema.Time {
		s.timeline.parser.Unit = cmp.Or(s.options.TimeUnit, schema.TimeUnit)
	}

	switch {
	case s.timeColumn != "":
		s.cells.time = b.requireList(s.timeColumn, "--time-column")
	case s.options.Rate == 0 && schema.Time != "":
		for _, field := range schema.SplitFields(schema.Time) {
			s.cells.time = append(s.cells.time, schema.OptionalCell(field))
		}
		if s.cells.readsTimes {
			b.cells = append(b.cells, s.cells.time...)
		}
	}
}

// bindSize falls back on the format's own size. For HTTP requests it also finds the
// method and the status, which say whether the bytes sent were the whole value.
func (s *Selector) bindSize(schema model.Schema, keyField string) {
	c, http := &s.cells, schema.HTTP
	c.needsMethod = s.options.KeyColumn == "" && schema.Key == "" && keyField == http.Target
	if s.options.SizeColumn == "" {
		ownSize := schema.Size
		if c.needsMethod {
			ownSize = http.Size
		}
		c.size = schema.OptionalCell(ownSize)
	}
	c.method, c.status = -1, -1
	if http.Target != "" && (c.needsMethod || c.size >= 0 && c.size == schema.OptionalCell(http.Size)) {
		c.method = schema.OptionalCell(http.Method)
		c.status = schema.OptionalCell(http.Status)
	}
}

// keyLabel returns what the report calls the key.
func (s *Selector) keyLabel(schema model.Schema) string {
	if schema.Label == nil {
		return s.options.KeyColumn
	}
	var parts []string
	for _, cell := range s.cells.key {
		parts = append(parts, charset.Readable(schema.Label(cell)))
	}
	return strings.Join(parts, "+")
}

// noteFields takes the fields that a row has off the list of those that are awaited.
func (s *Selector) noteFields(row *model.Row) {
	s.awaited = slices.DeleteFunc(s.awaited, func(field awaitedField) bool {
		if row.Cell(field.cell) == nil {
			return false
		}
		s.seenFields[field.name] = true
		return true
	})
}
