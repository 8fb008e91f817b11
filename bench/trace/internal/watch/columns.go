package watch

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// role is why a field that no option speaks of may call for a warning.
type role uint8

const (
	ignored    role = iota
	methods         // other than GET and HEAD
	statuses        // of errors
	places          // several hosts or databases, whose keys are mixed
	queries         // any, beside a path that is the key
	operations      // any
	changes         // operations that are no read
	counts          // any
)

// roles are by the name of a field.
var roles = map[string]role{
	"method": methods, "http_method": methods, "request_method": methods,
	"status": statuses, "status_code": statuses,
	"op": operations, "operation": operations, "opcode": operations, "op_type": operations, "cmd": operations, "command": operations, "rw": operations,
	"type": changes, "op_count": counts, "count": counts,
}

// changing are the operations that are surely no read. The last two are memcached's.
var changing = strings.Fields("set add replace cas append prepend delete del incr decr write put item_store deleted")

// column collects what a field held that is worth a warning.
type column struct {
	name, key string // key is the name of the key's own field
	role      role
	cell      int
	rows      int
	seen      phrase.Samples
}

// Columns is that of [choose.Watcher].
func (w *Watcher) Columns(v choose.View) bool {
	w.current = nil
	key := v.Schema.Key
	if web := v.Web; key == "" && web.Target != "" {
		if cell, err := v.Cell(web.Target, ""); err == nil && slices.Contains(v.Key, cell) {
			key = web.Target
		}
	}
	for _, name := range v.Names {
		if r := roleOf(name, v.Schema, key); r != ignored {
			if cell, err := v.Cell(name, ""); err == nil {
				w.watch(v, &column{name: name, key: key, role: r, cell: cell})
			}
		}
	}
	for _, cell := range verbCells(v.Sample) {
		w.watch(v, &column{name: fmt.Sprint(cell + 1), role: operations, cell: cell})
	}
	return len(w.current) > 0
}

// roleOf is for a schema whose key is the field of that name, or "" for any other.
func roleOf(name string, s format.Schema, key string) role {
	r := roles[strings.ToLower(name)]
	switch {
	case name == "":
	case name == s.Web.Method:
		return methods
	case name == s.Web.Status:
		return statuses
	case key != "" && (name == s.Web.Host || name == "db" && s.Key != ""):
		return places
	case key != "" && name == s.Web.Query:
		return queries
	case s.Key != "" && (r == operations || r == changes):
		return ignored // the format knows them
	}
	return r
}

func (w *Watcher) watch(v choose.View, c *column) {
	if slices.Contains(v.Spoken, c.cell) {
		return
	}
	if c.role == operations && slices.Contains(v.Sorted, c.cell) {
		c.role = changes
	}
	if i := slices.IndexFunc(w.columns, func(old *column) bool { return old.name == c.name }); i >= 0 {
		w.columns[i].cell, c = c.cell, w.columns[i]
	} else {
		w.columns = append(w.columns, c)
	}
	if !slices.Contains(w.current, c) {
		w.current = append(w.current, c)
	}
}

// verbCells returns the columns of a table without a header that have several verbs
// and nothing else.
func verbCells(rows [][]string) (cells []int) {
	if len(rows) == 0 {
		return nil
	}
	for cell := range rows[len(rows)/2] {
		found := map[string]bool{}
		other := slices.ContainsFunc(rows, func(row []string) bool {
			if cell >= len(row) {
				return false
			}
			found[strings.ToLower(row[cell])] = true
			return !slices.Contains(format.Verbs, strings.ToLower(row[cell]))
		})
		if !other && len(found) > 1 {
			cells = append(cells, cell)
		}
	}
	return cells
}

// Read is that of [choose.Watcher].
func (w *Watcher) Read(cells [][]byte, key []byte) {
	for _, c := range w.current {
		value := format.CellAt(cells, c.cell)
		switch {
		case len(value) == 0,
			c.role == methods && (string(value) == "GET" || bytes.EqualFold(value, []byte("GET")) || bytes.EqualFold(value, []byte("HEAD"))),
			c.role == statuses && (value[0] != '4' && value[0] != '5' || len(value) != 3),
			c.role == places && c.key != "target" && c.key != "key" && scan.SchemeLength(key) > 0,
			c.role == queries && (string(value) == "-" || bytes.IndexByte(key, '?') >= 0),
			c.role == changes && !slices.ContainsFunc(changing, func(verb string) bool { return strings.EqualFold(verb, string(value)) }):
			continue
		}
		c.rows++
		c.seen.Add(value)
	}
}

func (w *Watcher) warnOfColumns(rows int) {
	var columns, flags []string
	for _, c := range w.columns {
		name, rows := flagText(c.name), share(c.rows, rows, "row")
		switch {
		case c.rows == 0:
		case c.role == methods:
			w.warn("In %s the method is not GET or HEAD but %v, and they count as reads. To leave them out, give --where %s=GET,HEAD. "+
				"If they invalidate their key, give --deletes '%[3]s!=GET,HEAD'.", rows, &c.seen, name)
		case c.role == statuses:
			w.warn("In %s the status is an error, %v, and they count as values to cache. To leave them out, give --where '%s!=%s', or --where %[3]s=200.",
				rows, &c.seen, name, flagText(strings.Join(c.seen.Values, ",")))
		case c.role == places && len(c.seen.Values) > 1:
			w.warn("There are several %ss, %v, and the same %s in two of them counts as one key. Give --key-column %s+%[3]s, or choose one with --where %[4]s=VALUE.",
				cmp.Or(map[string]string{"db": "database"}[name], "host"), &c.seen, flagText(c.key), name)
		case c.role == queries:
			w.warn("In %s there is a query, which is not part of the key. If it changes the answer, give --key-column %s+%s.", rows, flagText(c.key), name)
		case c.role == changes:
			w.warn("In %s the column %q is %v, and they count as reads. Name them with --writes or --deletes, as in --writes %s=VALUE.", rows, c.name, &c.seen, name)
		case c.role == operations:
			columns = append(columns, fmt.Sprintf("%q, with %v", c.name, &c.seen))
			flags = append(flags, fmt.Sprintf("name the others with --writes %s=VALUE and --deletes %[1]s=VALUE, or keep only the reads with --where %[1]s=VALUE", name))
		case c.role == counts:
			columns, flags = append(columns, fmt.Sprintf("%q, with %v", c.name, &c.seen)), append(flags, "count repeats with --count-column "+name)
		}
	}
	if len(columns) > 0 {
		w.warn("Every row counts as one read, although there is a column %s. You can %s.", strings.Join(columns, ", and a column "), strings.Join(flags, ", and "))
	}
}

// flagText keeps a user's text harmless where it stands without quotes.
func flagText(text string) string {
	quoted := fmt.Sprintf("%q", text)
	return quoted[1 : len(quoted)-1]
}
