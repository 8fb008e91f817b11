package trace

import "bytes"

// readDialect finds the status, the bytes sent and the host, wherever the program
// that wrote the line puts them.
func (a *accessLog) readDialect(f found) {
	first, rest := firstWord(f.after)
	second, rest := firstWord(rest)
	before, last := lastWord(f.before)
	switch {
	case string(first) == "=>" && string(second) == "generated":
		// uWSGI: GET /a => generated 12 bytes in 1 msecs (HTTP/1.1 200)
		size, rest := firstWord(rest)
		_, rest, _ = bytes.Cut(rest, []byte("("))
		_, rest = firstWord(rest)
		status, _ := firstWord(rest)
		a.setResult(bytes.TrimSuffix(status, []byte(")")), size)
	case string(first) == "status:":
		// OpenStack: "GET /a HTTP/1.1" status: 200 len: 12
		label, rest := firstWord(rest)
		size, _ := firstWord(rest)
		if string(label) != "len:" {
			size = nil
		}
		a.setResult(second, size)
	case isStatus(first) && (isNumber(second) || len(rest) == 0):
		// Django, Flask and most others: "GET /a HTTP/1.1" 200 12
		if !f.quoted && !f.versioned && len(rest) > 0 {
			second = nil // as likely a time
		}
		a.setResult(first, second)
	case isStatus(first):
		_, operation := lastWord(before)
		a.readAfterFlags(first, second, rest, hasPrefix(operation, "REST.") || hasPrefix(operation, "WEBSITE."))
	case isNumber(last):
		a.readBefore(before, last)
	default:
		a.readHAProxy(f.before)
	}
}

// readAfterFlags reads what follows a status and a word that is no number.
func (a *accessLog) readAfterFlags(status, flags, rest []byte, isS3 bool) {
	var word []byte
	skip := func(columns int) { word, rest = nthColumn(rest, columns) }
	if skip(1); isS3 {
		// 200 error sent size time time "referrer" "agent" version id signature cipher auth host
		a.setResult(status, word)
		skip(11)
		a.setHost(word)
		return
	}
	// Envoy: 200 flags received sent time time "forwarded" "agent" "id" "host"
	// Istio has three more columns after the flags.
	if !isNumber(word) {
		skip(3)
	}
	received := word
	if skip(1); !isNumber(received) || !isNumber(word) {
		a.setResult(status, flags)
		return
	}
	a.setResult(status, word)
	skip(6)
	a.setHost(word)
}

// readBefore reads a line where a number comes just before the request.
func (a *accessLog) readBefore(before, size []byte) {
	before, word := lastWord(before)
	if _, status, ok := bytes.Cut(word, []byte("/")); ok {
		a.setResult(status, size) // Squid: TCP_MISS/200 sent GET
	} else if isNumber(word) {
		before, backend := lastWord(before)
		if _, status := lastWord(before); isStatus(backend) || string(backend) == "-" {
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
		word, rest := firstWord(before[at+i:])
		if at = len(before) - len(rest); bytes.Count(word, []byte("/")) == 4 && isDigit(word[len(word)-1]) {
			status, rest := firstWord(rest)
			size, _ := firstWord(rest)
			a.setResult(status, bytes.TrimPrefix(size, []byte("+")))
			return
		}
	}
}
