package trace

import (
	"bytes"
	"slices"
)

// The cells that every access log has. The columns of its lines follow them.
const (
	methodCell = iota
	targetCell
	pathCell
	statusCell
	bytesCell
	hostCell
	accessCells
)

var accessNames = []string{"method", "target", "path", "status", "bytes", "host"}

// accessLog makes rows of the lines of an access log.
type accessLog struct {
	*parser
	cells     [][]byte
	wantsPath bool // or the host, for which the target has to be taken apart
}

// mostColumns bounds the number that a column of a free-form line may be given by.
const mostColumns = 1000

func newAccessLog(p *parser) (*accessLog, error) {
	a := &accessLog{parser: p}
	return a, a.bindLog(nil, func(name string) int {
		if i := numbered(name, mostColumns); i >= 0 {
			return accessCells + i
		}
		return -1
	})
}

// bindLog binds the cells of an access log, and those of own, which find looks up.
func (a *accessLog) bindLog(own []string, find func(name string) int) error {
	if a.noKey = skipNoKey; a.requests() == 0 {
		a.trace.KeyColumn = a.opts.KeyColumn
	}
	err := a.bind(schema{
		noun: "field", names: slices.Concat(accessNames, own), key: "target", size: "bytes", open: true,
		find: func(name string) int {
			if i := find(name); i >= 0 {
				return i
			}
			return named(accessNames, name)
		},
		list: func() string {
			var given []string // by the last row
			for i, name := range accessNames {
				if len(a.cells) == 0 || a.cells[i] != nil || i == pathCell && a.cells[targetCell] != nil {
					given = append(given, name)
				}
			}
			if own == nil {
				return quoteAll(given) + ", and the columns of the line by number"
			}
			return listOf(own) + ", and " + quoteAll(given)
		},
	})
	asked := slices.Clone(a.key)
	for _, t := range a.tests {
		asked = append(asked, t.cell)
	}
	a.wantsPath = slices.Contains(asked, pathCell) || slices.Contains(asked, hostCell)
	return err
}

// start begins a row.
func (a *accessLog) start(method, target []byte) {
	a.cells = append(a.cells[:0], method, target, nil, nil, nil, nil)
	if a.wantsPath && target != nil {
		path, _, _ := bytes.Cut(target, []byte("?"))
		if n := schemeLength(path); n > 0 {
			end := n + bytes.IndexByte(path[n:], '/')
			if a.cells[hostCell] = path[n:]; end < n {
				path = []byte("/")
			} else {
				a.cells[hostCell], path = path[n:end], path[end:]
			}
		}
		a.cells[pathCell] = path
	}
}

// setResult takes words that may be the status and the bytes sent.
func (a *accessLog) setResult(status, size []byte) {
	if isStatus(status) {
		if a.cells[statusCell] = status; isNumber(size) || string(size) == "-" {
			a.cells[bytesCell] = size
		}
	}
}

func (a *accessLog) setHost(host []byte) {
	if len(host) > 0 && string(host) != "-" {
		a.cells[hostCell] = host
	}
}

// addLine ends a row.
func (a *accessLog) addLine(line []byte) error {
	for len(a.cells) < a.reach && len(line) > 0 {
		var column []byte
		column, line = nthColumn(line, 1)
		a.cells = append(a.cells, column)
	}
	return a.addRow(a.cells)
}

func isStatus(word []byte) bool {
	return len(word) == 3 && isDigit(word[0]) && isDigit(word[1]) && isDigit(word[2]) || string(word) == "0"
}

// schemeLength returns the length of a start such as "https://", or 0.
func schemeLength(text []byte) int {
	n := 0
	for n < len(text) && n < 20 && (isLetter(text[n]) || n > 0 && (isDigit(text[n]) || text[n] == '_' || text[n] == '+')) {
		n++
	}
	if n > 0 && hasPrefix(text[n:], "://") {
		return n + len("://")
	}
	return 0
}

// withoutVersion cuts " HTTP/1.1" off the end of a request.
func withoutVersion(target []byte) []byte {
	if n := len(target) - len(" HTTP/1.1"); n >= 0 && hasPrefix(target[n:], " HTTP/") {
		return target[:n]
	}
	if end := bytes.LastIndex(target, []byte(" HTTP/")); end >= 0 {
		return target[:end]
	}
	return target
}
