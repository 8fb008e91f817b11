package trace

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
)

// role is why a field that no option speaks of may call for a warning.
type role uint8

const (
	methods    role = iota // other than GET and HEAD
	statuses               // of errors
	places                 // several hosts or databases, whose keys are mixed
	operations             // any
	counts                 // any
)

// roles are by the name of a field. Hosts and databases are watched only in the
// formats that have a key of their own.
var roles = map[string]role{
	"method": methods, "http_method": methods, "request_method": methods,
	"status": statuses, "status_code": statuses,
	"host": places, "db": places,
	"op": operations, "operation": operations, "opcode": operations, "op_type": operations, "cmd": operations, "command": operations, "rw": operations,
	"op_count": counts, "count": counts,
}

// watch collects what a field held that is worth a warning.
type watch struct {
	name, key string // key is the schema's own
	role      role
	cell      int
	rows      int
	seen      samples
}

// watch starts to watch the cells of s, apart from those that are spoken of.
func (p *parser) watch(s schema, spoken []int) {
	p.watches = nil
	for _, name := range s.names {
		r, ok := roles[strings.ToLower(name)]
		if !ok || r == places && s.key == "" || r == operations && s.key != "" {
			continue
		}
		if cell, err := s.cell(name, ""); err == nil && !slices.Contains(spoken, cell) {
			p.startWatch(name, s.key, r, cell)
		}
	}
}

func (p *parser) startWatch(name, key string, r role, cell int) {
	i := slices.IndexFunc(p.watched, func(w *watch) bool { return w.name == name })
	if i < 0 {
		i, p.watched = len(p.watched), append(p.watched, &watch{name: name, key: key, role: r})
	}
	if p.watched[i].cell = cell; !slices.Contains(p.watches, p.watched[i]) {
		p.watches = append(p.watches, p.watched[i])
	}
}

func (w *watch) see(value []byte) {
	switch {
	case len(value) == 0,
		w.role == methods && (string(value) == "GET" || bytes.EqualFold(value, []byte("GET")) || bytes.EqualFold(value, []byte("HEAD"))),
		w.role == statuses && (len(value) != 3 || value[0] != '4' && value[0] != '5' || !isNumber(value)):
		return
	}
	w.rows++
	w.seen.add(value)
}

func (p *parser) warnOfRows() {
	var columns, flags []string
	for _, w := range p.watched {
		share := humanize.Comma(int64(w.rows)) + " of " + some(p.rowsKept, "row")
		switch {
		case w.rows == 0:
		case w.role == methods:
			p.warn("In %s the method is not GET or HEAD but %v, and they count as reads. To leave them out, give --where %s=GET,HEAD.", share, &w.seen, w.name)
		case w.role == statuses:
			p.warn("In %s the status is an error, %v, and they count as values to cache. To leave them out, give --where '%s!=%s', or --where %[3]s=200.",
				share, &w.seen, w.name, strings.Join(w.seen.values, ","))
		case w.role == places && len(w.seen.values) > 1:
			p.warn("There are several %ss, %v, and the same %s in two of them counts as one key. Give --key-column %s+%[3]s, or choose one with --where %[4]s=VALUE.",
				map[string]string{"host": "host", "db": "database"}[w.name], &w.seen, w.key, w.name)
		case w.role == operations:
			columns, flags = append(columns, fmt.Sprintf("%q, with %v", w.name, &w.seen)), append(flags, "keep the reads with --where "+w.name+"=VALUE")
		case w.role == counts:
			columns, flags = append(columns, fmt.Sprintf("%q, with %v", w.name, &w.seen)), append(flags, "count repeats with --count-column "+w.name)
		}
	}
	if len(columns) > 0 {
		p.warn("Every row counts as one read, although there is a column %s. You can %s.", strings.Join(columns, ", and a column "), strings.Join(flags, ", and "))
	}
	if p.unsized > 0 {
		p.warn("In %s of %s the field %q is empty, and the size counts as 0. Leave them out with --where, or give another --size-column.",
			humanize.Comma(int64(p.unsized)), some(p.rowsKept, "row"), p.opts.SizeColumn)
	}
}

// verbs are what a column of operations holds, in a table that does not name it.
var verbs = strings.Fields("get gets set add replace cas append prepend delete del incr decr read write put post head")

// watchVerbs watches a column of a table without a header, if it has several verbs
// and nothing else.
func (p *parser) watchVerbs(rows [][]string, width int) {
	for cell := range width {
		found := map[string]bool{}
		other := slices.ContainsFunc(rows, func(row []string) bool {
			if cell >= len(row) {
				return false
			}
			found[strings.ToLower(row[cell])] = true
			return !slices.Contains(verbs, strings.ToLower(row[cell]))
		})
		if !other && len(found) > 1 && !slices.Contains(p.key, cell) && !slices.ContainsFunc(p.tests, func(t test) bool { return t.cell == cell }) {
			p.startWatch(fmt.Sprint(cell+1), "", operations, cell)
		}
	}
}
