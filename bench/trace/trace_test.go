package trace_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/unicode"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

func ExampleRead() {
	const file = "Requests in March\ntime;user\n1;ann\n2;bo\n\n3;ann\n"
	t, err := trace.Read(context.Background(), strings.NewReader(file), trace.Options{KeyColumn: "user"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Format, t.Strings(), t.Distinct())
	fmt.Println(t.Skipped)
	// Output:
	// csv [ann bo ann] 2
	// [{above the header 1} {header 1} {blank 1}]
}

type options = trace.Options

func read(data string, opts options) (*trace.Trace, error) {
	return trace.Read(context.Background(), strings.NewReader(data), opts)
}

// logLine is a line of a combined access log, with %s for the request.
const logLine = `10.0.0.1 - - [10/Oct/2026:13:55:36 +0000] "%s" 200 5 "-" "agent; x, y"` + "\n"

// textFile is a file, and how it must be read.
type textFile struct {
	name, data string
	opts       options
	format     trace.Format
	keys       string // separated by "|"
}

var textFiles = slices.Concat(keyFiles, logFiles, tableFiles, kubernetesFiles)

var keyFiles = []textFile{
	{"lines", "a\nb\na\nc\na\nb\n", options{}, "lines", "a|b|a|c|a|b"},
	{"exact text", "a b\na  b\né\n7\n007\n+7\n-0\n", options{}, "lines", "a b|a  b|é|7|007|+7|-0"},
	{"large integers", "9007199254740993\n18446744073709551615\n-1\n18446744073709551616\n", options{}, "lines", "9007199254740993|18446744073709551615|-1|18446744073709551616"},
	{"marks", "*\n1\n*\n-2\n", options{}, "lines", "1|-2"},
	{"marks and a limit", "*\n1\n*\n2\n3\n", options{Limit: 2}, "lines", "1|2"},
	{"star as a key", "1\n*\na\n*\n", options{}, "lines", "1|*|a|*"},
	{"star as a key and a limit", "1\n*\n*\n2\na\n", options{Limit: 3}, "lines", "1|*|*"},
	{"some commas", "/a\n/b?x=1,2\n/c\n/d\n", options{}, "lines", "/a|/b?x=1,2|/c|/d"},
	{"key among keys", "a\nkey\nb\n", options{}, "lines", "a|key|b"},
	{"csv", "id,KEY\n1,a\n2,\"b,\"\"c\"\n3, a \n4,\" a\"\n5,\n", options{}, "csv", `a|b,"c|a| a`},
	{"column number", "time,name\n1,a\n2,b\n", options{KeyColumn: "2"}, "csv", "a|b"},
	{"text columns", "op,name\nget,a\nget,key\n", options{KeyColumn: "2"}, "csv", "a|key"},
	{"no header", "1,a\n2,b\n", options{KeyColumn: "2"}, "csv", "a|b"},
	{"no header, text", "get,a\nget,b\n", options{KeyColumn: "2"}, "csv", "a|b"},
	{"told there is no header", "x,a\ny,b\n", options{KeyColumn: "2", Header: new(false)}, "csv", "a|b"},
	{"told there is a header", "x,2026\n1,a\n", options{KeyColumn: "2", Header: new(true)}, "csv", "a"},
	{"one column", "url\n/a\n/b\n", options{Name: "x.csv"}, "csv", "/a|/b"},
	{"one column, no header", "a\nb\na\n", options{Name: "x.csv"}, "csv", "a|b|a"},
	{"one column called key", "Key\n1\n2\n", options{}, "csv", "1|2"},
	{"one column, title", "My trace\nkey\n1\n2\n", options{Name: "x.csv"}, "csv", "1|2"},
	{"one column, title, other name", "My trace\nblock\n1\n2\n", options{Name: "x.csv"}, "csv", "1|2"},
	{"semicolons", "size;key\n1,5;a\n2,5;b\n", options{}, "csv", "a|b"},
	{"tabs and a bare quote", "x\tkey\n\t5\" disk\n1\tb\n", options{}, "csv", `5" disk|b`},
	{"titles", "sep=,\nReport,,\n,,\nt,clé,n\n1,a,1\n2,b,1\n", options{KeyColumn: "2"}, "csv", "a|b"},
	{"title with a comma", "Report, March\nt,clé\n1,a\n", options{KeyColumn: "Clé"}, "csv", "a"},
	{"title with a year", "Report, 2026\nt,key\n1,a\n", options{}, "csv", "a"},
	{"joined files", "t,key\n1,a\nt,key\n2,b\n", options{}, "csv", "a|b"},
	{"jsonl", `{"t":1,"Key":"\u00e9"}` + "\n" + `{"Key":9007199254740993,"t":2}` + "\n" + `{"Key":null}`, options{}, "jsonl", "é|9007199254740993"},
	{"jsonl by number", `{"a":1,"b":"x"}` + "\n" + `{"b":"y","a":2}`, options{KeyColumn: "2"}, "jsonl", "x|y"},
	{"jsonl, nested", `{"req":{"url":"/a"},"n":1}`, options{KeyColumn: "req.url"}, "jsonl", "/a"},
	{"jsonl, bare", "\"a\"\n12\n", options{Name: "x.jsonl"}, "jsonl", "a|12"},
	{"jsonl, lone surrogates", `{"k":"\ud800"}` + "\n" + `{"k":"\ud801"}`, options{}, "jsonl", `"\ud800"|"\ud801"`},
	{"clf", fmt.Sprintf(strings.Repeat(logLine, 4), "GET /a?x=1 HTTP/1.1", "-", `POST /b c\" HTTP/2.0`, "GET /old"), options{}, "clf", `/a?x=1|/b c\"|/old`},
	{"arc", "10 3 0 0\n11 2 0 1\n5 0 0 2\n", options{}, "arc", "10|11|12|11|12"},
	{"arc and a limit", "10 99999999999 0 0\n", options{Limit: 2}, "arc", "10|11"},
}

func utf16(order unicode.Endianness, bom unicode.BOMPolicy) func(string) string {
	return func(s string) string { return cachetest.Must(unicode.UTF16(order, bom).NewEncoder().String(s)) }
}

func compressor[W io.WriteCloser](open func(io.Writer) W) func(string) string {
	return func(s string) string {
		var b bytes.Buffer
		w := open(&b)
		cachetest.Must(io.WriteString(w, s))
		cachetest.Must(0, w.Close())
		return b.String()
	}
}

var compressors = map[string]func(string) string{
	"gzip": compressor(gzip.NewWriter),
	"zstd": compressor(func(w io.Writer) *zstd.Encoder { return cachetest.Must(zstd.NewWriter(w)) }),
	"xz": compressor(func(w io.Writer) *xz.Writer {
		return cachetest.Must(xz.WriterConfig{DictCap: 4096, BlockSize: 300}.NewWriter(w))
	}),
}

// waysOfSaving must not change what is read.
var waysOfSaving = map[string]func(string) string{
	"clean":            func(s string) string { return s },
	"BOM":              func(s string) string { return "\ufeff" + s },
	"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
	"CR":               strings.NewReplacer("\n", "\r").Replace,
	"blank lines":      func(s string) string { return "\n" + strings.ReplaceAll(s, "\n", "\n \n") },
	"trailing spaces":  strings.NewReplacer("\n", "  \n").Replace,
	"no final newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
	"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
	"UTF-16BE":         utf16(unicode.BigEndian, unicode.UseBOM),
	"UTF-16, no BOM":   utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	"gzip":             compressors["gzip"],
	"zstd":             compressors["zstd"],
	"xz":               compressors["xz"],
}

func TestTextHoweverSaved(t *testing.T) {
	for _, tt := range textFiles {
		for way, save := range waysOfSaving {
			tr, err := read(save(tt.data), tt.opts)
			if err != nil {
				t.Errorf("%s, %s: %v", tt.name, way, err)
			} else if got := strings.Join(tr.Strings(), "|"); got != tt.keys || tr.Format != tt.format {
				t.Errorf("%s, %s: read %q as %s, want %q as %s", tt.name, way, got, tr.Format, tt.keys, tt.format)
			}
		}
	}
}

func TestCodePage(t *testing.T) {
	tr := cachetest.Must(read("n,cl\xe9\n1,\xe9\n2,\xe8\n3,\xe9\n4,\x81\n5,\x8d\n", options{KeyColumn: "clé"}))
	if diff := cmp.Diff([]uint32{0, 1, 0, 2, 3}, tr.IDs()); diff != "" || tr.KeyColumn != "clé" {
		t.Errorf("column %q; ids (-want +got):\n%s", tr.KeyColumn, diff)
	}
}

func TestStrays(t *testing.T) {
	for data, want := range map[string][]string{"block\n1\n2\n": {"block"}, "1\n2\n": nil, "a\nb\n1\n": nil} {
		if diff := cmp.Diff(want, cachetest.Must(read(data, options{})).Strays); diff != "" {
			t.Errorf("%q: %s", data, diff)
		}
	}
}

func TestQuotedNewline(t *testing.T) {
	tr := cachetest.Must(read("key,n\n\"a\n\nb\",1\nc,2\n", options{}))
	if diff := cmp.Diff([]string{"a\n\nb", "c"}, tr.Strings()); diff != "" {
		t.Error(diff)
	}
}

func TestBinary(t *testing.T) {
	for _, tt := range []struct {
		data string
		opts options
		want []string
	}{
		{"\x00\x00\x01\x00\xff\xff\xff\xfe", options{Format: trace.Int32BE}, []string{"256", "-2"}},
		{"\x00\x00\x00\x01\x00\x00\x00\x00", options{Format: trace.Int64BE}, []string{"4294967296"}},
		{"time\x02\x01\x00\x00\x00\x00\x00\x00sizenext....", options{Name: "x.oracleGeneral.bin.zst"}, []string{"258"}},
	} {
		tr := cachetest.Must(read(tt.data, tt.opts))
		if diff := cmp.Diff(tt.want, tr.Strings()); diff != "" || len(tr.Ints()) != len(tt.want) {
			t.Errorf("%s: %s", tr.Format, diff)
		}
	}
}

func TestEveryCutOfCompressedDataIsAnError(t *testing.T) {
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintln(&text, i*i)
	}
	for name, compress := range compressors {
		whole := compress(text.String())
		for n := 6; n < len(whole); n++ {
			if _, err := read(whole[:n], options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%s cut to %d of %d bytes: got the error %v", name, n, len(whole), err)
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := trace.Read(ctx, strings.NewReader("a\n"), options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
