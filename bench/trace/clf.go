package trace

import (
	"bytes"
	"fmt"
	"regexp"
)

var clfStart = regexp.MustCompile(`^\S+ .*\[\d+/\pL+/\d{4}:[^\]]+\] "`)

func looksCLF(sample []byte) bool { return clfStart.Match(firstLine(sample)) }

// parseCLF reads lines such as
//
//	host - user [10/Oct/2026:13:55:36 +0000] "GET /target HTTP/1.1" 200 2326
func parseCLF(p *parser) error {
	return p.eachLine(func(line []byte) error {
		request, ok := quotedRequest(line)
		if !ok {
			return fmt.Errorf(`not a line of an access log, which has [time] "request": %s`, excerpt(line))
		}
		// A server also logs "-" for a timeout, and whatever a scanner sent it.
		method, target, _ := bytes.Cut(request, []byte(" "))
		if end := bytes.LastIndex(target, []byte(" HTTP/")); end >= 0 {
			target = target[:end]
		}
		if len(target) == 0 || bytes.IndexByte(method, '\\') >= 0 {
			p.skip(skipNoTarget, 1)
			return nil
		}
		return p.addText(target)
	})
}

func quotedRequest(line []byte) (request []byte, ok bool) {
	_, rest, _ := bytes.Cut(line, []byte(`] "`))
	for i := 0; i < len(rest); i++ {
		switch rest[i] {
		case '\\':
			i++
		case '"':
			return rest[:i], true
		}
	}
	return nil, false
}
