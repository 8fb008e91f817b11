package trace_test

import (
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/lru/lru/bench/trace"
)

// FuzzRead wants an error or a sound trace.
func FuzzRead(f *testing.F) {
	formats := append([]trace.Format{""}, trace.Formats()...)
	for i, tt := range textFiles {
		f.Add(tt.data, uint8(0), tt.opts.KeyColumn)
		f.Add(tt.data, uint8(i), []string{"", "1+2;where 2!=a", ";size 3", "2;count 1", ";pattern", "host+path"}[i%6])
	}
	f.Add(compressors["gzip"]("a\nb\n"), uint8(0), "")
	f.Fuzz(func(t *testing.T, data string, format uint8, column string) {
		const limit = 5000
		opts := options{Format: formats[int(format)%len(formats)], Limit: limit}
		var rest string
		opts.KeyColumn, rest, _ = strings.Cut(column, ";")
		switch kind, value, _ := strings.Cut(rest, " "); kind {
		case "where":
			opts.Where, _ = trace.ParseFilter(value)
		case "size":
			opts.SizeColumn = value
		case "count":
			opts.CountColumn = value
		case "pattern":
			opts.Pattern = regexp.MustCompile(`(?P<op>\w+)? (?P<key>\S*)(?: (\d+))?`)
		}
		tr, err := read(data, opts)
		if err != nil {
			return
		}
		distinct := map[string]bool{}
		for _, key := range tr.Strings() {
			distinct[key] = true
		}
		if tr.Requests() < 1 || tr.Requests() > limit || len(distinct) != tr.Distinct() {
			t.Fatalf("%d requests for %d keys, which are %d as text", tr.Requests(), tr.Distinct(), len(distinct))
		}
		if text := strings.Join(tr.Warnings, ""); tr.Size(tr.Requests()-1) < 0 || strings.ContainsFunc(text, unicode.IsControl) {
			t.Fatalf("a negative size, or a control character in %q", text)
		}
	})
}
