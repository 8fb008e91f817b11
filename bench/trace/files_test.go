package trace_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

// describeSizes lists the requests of a trace with their sizes.
func describeSizes(tr *trace.Trace) (list string) {
	for i, key := range tr.Strings() {
		list += fmt.Sprintf("%s:%d ", key, tr.Size(i))
	}
	return strings.TrimSpace(list)
}

func vscsiRecord(version, op uint16, size uint32, block uint64) string {
	fields := []any{uint32(9), size, uint32(1), op, version << 8, block, uint64(5)}
	if version == 2 {
		fields = []any{op, version << 8, uint32(9), size, uint32(1), block, uint64(5), uint64(6)}
	}
	var record []byte
	for _, f := range fields {
		record = cachetest.Must(binary.Append(record, binary.LittleEndian, f))
	}
	return string(record)
}

func TestSizes(t *testing.T) {
	for _, tt := range []struct {
		data string
		opts options
		want string
	}{
		{access("GET /a") + strings.Replace(access("GET /b"), " 5 ", " - ", 1), options{}, "/a:5 /b:0"},
		{"key,size,n\na,5e3,2\nb,1099511627776,1\nc,2147483648,1\nd,2147483647.0,1\n", options{SizeColumn: "size", CountColumn: "n"},
			"a:5000 a:5000 b:1099511627776 c:2147483648 d:2147483647"},
		{lines("0 7 10", "1 x 20"), options{KeyColumn: "2", SizeColumn: "3"}, "7:10 x:20"},
		{lines(`{"key":"a","r":{"n":"12"}}`), options{SizeColumn: "r.n"}, "a:12"},
		{vscsiRecord(1, 0x28, 512, 7) + vscsiRecord(1, 0x2a, 4096, 1<<40), options{Name: "x.vscsi"}, "7:512 1099511627776:4096"},
		{vscsiRecord(2, 0x28, 512, 7) + vscsiRecord(2, 0x2a, 4096, 8), options{Format: trace.VSCSI}, "7:512 8:4096"},
		{vscsiRecord(1, 0x28, 512, 7) + vscsiRecord(1, 0x2a, 4096, 8), options{Format: trace.VSCSI, Where: where("op=2A")}, "8:4096"},
	} {
		if tr, err := read(tt.data, tt.opts); err != nil || !tr.Sized() || describeSizes(tr) != tt.want {
			t.Errorf("%.40q: got %+v, %v; want %s", tt.data, tr, err, tt.want)
		}
	}
	if tr := cachetest.Must(read("key,size\na,1\n", options{})); tr.Sized() || tr.Size(0) != 0 {
		t.Error("a table has sizes that were not asked for")
	}
}

// bzipped is "b\nc\n".
const bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x8e\xeb\x32\xa0\x00\x00\x01\x41\x00\x00\x10\x18\x00\x20\x00\x30\xcc\x0c\x7a\x82\x71\x77\x24\x53\x85\x09\x08\xee\xb3\x2a\x00"

func TestSeveralFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, data := range map[string]string{
		"a": "a\nb", "b.bz2": bzipped, "padded.gz": compressors["gzip"]("c\n") + "\x00\x00\x00" + compressors["gzip"]("d\n") + strings.Repeat("\x00", 512),
		"empty": "", "1.csv": "t,key\n1,a\n", "2.csv": waysOfSaving["UTF-16LE"]("key;t\nb;2\n"), "bad.csv": "x,y\n1,2\n",
		"marks": "1\n*\n2\n", "log": access("GET /a"), "rows.lis": "7 2 0 0\n",
	} {
		cachetest.Must(0, os.WriteFile(name, []byte(data), 0o600))
	}
	for _, tt := range []struct {
		paths string
		limit int
		want  string
	}{
		{"b.bz2 empty a padded.gz", 0, "lines bzip2 b:0 c:0 a:0 b:0 c:0 d:0 []"},
		{"a a bad.csv", 3, "lines  a:0 b:0 a:0 []"},
		{"empty 1.csv 2.csv 1.csv", 0, "csv  a:0 b:0 a:0 []"},
		{"marks log rows.lis marks", 0, `lines  1:0 2:0 /a:5 7:0 8:0 1:0 *:0 2:0 ["log" was read as clf, and the files before it as lines.`},
		{"1.csv bad.csv", 0, `bad.csv: line 1: no column is called "key"`},
		{"empty empty", 0, "empty, empty: there are no requests"},
		{"a none", 1, "none"},
	} {
		tr, err := trace.OpenAll(t.Context(), strings.Fields(tt.paths), options{Limit: tt.limit})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintf("%s %s %s %s", tr.Format, tr.Compression, describeSizes(tr), tr.Warnings)
		}
		if !strings.Contains(got, tt.want) {
			t.Errorf("%s: got %s, want %s", tt.paths, got, tt.want)
		}
	}
}

func TestBadConditions(t *testing.T) {
	for _, text := range []string{"op", "=get", "!=get", "status>=400"} {
		if _, err := trace.ParseFilter(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
