package trace_test

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

func xzWithDictionary(bytes int) string {
	open := func(w io.Writer) *xz.Writer { return cachetest.Must(xz.WriterConfig{DictCap: bytes}.NewWriter(w)) }
	return compressor(open)("a\n")
}

func TestWindowWithinHalfTheMemoryIsRead(t *testing.T) {
	const zstdWith8MiB = "\x28\xb5\x2f\xfd\x00\x68\x11\x00\x00a\n"
	for _, data := range []string{zstdWith8MiB, xzWithDictionary(8 << 20)} {
		if _, err := read(data, options{Memory: 16 << 20}); err != nil {
			t.Error(err)
		}
	}
}

func TestBadInput(t *testing.T) {
	var wide strings.Builder
	for i := range 200 {
		fmt.Fprintf(&wide, "%d 1000000 0 0\n", i*1000000)
	}
	for _, tt := range []struct {
		data string
		opts options
		want string
	}{
		{"", options{}, "there are no requests"},
		{"", options{Format: trace.CSV}, "there are no requests"},
		{"", options{Format: trace.Oracle}, "there are no requests"},
		{"time,key\n", options{}, "there are no requests; skipped 1 (header)"},
		{"time,lbn\n", options{}, "there are no requests"},
		{"version https://git-lfs.github.com/spec/v1\noid sha256:1\n", options{Format: trace.Int32BE}, "Git LFS pointer"},
		{"\n<!DOCTYPE html>\n<html>", options{Name: "x.csv"}, "x.csv: this is not a trace but an HTML page"},
		{"PK\x03\x04....", options{}, "zip archive"},
		{"\x00\x00\x00\x01\x00\x00\x00\x02", options{}, "one of oracle, int32be, int64be"},
		{"\x00\x00\x00\x01\x00\x00", options{Format: trace.Int32BE}, "offset 4: a partial last record"},
		{"\x89LRUCAP\r\n\x01\x00\x00\x00", options{}, "the capture is damaged, as if it was saved as text"},
		{"\ufffdLRUCAP\n\x01\x00\x00\x00", options{}, "the capture is damaged, as if it was saved as text"},
		{"\xff\xfe\xeb\x00L\x00R\x00U\x00C\x00A\x00P\x00\n\x00\x01\x00\x00\x00", options{}, "the capture is damaged, as if it was saved as text"},
		{"\xff\xfea\x00\n\x00b", options{}, "UTF-16 text is cut short"},
		{strings.Repeat("a\n", 1000) + "\x00\n", options{}, "line 1001: a zero byte"},
		{"a\n" + strings.Repeat("x", trace.MaxLineBytes+1), options{}, "line 2: longer than"},
		{"a", options{Format: "xml"}, `unknown format "xml"`},
		{"a", options{Format: trace.Lines, KeyColumn: "1"}, "has no columns"},
		{"time,lbn\n1,2\n", options{}, `line 1: no column is called "key": give the key column by name or number, from 1 "time", 2 "lbn"`},
		{"time,lbn\n1,2\n", options{KeyColumn: "3"}, `there is no column "3"`},
		{"key,key\n1,2\n", options{}, `two columns are called "key"`},
		{"t,key\n1,a\n2\n3,b\n", options{}, "line 3: the key is in column 2"},
		{"t,key\n1,a\n2,b,c\n3,b\n", options{}, "line 3: 3 columns"},
		{"t,key\n1,a\n2,\"b\n3,c\n", options{}, "line 3: extraneous or missing"},
		{"t,key\n1,\"" + strings.Repeat("a\n", trace.MaxLineBytes), options{}, "line 2: a quote is not closed"},
		{"[\n{\"key\":1}\n]", options{}, "line 1: one JSON document"},
		{"time,key\n1,first key\n2,second\x00key\n", options{}, "line 3: a zero byte"},
		{"1 1 0 0\n1 x 0 0\n", options{Format: trace.ARC}, `line 2: the count "x"`},
		{"1 1 0 0\n1 2\n", options{Format: trace.ARC}, "line 2: not an ARC row"},
		{"1 99999999999 0 0\n", options{}, "line 1: the count 99999999999 is past the limit"},
		{"18446744073709551615 2 0 0\n", options{}, "do not fit 64 bits"},
		{strings.Repeat("1 1000000 0 0\n", 600), options{}, "line 501: more than 500000000 requests"},
		{wide.String(), options{}, "more than 100000000 distinct keys"},
		{strings.Repeat("a\n", 100_000), options{Memory: 100_000}, "more memory than this process may have: take the first part with a limit (see --limit)"},
		{"1 1000000 0 0\n", options{Memory: 20 << 20}, "more memory than"},
		{`["a","b","a"]`, options{}, "one JSON document or array"},
		{"[1,\n2,\n1]\n", options{}, "one JSON document or array"},
		{"[" + strings.Repeat(`"key",`, 400_000) + "1]", options{}, "one JSON document or array"},
		{`[{"key":"a"},{"key":NaN}]`, options{Name: "x.jsonl"}, "one JSON document or array"},
		{`{"t":1,"req":{"url":"/a"}}`, options{}, `no field is called "key": give the key column by name or number, from 1 "t", 2 "req", "req.url"`},
		{`{"key":1}`, options{Where: where("op!=set")}, `there is no field "op"`},
		{`{"a":1,"b":2}`, options{KeyColumn: "a+c"}, `there is no field "c"`},
		{"server started\n", options{Format: trace.CLF}, `skipped 1 (not a request), such as "server started"`},
		{access("GET /a"), options{KeyColumn: "host+path"}, `there is no field "host": give the key column by name or number, from "method", "target", "path", "status", "bytes", "time", and`},
		{access("GET /a"), options{Where: where("verb=get")}, `there is no field "verb"`},
		{access("GET /a", "HEAD /a"), options{Where: where("method=put")}, `the filter keeps none of 2 rows; "method=put" leaves out "GET", "HEAD"`},
		{"#Fields: date c-ip\n1 2\n", options{}, `there is no field "target": give the key column by name or number, from 1 "date", 2 "c-ip"`},
		{"1 2 3\n4 5 6\n", options{Format: trace.Fields}, `1 "(1)", 2 "(2)", 3 "(3)"`},
		{"1 2 3\n4 5 6\n", options{KeyColumn: "4"}, `there is no column "4"`},
		{"key,n\na,1\n", options{SizeColumn: "size"}, `there is no column "size": give one by name or number, from 1 "key", 2 "n" (see --size-column)`},
		{"key,n\na,1\nb,-1\n", options{SizeColumn: "n"}, `line 3: the size "-1" is not a whole number`},
		{"key,n\na,1.024\n", options{SizeColumn: "n"}, `the size "1.024"`},
		{"key,n\na,5.000\n", options{SizeColumn: "n"}, `the size "5.000"`},
		{"key,n\na,many\n", options{CountColumn: "n"}, `line 2: the count "many"`},
		{"key,n\na,99999999999\n", options{CountColumn: "n"}, "past the limit of 1048576 requests for one row"},
		{"a\n", options{Format: trace.Lines, Where: where("a=b")}, "has no columns"},
		{"a\n", options{Pattern: regexp.MustCompile("a")}, "the pattern has no group"},
		{"a\n", options{Pattern: regexp.MustCompile("(a)"), Format: trace.CSV}, "both a format and a pattern"},
		{"one\ntwo\nthree\n", options{Format: trace.Int64BE}, "the data looks like text"},
		{"\x28\xb5\x2f\xfd\x00\xa8\x11\x00\x00a\n", options{}, "a long window (--long)"},
		{"\x28\xb5\x2f\xfd\x00\x98\x11\x00\x00a\n", options{Memory: 500 << 20}, "long window (--long), which needs more memory than"},
		{xzWithDictionary(8 << 20), options{Memory: 10 << 20}, "dictionary that needs more memory than"},
		{"\xfd7zXZ\x00\x00\x04\xe6\xd6\xb4F\x02\x01\x04\x00!\x01\x16\x00\r\x865\x1f", options{}, "a filter such as --x86"},
		{compressors["gzip"]("a\n") + "\x00\x00trailing text", options{}, "gzip data is damaged"},
	} {
		if tr, err := read(tt.data, tt.opts); tr != nil || err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("%.40q: got the error %v, want %q", tt.data, err, tt.want)
		}
	}
}
