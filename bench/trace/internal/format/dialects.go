package format

import (
	"bytes"
	"net/netip"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// readDialect begins a row. It finds the status, the bytes sent and the host wherever
// the program that wrote the line puts them.
func (a *accessLog) readDialect(f *found) {
	first, rest := scan.FirstWord(f.after)
	second, rest := scan.FirstWord(rest)
	if isStatus(first) {
		a.readFromStatus(f, first, second, rest)
		return
	}
	before, last := scan.LastWord(f.before)
	if !f.quoted && !f.versioned && scan.IsNumber(second) && len(rest) > 20 && isIIS(f.before) {
		a.readIIS(f, first)
		return
	}
	a.start(f.method, f.target)
	switch {
	case string(first) == "from" && scan.HasPrefix(rest, " - "):
		// chi: "GET http://host/a HTTP/1.1" from 10.0.0.1:4711 - 200 12B in 1ms
		status, rest := scan.FirstWord(rest[len(" - "):])
		size, _ := scan.FirstWord(rest)
		a.setResult(status, bytes.TrimSuffix(size, []byte("B")))
	case string(last) == "|":
		a.readBetweenBars(f.before)
	case string(first) == "=>" && string(second) == "generated":
		// uWSGI: GET /a => generated 12 bytes in 1 msecs (HTTP/1.1 200)
		size, rest := scan.FirstWord(rest)
		_, rest, _ = bytes.Cut(rest, []byte("("))
		_, rest = scan.FirstWord(rest)
		status, _ := scan.FirstWord(rest)
		a.setResult(bytes.TrimSuffix(status, []byte(")")), size)
	case string(first) == "status:":
		// OpenStack: "GET /a HTTP/1.1" status: 200 len: 12
		label, rest := scan.FirstWord(rest)
		size, _ := scan.FirstWord(rest)
		if string(label) != "len:" {
			size = nil
		}
		a.setResult(second, size)
	case scan.IsNumber(last):
		a.readBefore(before, last)
	default:
		a.readHAProxy(f.before)
	}
}

// readFromStatus begins a row whose request is followed by its status.
func (a *accessLog) readFromStatus(f *found, status, next, rest []byte) {
	switch a.start(f.method, f.target); {
	case len(rest) == 0 || scan.IsNumber(next):
		// Django, Flask and most others: "GET /a HTTP/1.1" 200 12
		if !f.quoted && !f.versioned && len(rest) > 0 {
			next = nil // as likely a time
		}
		a.setResult(status, next)
	case scan.HasPrefix(f.before, "[") && len(f.before) < 40: // only Envoy's time
		a.readAfterFlags(status, next, rest, false)
	default:
		before, _ := scan.LastWord(f.before)
		_, operation := scan.LastWord(before)
		a.readAfterFlags(status, next, rest, scan.HasPrefix(operation, "REST.") || scan.HasPrefix(operation, "WEBSITE."))
	}
}

// readAfterFlags reads what follows a status and a word that is no number.
func (a *accessLog) readAfterFlags(status, flags, rest []byte, isS3 bool) {
	var word []byte
	skip := func(columns int) { word, rest = scan.NthColumn(rest, columns) }
	if skip(1); isS3 {
		// 200 error sent size time time "referrer" "agent" version id signature cipher auth host
		a.setResult(status, word)
		skip(11)
		a.setHost(word)
		return
	}
	// Envoy: 200 flags received sent time time "forwarded" "agent" "id" "host"
	// Istio has three more columns after the flags.
	if !scan.IsNumber(word) {
		skip(3)
	}
	received := word
	if skip(1); !scan.IsNumber(received) || !scan.IsNumber(word) {
		a.setResult(status, flags)
		return
	}
	a.setResult(status, word)
	skip(6)
	a.setHost(word)
}

// readBefore reads a line where a number comes just before the request.
func (a *accessLog) readBefore(before, size []byte) {
	before, word := scan.LastWord(before)
	if _, status, ok := bytes.Cut(word, []byte("/")); ok {
		a.setResult(status, size) // Squid: TCP_MISS/200 sent GET
	} else if scan.IsNumber(word) {
		before, backend := scan.LastWord(before)
		if _, status := scan.LastWord(before); isStatus(backend) || string(backend) == "-" {
			a.setResult(status, size) // ELB and ALB: 200 200 received sent "GET
		}
	}
}

// readHAProxy finds five timers, as in: 10/0/30/69/109 200 sent
func (a *accessLog) readHAProxy(before []byte) {
	for at := 0; ; {
		i := bytes.IndexByte(before[at:], '/')
		if i < 0 {
			return
		}
		word, rest := scan.FirstWord(before[at+i:])
		if at = len(before) - len(rest); bytes.Count(word, []byte("/")) == 4 && scan.IsDigit(word[len(word)-1]) {
			status, rest := scan.FirstWord(rest)
			size, _ := scan.FirstWord(rest)
			a.setResult(status, bytes.TrimPrefix(size, []byte("+")))
			return
		}
	}
}

// readBetweenBars reads the lines of Gin and Fiber: time | 200 | 1ms | 10.0.0.1 | GET
func (a *accessLog) readBetweenBars(before []byte) {
	for cell := range bytes.SplitSeq(before, []byte("|")) {
		if cell = scan.Trim(cell); len(cell) == 3 && isStatus(cell) {
			a.setResult(cell, nil)
			return
		}
	}
	a.readHAProxy(before) // the bar was Docker Compose's
}

// isIIS reports whether a request comes after a date, a time, perhaps the site's
// names, and the server's address.
func isIIS(before []byte) bool {
	if len(before) < len("2026-03-03 09:00:10 ::1 ") || before[4] != '-' || before[10] != ' ' || before[19] != ' ' || bytes.Count(before, []byte(" ")) > 5 {
		return false
	}
	_, address := scan.LastWord(before)
	_, err := netip.ParseAddr(string(address))
	return err == nil
}

// readIIS reads a row of IIS that has lost its #Fields:
// GET /a query 80 user 10.0.0.1 agent referrer 200 0 0 15
func (a *accessLog) readIIS(f *found, query []byte) {
	target := f.target
	if string(query) != "-" {
		a.target = append(append(append(a.target[:0], target...), '?'), query...)
		target = a.target
	}
	a.start(f.method, target)
	var status []byte // the first of the numbers at the end
	for rest, word := scan.LastWord(f.after); scan.IsNumber(word); rest, word = scan.LastWord(rest) {
		status = word
	}
	a.setResult(status, nil)
}
