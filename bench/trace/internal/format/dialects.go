package format

import (
	"bytes"
	"net/netip"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// readDialect sets the cells of a request. It finds the status, the bytes sent and the
// host wherever the program that wrote the line puts them.
func (a *accessLog) readDialect(r *request) {
	first, rest := scan.FirstWord(r.after)
	second, rest := scan.FirstWord(rest)
	if isStatus(first) {
		a.setRequest(r.method, r.target)
		a.readFromStatus(r, first, second, rest)
		return
	}
	if !r.quoted && !r.versioned && scan.IsNumber(second) && len(rest) > 20 && isIISPrefix(r.before) {
		a.readIIS(r, first)
		return
	}

	a.setRequest(r.method, r.target)
	earlier, previous := scan.LastWord(r.before)
	switch {
	case string(first) == "from" && scan.HasPrefix(rest, " - "):
		// chi: "GET http://host/a HTTP/1.1" from 10.0.0.1:4711 - 200 12B in 1ms
		status, rest := scan.FirstWord(rest[len(" - "):])
		size, _ := scan.FirstWord(rest)
		a.setResponse(status, bytes.TrimSuffix(size, []byte("B")))
	case string(previous) == "|":
		a.readBetweenBars(r.before)
	case string(first) == "=>" && string(second) == "generated":
		// uWSGI: GET /a => generated 12 bytes in 1 msecs (HTTP/1.1 200)
		size, rest := scan.FirstWord(rest)
		_, rest, _ = bytes.Cut(rest, []byte("("))
		_, rest = scan.FirstWord(rest)
		status, _ := scan.FirstWord(rest)
		a.setResponse(bytes.TrimSuffix(status, []byte(")")), size)
	case string(first) == "status:":
		// OpenStack: "GET /a HTTP/1.1" status: 200 len: 12
		label, rest := scan.FirstWord(rest)
		size, _ := scan.FirstWord(rest)
		if string(label) != "len:" {
			size = nil
		}
		a.setResponse(second, size)
	case scan.IsNumber(previous):
		a.readSizeBeforeRequest(earlier, previous)
	default:
		a.readHAProxy(r.before)
	}
}

// readFromStatus reads a line in which the status follows the request. next is the word
// after the status.
func (a *accessLog) readFromStatus(r *request, status, next, rest []byte) {
	const envoyPrefixLimit = 40 // its only prefix is the time, in brackets
	switch {
	case len(rest) == 0 || scan.IsNumber(next):
		// Django, Flask and most others: "GET /a HTTP/1.1" 200 12
		if !r.quoted && !r.versioned && len(rest) > 0 {
			next = nil // it is as likely to be a duration
		}
		a.setResponse(status, next)
	case (!scan.HasPrefix(r.before, "[") || len(r.before) >= envoyPrefixLimit) && isS3Prefix(r.before):
		a.readS3(status, rest)
	default:
		a.readEnvoy(status, next, rest)
	}
}

// isS3Prefix reports whether the text before a request ends in S3's operation and key.
func isS3Prefix(before []byte) bool {
	before, _ = scan.LastWord(before)
	_, operation := scan.LastWord(before)
	return scan.HasPrefix(operation, "REST.") || scan.HasPrefix(operation, "WEBSITE.")
}

// readS3 reads what follows the status and the error code:
//
//	sent size time time "referrer" "agent" version id signature cipher auth host
func (a *accessLog) readS3(status, rest []byte) {
	sent, rest := scan.NthColumn(rest, 1)
	host, _ := scan.NthColumn(rest, 11)
	a.setResponse(status, sent)
	a.setHost(host)
}

// readEnvoy reads what follows the status and the flags. Istio has three more columns first.
//
//	received sent time time "forwarded" "agent" "id" "host"
func (a *accessLog) readEnvoy(status, flags, rest []byte) {
	received, rest := scan.NthColumn(rest, 1)
	if !scan.IsNumber(received) {
		received, rest = scan.NthColumn(rest, 3)
	}
	sent, rest := scan.NthColumn(rest, 1)
	if !scan.IsNumber(received) || !scan.IsNumber(sent) {
		// It is some other program, and the word after the status may be a size of "-".
		a.setResponse(status, flags)
		return
	}
	host, _ := scan.NthColumn(rest, 6)
	a.setResponse(status, sent)
	a.setHost(host)
}

// readSizeBeforeRequest reads a line in which a number comes just before the request.
func (a *accessLog) readSizeBeforeRequest(beforeSize, size []byte) {
	rest, word := scan.LastWord(beforeSize)
	if _, status, ok := bytes.Cut(word, []byte("/")); ok {
		// Squid: TCP_MISS/200 sent GET
		a.setResponse(status, size)
		return
	}
	if !scan.IsNumber(word) {
		return
	}
	// ELB and ALB: status backendStatus received sent "GET
	rest, backendStatus := scan.LastWord(rest)
	_, status := scan.LastWord(rest)
	if isStatus(backendStatus) || string(backendStatus) == "-" {
		a.setResponse(status, size)
	}
}

// readHAProxy looks for five timers before the request, as in: 10/0/30/69/109 200 sent
func (a *accessLog) readHAProxy(before []byte) {
	for {
		slash := bytes.IndexByte(before, '/')
		if slash < 0 {
			return
		}
		var timers []byte
		timers, before = scan.FirstWord(before[slash:])
		if bytes.Count(timers, []byte("/")) == 4 && scan.IsDigit(timers[len(timers)-1]) {
			status, rest := scan.FirstWord(before)
			size, _ := scan.FirstWord(rest)
			a.setResponse(status, bytes.TrimPrefix(size, []byte("+")))
			return
		}
	}
}

// readBetweenBars reads the lines of Gin and Fiber: time | 200 | 1ms | 10.0.0.1 | GET
func (a *accessLog) readBetweenBars(before []byte) {
	for cell := range bytes.SplitSeq(before, []byte("|")) {
		cell = scan.Trim(cell)
		if len(cell) == 3 && isStatus(cell) {
			a.setResponse(cell, nil)
			return
		}
	}
	a.readHAProxy(before) // the bar was Docker Compose's prefix
}

// isIISPrefix reports whether the text before a request is a date, a time, perhaps the
// site's names, and the server's address.
func isIISPrefix(before []byte) bool {
	if len(before) < len("2026-03-03 09:00:10 ::1 ") || before[4] != '-' || before[10] != ' ' || before[19] != ' ' {
		return false
	}
	if bytes.Count(before, []byte(" ")) > 5 {
		return false
	}
	_, address := scan.LastWord(before)
	_, err := netip.ParseAddr(string(address))
	return err == nil
}

// readIIS reads a row of IIS whose #Fields line has been lost:
//
//	GET /a query 80 user 10.0.0.1 agent referrer 200 0 0 15
func (a *accessLog) readIIS(r *request, query []byte) {
	target := r.target
	if string(query) != "-" {
		target = a.joinTarget(target, query)
	}
	a.setRequest(r.method, target)

	// The status is the first of the numbers at the end.
	var status []byte
	rest, word := scan.LastWord(r.after)
	for scan.IsNumber(word) {
		status = word
		rest, word = scan.LastWord(rest)
	}
	a.setResponse(status, nil)
}
