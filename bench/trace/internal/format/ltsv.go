package format

import (
	"bytes"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// ltsv is Labeled Tab-separated Values: name:value between tabs, with no escapes.
var ltsv = Format{Name: "ltsv", extensions: []string{".ltsv"}, fit: ltsvPairs.fit, read: ltsvPairs.read}

var ltsvPairs = pairs{split: splitLTSV, adjust: func(s *Schema) {
	if s.Web.Host == "host" { // by LTSV's convention, that is the client
		s.Web.Host = ""
	}
}}

func splitLTSV(fields []pair, line []byte) []pair {
	for len(line) > 0 {
		field := line
		if end := bytes.IndexByte(line, '\t'); end >= 0 {
			field, line = line[:end], line[end+1:]
		} else {
			line = nil
		}
		n := 0
		for n < len(field) && inName[field[n]] {
			n++
		}
		if n > 0 && n < len(field) && field[n] == ':' {
			fields = append(fields, pair{field[:n], scan.Trim(field[n+1:])})
		}
	}
	return fields
}
