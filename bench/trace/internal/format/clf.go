package format

import (
	"bytes"
	"net/netip"
	"regexp"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// clfFormat is the Common Log Format of Apache and nginx, with or without a virtual host:
//
//	a.test:80 10.0.0.1 - user [10/Oct/2026:13:55:36 +0000] "GET /target HTTP/1.1" 200 2326
var clfFormat = Format{Name: "clf", extensions: []string{".clf"}, isLine: isCLF, fit: fitCLF, read: readCLF}

var clfStart = regexp.MustCompile(`^\S+ .*\[\d+/\pL+/\d{4}:[^\]]+\] "`)

func isCLF(line []byte) bool { return bytes.Contains(line, []byte(`] "`)) && clfStart.Match(line) }

func fitCLF(s *sample) fitness { return s.fitOfLog("clf") }

func readCLF(f *File) error {
	a, err := bindFreeForm(f, true)
	if err != nil {
		return err
	}
	skipsFirst := startsMidLine(f.firstLines())
	return f.eachLine(func(line []byte) error {
		beforeTime, request, response, ok := splitCLF(line)
		if !ok || skipsFirst {
			skipsFirst = false
			return f.reject(model.RejectNotRequest)
		}
		// A server also logs "-" for a timeout, and whatever bytes a scanner sent it.
		space := bytes.IndexByte(request, ' ')
		if space < 0 {
			return f.reject(model.RejectNoTarget)
		}
		method, target := request[:space], withoutVersion(request[space+1:])
		if len(target) == 0 || bytes.IndexByte(method, '\\') >= 0 {
			return f.reject(model.RejectNoTarget)
		}

		a.setRequest(method, target)
		status, rest := scan.FirstWord(response)
		size, _ := scan.FirstWord(rest)
		a.setResponse(status, size)
		a.setHost(virtualHost(beforeTime))
		if a.needsTimeCell() {
			a.cells[timeCell], _, _ = bytes.Cut(line[len(beforeTime)+1:], []byte("]"))
		}
		return a.addLine(line)
	})
}

// splitCLF returns the text before the time, the request, and the text after that.
func splitCLF(line []byte) (beforeTime, request, response []byte, ok bool) {
	// The searches each try the usual place first.
	quote := bytes.IndexByte(line, '"')
	if quote < 2 || string(line[quote-2:quote]) != "] " {
		timeEnd := bytes.Index(line, []byte(`] "`))
		if timeEnd < 0 {
			return nil, nil, nil, false
		}
		quote = timeEnd + len("] ")
	}
	bracket := quote - len("[10/Oct/2026:13:55:36 +0000] ")
	if bracket < 0 || line[bracket] != '[' {
		bracket = bytes.LastIndexByte(line[:quote], '[')
	}
	rest := line[quote+1:]
	end := scan.ClosingQuote(rest)
	if bracket < 0 || end < 0 {
		return nil, nil, nil, false
	}
	return line[:bracket], rest[:end], rest[end+1:], true
}

// startsMidLine reports whether the first line has lost its client, as after tail -c.
func startsMidLine(lines [][]byte) bool {
	hasClient := func(line []byte) bool {
		beforeTime, _, _, _ := splitCLF(line)
		return len(scan.AppendWords(nil, beforeTime)) >= 3
	}
	return len(lines) > 1 && !hasClient(lines[0]) && hasClient(lines[1])
}

// virtualHost returns the word before "client - user", or nil. That word may also be
// syslog's prefix or the address of a forwarded client, and those are not hosts.
func virtualHost(beforeTime []byte) []byte {
	if bytes.Count(beforeTime, []byte(" ")) < 4 {
		return nil
	}
	rest, _ := scan.LastWord(beforeTime) // the user
	rest, _ = scan.LastWord(rest)        // the identity
	rest, client := scan.LastWord(rest)
	_, host := scan.LastWord(rest)
	if len(host) == 0 || string(client) == "-" {
		return nil
	}
	last := host[len(host)-1]
	colons := bytes.Count(host, []byte(":"))
	switch {
	case !scan.IsLetter(last) && !scan.IsDigit(last):
		return nil
	case colons == 0 && scan.IsDigit(host[0]) && scan.IsDigit(last):
		return nil // an IPv4 address without a port is a client
	case colons > 1 && host[0] != '[':
		return ipv6BeforePort(host)
	}
	return host
}

// ipv6BeforePort returns the address in a word such as 2001:db8::1:80, which is how Apache
// writes a server that has no name. It returns nil for any other word. The port is dropped
// because, without brackets, it would read as a part of the address.
func ipv6BeforePort(word []byte) []byte {
	colon := bytes.LastIndexByte(word, ':')
	address := word[:colon]
	port, ok := scan.WholeNumber(word[colon+1:])
	if !ok || port > 65535 {
		return nil
	}
	if _, err := netip.ParseAddr(string(address)); err != nil {
		return nil
	}
	return address
}
