package format

import (
	"bytes"
	"slices"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// The cells that every access log has. The columns of its lines follow them.
const (
	methodCell = iota
	targetCell
	pathCell
	statusCell
	bytesCell
	hostCell
	timeCell
	accessCells
)

var accessNames = []string{"method", "target", "path", "status", "bytes", "host", "time"}

// accessLog makes rows of the lines of an access log.
type accessLog struct {
	*File
	cells     [][]byte
	wantsPath bool // or the host, for which the target has to be taken apart
	wantsTime bool
	target    []byte // one that was put together
}

// mostColumns bounds the number that a column of a free-form line may be given by.
const mostColumns = 1000

// newAccessLog is for a log of free-form lines. ownTime is "time" if they have one.
func newAccessLog(p *File, ownTime string) (*accessLog, error) {
	a := &accessLog{File: p}
	return a, a.bindLog(nil, ownTime, func(name string) int {
		if i := numbered(name, mostColumns); i >= 0 {
			return accessCells + i
		}
		return -1
	})
}

// bindLog binds the cells of an access log, and those of own, which find looks up.
func (a *accessLog) bindLog(own []string, ownTime string, find func(name string) int) error {
	a.NoKey = SkipNoKey
	err := a.bind(Schema{
		Noun: "field", Names: slices.Concat(accessNames, own), Key: "target", Size: "bytes", Time: ownTime, Open: true,
		Web: Web{Method: "method", Target: "target", Host: "host", Status: "status", Size: "bytes"},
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
				return phrase.QuoteAll(given) + ", and the columns of the line by number"
			}
			return listOf(own) + ", and " + phrase.QuoteAll(given)
		},
	})
	a.wantsPath, a.wantsTime = a.bound.asks(pathCell) || a.bound.asks(hostCell), a.bound.asks(timeCell)
	return err
}

// start begins a row.
func (a *accessLog) start(method, target []byte) {
	a.cells = append(a.cells[:0], method, target, nil, nil, nil, nil, nil)
	if a.wantsPath && target != nil {
		path, _, _ := bytes.Cut(target, []byte("?"))
		if n := scan.SchemeLength(path); n > 0 {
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
		if a.cells[statusCell] = status; scan.IsNumber(size) || string(size) == "-" {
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
	for len(a.cells) < a.bound.Reach && len(line) > 0 {
		var column []byte
		column, line = scan.NthColumn(line, 1)
		a.cells = append(a.cells, column)
	}
	return a.Rows.Row(a.cells)
}

func isStatus(word []byte) bool {
	return len(word) == 3 && scan.IsDigit(word[0]) && scan.IsDigit(word[1]) && scan.IsDigit(word[2]) || string(word) == "0"
}

// withoutVersion cuts " HTTP/1.1" off the end of a request.
func withoutVersion(target []byte) []byte {
	if n := len(target) - len(" HTTP/1.1"); n >= 0 && scan.HasPrefix(target[n:], " HTTP/") {
		return target[:n]
	}
	if end := bytes.LastIndex(target, []byte(" HTTP/")); end >= 0 {
		return target[:end]
	}
	return target
}
