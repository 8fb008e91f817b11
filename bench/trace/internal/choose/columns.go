package choose

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/internal/charset"
)

// binding is the cells that the options ask for in one schema. -1 is none.
type binding struct {
	key, time        []int
	count, size, ttl int
	method, status   int // of an HTTP request, if its size or its key depends on them

	whole       func(cell int) bool // as in format.Schema
	needsMethod bool                // the key is a target only because the row has a method
	timing      bool                // times are read
	watched     bool
}

// request is a field that was asked for, and that no row has had yet.
type request struct {
	name string
	cell int
	err  func() error
}

// binder finds cells in a schema, and keeps the first error.
type binder struct {
	*Selection
	schema format.Schema
	cells  []int
	err    error
}

// ask returns the cell of a name that a flag gave.
func (b *binder) ask(name, flag string) int {
	if name == "" {
		return -1
	}
	schema := b.schema
	i, err := schema.Cell(name, flag)
	switch {
	case err != nil && schema.Open && b.given[name]:
		return math.MaxInt // earlier rows had it
	case err != nil:
		b.err = cmp.Or(b.err, err)
	case schema.Open && !b.given[name]:
		b.awaited = append(b.awaited, &request{name, i, func() error { return schema.ErrNo(name, flag) }})
	}
	b.cells = append(b.cells, i)
	return i
}

// own returns the cell of a name that the format gave.
func (b *binder) own(name string) int {
	if name != "" {
		if i, err := b.schema.Cell(name, ""); err == nil {
			return i
		}
	}
	return -1
}

func (b *binder) askAll(tests []test, flag string) {
	for i := range tests {
		tests[i].cell = b.ask(tests[i].field, flag)
	}
}

// Columns is that of [format.Rows].
func (s *Selection) Columns(schema format.Schema) (format.Binding, error) {
	b, asked := &binder{Selection: s, schema: schema}, s.file.Asked
	s.awaited, s.key, s.whole = nil, nil, schema.Whole
	key := cmp.Or(asked.Key, schema.Key, schema.Only, "key")
	for _, part := range schema.Parts(key) {
		s.key = append(s.key, b.ask(cmp.Or(part, key), format.KeyFlag))
	}
	s.count, s.size, s.ttl = b.ask(s.options.Count, "--count-column"), b.ask(s.options.Size, "--size-column"), b.ask(s.options.TTL, "--ttl-column")
	b.askAll(s.where, "--where")
	spoken := len(b.cells)
	b.askAll(s.writes, "--writes")
	b.askAll(s.deletes, "--deletes")
	sorted := len(b.cells)
	if b.bindTime(); b.err != nil {
		return format.Binding{}, b.err
	}
	b.bindSize(key)
	if s.Kept == 0 {
		s.KeyColumn = s.label(schema)
	}
	s.watched = s.watcher.Columns(View{schema, s.key, b.cells[:spoken], b.cells[spoken:sorted]})
	return format.Binding{Key: s.key, Cells: b.cells, Reach: slices.Max(append(slices.Clone(b.cells), -1)) + 1}, nil
}

func (b *binder) bindSize(key string) {
	web, ownSize := b.schema.Web, b.schema.Size
	if b.needsMethod = b.file.Asked.Key == "" && b.schema.Key == "" && key == web.Target; b.needsMethod {
		ownSize = web.Size
	}
	if b.options.Size == "" {
		b.size = b.own(ownSize)
	}
	b.method, b.status = -1, -1
	if web.Target != "" && (b.needsMethod || b.size >= 0 && b.size == b.own(web.Size)) {
		b.method, b.status = b.own(web.Method), b.own(web.Status)
	}
}

func (s *Selection) label(schema format.Schema) string {
	if schema.Label == nil {
		return s.file.Asked.Key
	}
	var parts []string
	for _, cell := range s.key {
		parts = append(parts, charset.Readable(schema.Label(cell)))
	}
	return strings.Join(parts, "+")
}

// note takes the fields that a row has off the list of those awaited.
func (s *Selection) note(cells [][]byte) {
	s.awaited = slices.DeleteFunc(s.awaited, func(r *request) bool {
		has := format.CellAt(cells, r.cell) != nil
		if has {
			s.given[r.name] = true
		}
		return has
	})
}

// Check returns an error if a field was in no row, or the filter kept none.
func (s *Selection) Check() error {
	if len(s.awaited) > 0 && (s.Rows > 0 || s.keyless) {
		return s.awaited[0].err()
	}
	if s.Rows == 0 || s.Kept > 0 {
		return nil
	}
	message := fmt.Sprintf("the filter keeps none of %s", phrase.Some(s.Rows, "row"))
	for _, t := range s.where {
		if len(t.seen.Values) > 0 {
			message += fmt.Sprintf("; %q leaves out %v", t.text, &t.seen)
		}
	}
	return errors.New(message + " (see --where)")
}
