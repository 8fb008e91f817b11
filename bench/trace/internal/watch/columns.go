package watch

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// column collects the values of one field that call for a warning.
type column struct {
	name     string
	keyField string // see roleOf
	role     role
	cell     int

	rows   int
	values phrase.Samples

	// isWrite remembers isSureWrite for the first values, since it is too slow for every row.
	isWrite map[string]bool
}

// WatchColumns implements [model.Observer].
func (w *Watcher) WatchColumns(usage model.Usage) bool {
	w.current = nil
	keyField := usage.Key
	if keyField == "" && slices.Contains(usage.KeyCells, usage.OptionalCell(usage.HTTP.Target)) {
		keyField = usage.HTTP.Target
	}
	for _, name := range usage.Names {
		r := roleOf(name, usage, keyField)
		if r == noRole {
			continue
		}
		if cell := usage.OptionalCell(name); cell >= 0 {
			w.watchColumn(usage, &column{name: name, keyField: keyField, role: r, cell: cell})
		}
	}
	for _, cell := range verbColumns(usage.Sample) {
		w.watchColumn(usage, &column{name: strconv.Itoa(cell + 1), role: operationRole, cell: cell})
	}
	return len(w.current) > 0
}

// watchColumn adds a column to the current ones, unless the user has dealt with it. A
// column that an earlier schema had too keeps its counts.
func (w *Watcher) watchColumn(usage model.Usage, c *column) {
	if slices.Contains(usage.AskedCells, c.cell) {
		return
	}
	if c.role == operationRole && slices.Contains(usage.OpCells, c.cell) {
		// The user has named some operations, so only the ones that they missed matter.
		c.role = writeRole
	}
	earlier := slices.IndexFunc(w.columns, func(old *column) bool { return old.name == c.name })
	if earlier >= 0 {
		w.columns[earlier].cell = c.cell
		c = w.columns[earlier]
	} else {
		w.columns = append(w.columns, c)
	}
	if !slices.Contains(w.current, c) {
		w.current = append(w.current, c)
	}
}

// WatchRow implements [model.Observer].
func (w *Watcher) WatchRow(row *model.Row, key []byte, op model.Op) {
	for _, c := range w.current {
		value := row.Cell(c.cell)
		// A TTL is most often on a write. The other roles are about rows that count as reads.
		if len(value) == 0 || op != model.Get && c.role != ttlRole {
			continue
		}
		// The usual values of an access log are settled without a call.
		isUsual := c.role == methodRole && string(value) == "GET" || c.role == statusRole && value[0] < '4'
		if !isUsual && c.isNotable(value, key) {
			c.rows++
			c.values.Add(value)
		}
	}
}

// isNotable reports whether a value calls for the warning of the column's role.
func (c *column) isNotable(value, key []byte) bool {
	switch c.role {
	case methodRole:
		return !bytes.EqualFold(value, []byte("GET")) && !bytes.EqualFold(value, []byte("HEAD"))
	case statusRole:
		return len(value) == 3 && (value[0] == '4' || value[0] == '5')
	case namespaceRole:
		// A key that is a whole URL has its host already.
		return c.keyField == "target" || c.keyField == "key" || scan.SchemeLength(key) == 0
	case queryRole:
		return string(value) != "-" && bytes.IndexByte(key, '?') < 0
	case writeRole:
		return c.namesWrite(value)
	case ttlRole:
		return scan.IsDigit(value[0]) && string(value) != "0"
	default:
		return true
	}
}

func (c *column) namesWrite(value []byte) bool {
	const maxRemembered = 1000
	isWrite, known := c.isWrite[string(value)]
	if known {
		return isWrite
	}
	isWrite = isSureWrite(string(value))
	if c.isWrite == nil {
		c.isWrite = map[string]bool{}
	}
	if len(c.isWrite) < maxRemembered {
		c.isWrite[string(value)] = isWrite
	}
	return isWrite
}

// warnOfColumns gives the warnings for the watched columns of a trace with that many rows.
func (w *Watcher) warnOfColumns(allRows int) {
	// The columns of operations and of counts share one warning.
	var unused, advice []string
	for _, c := range w.columns {
		if c.rows == 0 {
			continue
		}
		name := escapeForFlag(c.name)
		switch c.role {
		case operationRole:
			unused = append(unused, fmt.Sprintf("%q, with %v", c.name, &c.values))
			advice = append(advice, fmt.Sprintf("name the others with --writes %s=VALUE and --deletes %[1]s=VALUE, "+
				"or keep only the reads with --where %[1]s=VALUE", name))
		case countRole:
			unused = append(unused, fmt.Sprintf("%q, with %v", c.name, &c.values))
			advice = append(advice, "count repeats with --count-column "+name)
		default:
			w.warnOfColumn(c, phrase.Share(c.rows, allRows, "row"))
		}
	}
	if len(unused) > 0 {
		w.warnf("Every row counts as one read, although there is a column %s. You can %s.",
			strings.Join(unused, ", and a column "), strings.Join(advice, ", and "))
	}
}

// warnOfColumn gives the warning for one column. rows says how many rows it concerns.
func (w *Watcher) warnOfColumn(c *column, rows string) {
	name := escapeForFlag(c.name)
	keyField := escapeForFlag(c.keyField)
	switch c.role {
	case methodRole:
		w.warnf("In %s the method is not GET or HEAD but %v, and they count as reads. To leave them out, give --where %s=GET,HEAD. "+
			"If they invalidate their key, give --deletes '%[3]s!=GET,HEAD'.", rows, &c.values, name)
	case statusRole:
		w.warnf("In %s the status is an error, %v, and they count as values to cache. "+
			"To leave them out, give --where '%s!=%s', or --where %[3]s=200.",
			rows, &c.values, name, escapeForFlag(strings.Join(c.values.Values, ",")))
	case namespaceRole:
		noun := "host"
		if name == "db" {
			noun = "database"
		}
		if len(c.values.Values) > 1 {
			w.warnf("There are several %ss, %v, and the same %s in two of them counts as one key. "+
				"Give --key-column %s+%[3]s, or choose one with --where %[4]s=VALUE.", noun, &c.values, keyField, name)
		}
	case queryRole:
		w.warnf("In %s there is a query, which is not part of the key. If it changes the answer, give --key-column %s+%s.",
			rows, keyField, name)
	case writeRole:
		w.warnf("In %s the column %q is %v, and they count as reads. Name them with --writes or --deletes, as in --writes %s=VALUE.",
			rows, c.name, &c.values, name)
	case ttlRole:
		w.warnf("In %s the column %q has a value, such as %s, and it is not used. "+
			"If that is the row's own TTL in seconds, give --ttl-column %s.", rows, c.name, phrase.Excerpt(c.values.Values[0]), name)
	}
}

// escapeForFlag makes a user's text harmless where a message shows it without quotes.
func escapeForFlag(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
