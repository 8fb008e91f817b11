package format

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// logfmt is name=value pairs between spaces, as log/slog's text handler, logrus,
// Heroku's router and memcached's watch write them. Other words are passed over.
//
//	time=2026-03-03T09:00:10.000Z level=INFO msg="cache get" key=/a
var logfmt = Format{Name: "logfmt", extensions: []string{".logfmt"}, fit: logfmtPairs.fit, read: logfmtPairs.read}

var logfmtPairs = pairs{split: splitLogfmt, decode: unquoteGo}

func splitLogfmt(fields []pair, line []byte) []pair {
	for len(line) > 0 {
		n := 0
		for n < len(line) && inName[line[n]] {
			n++
		}
		if n == 0 && line[0] == '"' {
			if n = scan.ClosingQuote(line[1:]) + 2; n == 1 {
				break
			}
		}
		name, rest := line[:n], line[n:]
		isPair := n > 0 && scan.HasPrefix(rest, "=")
		if isPair {
			rest = rest[1:]
		}
		end := bytes.IndexByte(rest, ' ')
		if isPair && scan.HasPrefix(rest, `"`) {
			if end = scan.ClosingQuote(rest[1:]) + 2; end == 1 {
				break // the line is cut
			}
		} else if end < 0 {
			end = len(rest)
		}
		if isPair {
			fields = append(fields, pair{unquoteGo(name), rest[:end]})
		}
		line = rest[min(end+1, len(rest)):]
	}
	return fields
}

// inName says which bytes a name may have without quotes. Those of a URL's query do
// not make one.
var inName = func() (in [256]bool) {
	for b := range in {
		in[b] = b >= 0x80 || scan.IsLetter(byte(b)) || scan.IsDigit(byte(b)) || b == '_' || b == '.' || b == '-' || b == '@' || b == '#'
	}
	return in
}()

// unquoteGo leaves escapes that Go would not write as they are.
func unquoteGo(value []byte) []byte {
	if len(value) < 2 || value[0] != '"' {
		return value
	}
	if bytes.IndexByte(value, '\\') >= 0 && utf8.Valid(value) {
		if text, err := strconv.Unquote(string(value)); err == nil {
			return []byte(text)
		}
	}
	return value[1 : len(value)-1]
}
