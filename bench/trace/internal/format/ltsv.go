package format

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// ltsvFormat is Labeled Tab-separated Values: name:value between tabs, with no escapes.
var ltsvFormat = Format{Name: "ltsv", extensions: []string{".ltsv"}, fit: ltsvSyntax.fit, read: readLTSV}

var ltsvSyntax = pairSyntax{split: splitLTSV}

func readLTSV(f *File) error {
	r := newPairReader(f, ltsvSyntax)
	if r.schema.HTTP.Host == "host" {
		r.schema.HTTP.Host = "" // by LTSV's convention, that is the client
	}
	return r.readAll()
}

func splitLTSV(pairs []pair, line []byte) []pair {
	for len(line) > 0 {
		field := line
		line = nil
		if tab := bytes.IndexByte(field, '\t'); tab >= 0 {
			field, line = field[:tab], field[tab+1:]
		}
		n := 0
		for n < len(field) && inLTSVName[field[n]] {
			n++
		}
		if n > 0 && n < len(field) && field[n] == ':' {
			pairs = append(pairs, pair{name: field[:n], value: scan.Trim(field[n+1:])})
		}
	}
	return pairs
}

// inLTSVName says which bytes a name may have.
var inLTSVName = func() (allowed [256]bool) {
	for b := range allowed {
		allowed[b] = b >= utf8.RuneSelf || scan.IsLetter(byte(b)) || scan.IsDigit(byte(b)) || strings.ContainsRune("_.-@#", rune(b))
	}
	return allowed
}()
