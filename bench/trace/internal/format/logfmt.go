package format

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// logfmtFormat is name=value pairs between spaces, as log/slog's text handler, logrus and
// Heroku's router write them. Other words are ignored. memcached.go reads one dialect.
//
//	time=2026-03-03T09:00:10.000Z level=INFO msg="cache get" key=/a
var logfmtFormat = Format{Name: "logfmt", extensions: []string{".logfmt"}, fit: logfmtSyntax.fit, read: readLogfmt}

var logfmtSyntax = pairSyntax{split: splitLogfmt, unquote: unquoteGo}

func readLogfmt(f *File) error {
	r := newPairReader(f, logfmtSyntax)
	if isMemcached(r.schema.Names, f.firstLines()) {
		return readMemcached(r)
	}
	return r.readAll()
}

// splitLogfmt appends the pairs of a line. It stops at a quote that is not closed, since
// the line was cut there.
func splitLogfmt(pairs []pair, line []byte) []pair {
	for len(line) > 0 {
		nameLength := 0
		for nameLength < len(line) && inLogfmtName[line[nameLength]] {
			nameLength++
		}
		if nameLength == 0 && line[0] == '"' {
			nameLength = quotedLength(line)
			if nameLength < 0 {
				break
			}
		}
		name, rest := line[:nameLength], line[nameLength:]
		hasValue := nameLength > 0 && scan.HasPrefix(rest, "=")
		if hasValue {
			rest = rest[1:]
		}

		var end int
		switch {
		case !hasValue:
			end = nonPairLength(rest)
		case scan.HasPrefix(rest, `"`):
			end = quotedLength(rest)
		default:
			end = wordLength(rest)
		}
		if end < 0 {
			break
		}
		if hasValue {
			pairs = append(pairs, pair{name: unquoteGo(name), value: rest[:end]})
		}
		line = rest[min(end+1, len(rest)):]
	}
	return pairs
}

// inLogfmtName says which bytes an unquoted name may have. That is nearly any, but a word
// with a "?" or an "&" is a URL, whose parameters are not fields.
var inLogfmtName = func() (allowed [256]bool) {
	for b := range allowed {
		allowed[b] = b > ' ' && b != 0x7f && !strings.ContainsRune(`="?&`, rune(b))
	}
	return allowed
}()

// quotedLength returns the length of the quoted string that text begins with, or -1 if it
// is not closed.
func quotedLength(text []byte) int {
	end := scan.ClosingQuote(text[1:])
	if end < 0 {
		return -1
	}
	return end + len(`""`)
}

// wordLength returns the number of bytes before the first space.
func wordLength(text []byte) int {
	if space := bytes.IndexByte(text, ' '); space >= 0 {
		return space
	}
	return len(text)
}

// nonPairLength returns the length of a word that is not a pair. If the word has a quoted
// value all the same, that belongs to it, so that no pair is found inside the quotes.
func nonPairLength(text []byte) int {
	length := wordLength(text)
	equals := bytes.Index(text[:length], []byte(`="`))
	if equals < 0 {
		return length
	}
	if quoted := quotedLength(text[equals+1:]); quoted >= 0 {
		return max(length, equals+1+quoted)
	}
	return length
}

// unquoteGo removes the quotes around a value, if it has any. It decodes the escapes if
// they are valid in Go, and otherwise leaves them as they are.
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
