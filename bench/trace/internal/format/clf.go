package format

import (
	"bytes"
	"regexp"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// clf is the access log of Apache and nginx.
var clf = Format{Name: "clf", extensions: []string{".clf"}, isLine: isCLF, fit: func(s *sample) fitness { return s.fitOfLog("clf") }, read: readCLF}

var clfStart = regexp.MustCompile(`^\S+ .*\[\d+/\pL+/\d{4}:[^\]]+\] "`)

func isCLF(line []byte) bool { return bytes.Contains(line, []byte(`] "`)) && clfStart.Match(line) }

// readCLF reads lines such as
//
//	[vhost] client - user [10/Oct/2026:13:55:36 +0000] "GET /target HTTP/1.1" 200 2326
func readCLF(p *File) error {
	a, err := newAccessLog(p, "time")
	if err != nil {
		return err
	}
	cut := beginsCut(p.firstLines())
	return p.eachLine(func(line []byte) error {
		before, request, after, ok := splitCLF(line)
		if !ok || cut {
			cut = false
			return p.reject(skipNoRequest)
		}
		// A server also logs "-" for a timeout, and whatever a scanner sent it.
		space := bytes.IndexByte(request, ' ')
		method, target := request[:max(space, 0)], withoutVersion(request[space+1:])
		if space < 0 || len(target) == 0 || bytes.IndexByte(method, '\\') >= 0 {
			return p.reject(skipNoTarget)
		}
		a.start(method, target)
		status, after := scan.FirstWord(after)
		size, _ := scan.FirstWord(after)
		a.setResult(status, size)
		a.setHost(virtualHost(before))
		if a.wantsTime {
			a.cells[timeCell], _, _ = bytes.Cut(line[len(before)+1:], []byte("]"))
		}
		return a.addLine(line)
	})
}

// splitCLF returns what is before the time, the request, and what is after that.
func splitCLF(line []byte) (before, request, after []byte, ok bool) {
	quote := bytes.IndexByte(line, '"')
	if quote < 2 || string(line[quote-2:quote]) != "] " {
		if quote = bytes.Index(line, []byte(`] "`)) + 2; quote < 2 {
			return nil, nil, nil, false
		}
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

// beginsCut reports whether the first line has lost its client, as after tail -c.
func beginsCut(lines [][]byte) bool {
	words := func(line []byte) int {
		before, _, _, _ := splitCLF(line)
		return len(scan.AppendWords(nil, before))
	}
	return len(lines) > 1 && words(lines[0]) < 3 && words(lines[1]) >= 3
}

// virtualHost returns the word before "client - user", if it is a host and not a
// prefix from syslog or another client's address.
func virtualHost(before []byte) []byte {
	if bytes.Count(before, []byte(" ")) < 4 {
		return nil
	}
	before, _ = scan.LastWord(before)
	before, _ = scan.LastWord(before)
	before, client := scan.LastWord(before)
	_, host := scan.LastWord(before)
	if len(host) == 0 || string(client) == "-" {
		return nil
	}
	last, colons := host[len(host)-1], bytes.Count(host, []byte(":"))
	if !scan.IsLetter(last) && !scan.IsDigit(last) || colons > 1 && host[0] != '[' || colons == 0 && scan.IsDigit(last) && scan.IsDigit(host[0]) {
		return nil
	}
	return host
}
