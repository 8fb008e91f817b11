package trace_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/lru/lru/bench/trace"
)

// FuzzRead checks that any input gives either an error or a consistent trace.
func FuzzRead(f *testing.F) {
	formats := append([]trace.Format{""}, trace.Formats()...)
	addSeeds(f)
	f.Fuzz(func(t *testing.T, data string, format uint8, column string) {
		const limit = 5000
		opts := options{Format: formats[int(format)%len(formats)], Limit: limit}
		opts.KeyColumn, column, _ = strings.Cut(column, ";")
		setOption(&opts, column)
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
		ints, texts := tr.Keys()
		var last time.Duration
		for e := range tr.Events(0, tr.Requests()) {
			if int(e.Key) >= len(ints)+len(texts) || e.Time < last || e.TTL < 0 || e.Size < 0 || e.TTL > 0 && !tr.Timed() {
				t.Fatalf("%+v follows the time %v", e, last)
			}
			if e.Op > trace.Delete || e.Op != trace.Get && (e.NoStore || e.Uncertain) || e.NoStore && tr.Plain() {
				t.Fatalf("%+v has an operation or a mark that it must not have", e)
			}
			last = e.Time
		}
		if text := strings.Join(tr.Warnings, ""); tr.Size(tr.Requests()-1) < 0 || strings.ContainsFunc(text, unicode.IsControl) {
			t.Fatalf("a negative size, or a control character in %q", text)
		}
	})
}

// addSeeds adds the samples of the other tests, in every format and wrapper.
func addSeeds(f *testing.F) {
	f.Helper()
	for i, tt := range textFiles {
		f.Add(tt.data, uint8(0), tt.opts.KeyColumn)
		f.Add(tt.data, uint8(i), []string{"", "1+2;where 2!=a", ";size 3", "2;count 1", ";pattern", "host+path"}[i%6])
	}
	for _, tt := range structuredFiles {
		f.Add(tt.data, uint8(0), ";times")
		for _, wrapper := range slices.Sorted(maps.Keys(wrappers)) {
			f.Add(wrap(wrapper, tt.data), uint8(0), ";times")
		}
	}
	for _, tt := range redisScripts {
		f.Add(monitorScript(tt.script), uint8(0), tt.opts.KeyColumn)
	}
	for _, tt := range memcachedLogs {
		f.Add(tt.log, uint8(0), "")
	}
	for i, tt := range eventFiles[:len(eventFiles)-1] { // the last is too long
		f.Add(tt.data, uint8(0), []string{";writes op=set", ";deletes 2!=get", "2;ttl 4", ";times 1"}[i%4])
	}
	f.Add(criParts, uint8(0), ";times")
	f.Add(compressors["gzip"]("a\nb\n"), uint8(0), "")
}

// setOption applies an option such as "where op=get".
func setOption(opts *options, option string) {
	switch kind, value, _ := strings.Cut(option, " "); kind {
	case "where":
		opts.Where, _ = trace.ParseFilter(value)
	case "writes":
		opts.Writes, _ = trace.ParseFilter(value)
	case "deletes":
		opts.Deletes, _ = trace.ParseFilter(value)
	case "times":
		opts.Times, opts.TimeColumn = true, value
	case "ttl":
		opts.TTLColumn, opts.Rate = value, 1
	case "size":
		opts.SizeColumn = value
	case "count":
		opts.CountColumn = value
	case "pattern":
		opts.Pattern = regexp.MustCompile(`(?P<op>\w+)? (?P<key>\S*)(?: (\d+))?`)
	}
}
