package format

import (
	"bytes"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// These are the cells that every access log has. The columns of its lines follow them.
const (
	methodCell = iota
	targetCell
	pathCell
	statusCell
	bytesCell
	hostCell
	timeCell
	accessCells // their number
)

var accessNames = []string{"method", "target", "path", "status", "bytes", "host", "time"}

// accessLog builds the rows of the formats clf, http and w3c.
type accessLog struct {
	*File
	cells [][]byte
	// splitsTarget says that the path or the host is asked for.
	splitsTarget bool
	// asksTime says that the time is asked for in every row.
	asksTime bool
	// joinedTarget is a buffer for a target whose query is in a column of its own.
	joinedTarget []byte
}

// bindFreeForm returns an accessLog for lines whose columns have only numbers.
func bindFreeForm(f *File, hasTime bool) (*accessLog, error) {
	timeField := ""
	if hasTime {
		timeField = "time"
	}
	findColumn := func(field string) int {
		if i := model.IndexOfNumber(field, maxColumns); i >= 0 {
			return accessCells + i
		}
		return -1
	}
	a := &accessLog{File: f}
	return a, a.bindColumns(nil, timeField, findColumn)
}

// bindColumns announces the cells of an access log. columns are the names that the log
// itself has, if any. findColumn returns the cell of a column, or -1.
func (a *accessLog) bindColumns(columns []string, timeField string, findColumn func(field string) int) error {
	err := a.bind(model.Schema{
		Noun:  "field",
		Names: slices.Concat(accessNames, columns),
		Key:   "target",
		Size:  "bytes",
		Time:  timeField,
		HTTP:  model.HTTPFields{Method: "method", Target: "target", Host: "host", Status: "status", Size: "bytes"},
		Open:  true,
		Find: func(field string) int {
			if cell := findColumn(field); cell >= 0 {
				return cell
			}
			return model.IndexOfName(accessNames, field)
		},
		List: func() string { return a.listFields(columns) },
	})
	a.splitsTarget = a.binding.Needs(pathCell) || a.binding.Needs(hostCell)
	a.asksTime = a.binding.Needs(timeCell)
	return err
}

// listFields lists the columns, and those of accessNames that the last row had.
func (a *accessLog) listFields(columns []string) string {
	var names []string
	for cell, name := range accessNames {
		if len(a.cells) == 0 || a.cells[cell] != nil || cell == pathCell && a.cells[targetCell] != nil {
			names = append(names, name)
		}
	}
	if columns == nil {
		return phrase.QuoteAll(names) + ", and the columns of the line by number"
	}
	return model.ListNames(columns) + ", and " + phrase.QuoteAll(names)
}

// needsTimeCell reports whether the current row must have its timeCell.
func (a *accessLog) needsTimeCell() bool {
	return a.asksTime || a.row.Sampled && len(a.binding.Time) > 0
}

// setRequest clears the cells, and sets those that come from the request.
func (a *accessLog) setRequest(method, target []byte) {
	a.cells = append(a.cells[:0], method, target, nil, nil, nil, nil, nil)
	if a.splitsTarget && target != nil {
		a.cells[hostCell], a.cells[pathCell] = splitTarget(target)
	}
}

// splitTarget returns the path of a request's target, and the host if it is a whole URL.
func splitTarget(target []byte) (host, path []byte) {
	path, _, _ = bytes.Cut(target, []byte("?"))
	scheme := scan.SchemeLength(path)
	if scheme == 0 {
		return nil, path
	}
	rest := path[scheme:]
	slash := bytes.IndexByte(rest, '/')
	if slash < 0 {
		return rest, []byte("/")
	}
	return rest[:slash], rest[slash:]
}

// joinTarget returns path?query, which is valid until the next call.
func (a *accessLog) joinTarget(path, query []byte) []byte {
	a.joinedTarget = append(a.joinedTarget[:0], path...)
	a.joinedTarget = append(a.joinedTarget, '?')
	a.joinedTarget = append(a.joinedTarget, query...)
	return a.joinedTarget
}

// setResponse sets the status and the bytes sent, if the words look like those.
func (a *accessLog) setResponse(status, size []byte) {
	if !isStatus(status) {
		return
	}
	a.cells[statusCell] = status
	if scan.IsNumber(size) || string(size) == "-" {
		a.cells[bytesCell] = size
	}
}

func (a *accessLog) setHost(host []byte) {
	if len(host) > 0 && string(host) != "-" {
		a.cells[hostCell] = host
	}
}

// addLine appends as many of the line's columns as are asked for, and ends the row.
func (a *accessLog) addLine(line []byte) error {
	for len(a.cells) < a.binding.Width && len(line) > 0 {
		var column []byte
		column, line = scan.NthColumn(line, 1)
		a.cells = append(a.cells, column)
	}
	return a.addRow(a.cells)
}

// isStatus also accepts 0, which proxies log when the client has gone.
func isStatus(word []byte) bool {
	return len(word) == 3 && scan.IsDigit(word[0]) && scan.IsDigit(word[1]) && scan.IsDigit(word[2]) || string(word) == "0"
}

// withoutVersion removes " HTTP/1.1" or the like from the end of a request.
func withoutVersion(request []byte) []byte {
	if usualEnd := len(request) - len(" HTTP/1.1"); usualEnd >= 0 && scan.HasPrefix(request[usualEnd:], " HTTP/") {
		return request[:usualEnd]
	}
	if end := bytes.LastIndex(request, []byte(" HTTP/")); end >= 0 {
		return request[:end]
	}
	return request
}
