package trace_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
)

func numbers(order binary.AppendByteOrder, size int) string {
	var data []byte
	for i := range 100 {
		if size == 4 {
			data = order.AppendUint32(data, uint32(i%25))
		} else {
			data = order.AppendUint64(data, uint64(i%25))
		}
	}
	return string(data)
}

func TestWarnings(t *testing.T) {
	hosts := "a.test:80 " + access("GET /") + "b.test:80 " + access("GET /") + "b.test:80 " + access("GET /")
	failed := access("GET /a") + strings.Replace(access("GET /a"), " 200 ", " 503 ", 1)
	for _, tt := range []struct {
		data string
		opts options
		want string // parts of the warnings between bars, or "" for none
	}{
		{lines("a", "b", "a"), options{}, ""},
		{lines("New York", "San Jose", "New York", "Rome"), options{}, ""},
		{lines("user 1", "user 2", "user 3", "user 4", "user 5", "user 6", "user 6"), options{}, ""},
		{lines("product 12 page 1", "product 7 page 2", "product 9 page 2", "product 12 page 1"), options{}, ""},
		{lines("SELECT a, b FROM t WHERE id = 1", "SELECT a FROM t WHERE id = 2", "SELECT a FROM t WHERE id = 2"), options{}, ""},
		{lines("tile 3 1 2", "tile 3 4 1", "tile 3 1 2", "tile 2 1 1", "tile 3 4 1"), options{}, ""},
		{lines("0 0 10", "1 1 9000000", "2 0 10"), options{}, `look like columns, as in "1 1 9000000"|--key-column|No key comes twice`},
		{lines("1 7 10", "1 7 10", "2 7 10", "3 8 10"), options{}, "look like columns"},
		{lines("1|a", "2|b", "3|a"), options{}, "look like columns"},
		{lines("R 512 8", "W 16 8", "R 64 8"), options{}, "look like columns"},
		{lines("Mar 3 09:00:01 cache miss for a", "Mar 3 09:00:02 cache hit"), options{}, "look like columns"},
		{lines("0 0 10", "1 1 9", "0 0 10"), options{Format: trace.Lines}, ""},
		{lines("\x1b[2Ja", "b"), options{Format: trace.Lines}, `No key comes twice in 2 requests|"\x1b[2Ja"`},

		{lines("1 7 4096 0", "2 7 4096 0", "3 7 4096 0"), options{Name: "four.tr"}, "arc was a guess|3 rows into 21 requests|--format arc"},
		{lines("7 4096 0 1", "7 4096 0 2", "7 4096 0 3"), options{Name: "four.tr"}, "3 rows into 12,288 requests"},
		{lines("1 7 0 0", "2 7 0 0"), options{Name: "x.lis"}, ""},

		{access("GET /a", "HEAD /a"), options{}, ""},
		{access("GET /a", "POST /a"), options{}, `1 of 2 rows|"POST"|--where method=GET,HEAD`},
		{access("GET /a", "POST /a"), options{Where: where("method!=PUT")}, ""},
		{access("POST /a", "POST /a"), options{KeyColumn: "method+target"}, ""},
		{failed, options{}, `"503"|--where 'status!=503'`},
		{failed, options{Where: where("status!=404")}, ""},
		{hosts, options{}, `several hosts, "a.test:80", "b.test:80"|--key-column host+target`},
		{hosts, options{KeyColumn: "host+target"}, ""},
		{access("GET http://a.test/", "GET http://b.test/", "GET http://b.test/"), options{}, ""},
		{access("GET http://a.test/", "GET http://b.test/"), options{KeyColumn: "path"}, "several hosts"},
		{lines("#Fields: cs-method cs-uri-stem", "PUT /a", "GET /a"), options{}, `"PUT"`},
		{lines("#Fields: cs-method cs-uri-stem", "PUT /a", "GET /a"), options{Where: where("cs-method!=x")}, ""},
		{lines(monitor+`"GET" "a"`, strings.Replace(monitor, "[0", "[1", 1)+`"GET" "a"`), options{}, "several databases|--key-column db+key"},

		{kvTable, options{}, `column "op", with "SET", "GET", and a column "op_count"|--where op=|--count-column op_count`},
		{kvTable, options{Where: where("2=get"), CountColumn: "op_count"}, ""},
		{lines("1,a,get", "2,a,set"), options{KeyColumn: "2"}, "--where 3="},
		{lines(`{"key":1,"Op":"set"}`, `{"key":1}`), options{}, "--where Op="},
		{lines(`{"id":1}`, `{"id":1,"url":"/a"}`), options{}, `The key is the field "id"|--key-column`},
		{lines("key,size", "a,1", "a,"), options{SizeColumn: "size"}, "In 1 of 2 rows|counts as 0"},
		{lines("t\tkey", "1\t\"a", "2\tb\"", "3\tc", "4\tc"), options{}, "spans lines 2 to 3"},
		{lines("key,note", `a,"x`, `y"`, "a,z"), options{}, ""},

		{sixRows(`{"request":{"method":"POST","host":"hSS","uri":"KEY"}}`), options{}, `"POST"|several hosts|--key-column request.host+request.uri`},
		{strings.Repeat(lines("l 0x00001000 2", "s 0x00001040 1", "l 0x00001000 2", "l 0x00002000 7"), 30), options{}, "look like columns"},
		{kvTable, options{CountColumn: "op_count"}, "--writes"},
		{kvTable, options{CountColumn: "op_count", Writes: where("op=set")}, ""},
		{kvTable, options{CountColumn: "op_count", Deletes: where("op=del")}, "No row meets --deletes"},
		{sent("GET /a 304 0", "GET /a 304 0", "GET /b 304 0", "GET /b 200 5"), options{}, "2 of 4 requests did not carry the value"},
		{lines("key;ttl", "a;0.500", "a;1.200"), options{TTLColumn: "ttl", Rate: 1}, `"1.200" is read as 1.2s`},
		{lines("ts,key", "1772528400,a", "1772528340,a"), options{Times: true}, ""},
		{lines("ts,key", "1772528400,a", "1772521200,a"), options{Times: true, Name: "x"}, "line 3|steps back by 2h"},
		{lines("ts,key", "1772528400,a", "1772521200,a"), options{}, ""},

		{"boot\n" + strings.Repeat(access("GET /a"), 9), options{}, ""},
		{"boot\n" + strings.Repeat(access("GET /a"), 8), options{}, `1 of 9 lines did not count as requests, such as "boot"`},
		{"\n\n\n" + access("GET /a", "GET /a", "PUT /a"), options{Where: where("method=GET")}, ""},

		{"one\ntwo\none\ntwo\n", options{Format: trace.Int64BE}, `looks like text, beginning "one\ntwo|--format`},
		{numbers(binary.BigEndian, 4), options{Format: trace.Int32BE}, ""},
		{numbers(binary.BigEndian, 8), options{Format: trace.Int64BE}, ""},
		{numbers(binary.LittleEndian, 4), options{Format: trace.Int32BE}, "little-endian"},
		{numbers(binary.BigEndian, 8), options{Format: trace.Int32BE}, "as in int64be"},
		{numbers(binary.BigEndian, 4), options{Format: trace.Int64BE}, "as in int32be"},
		{numbers(binary.BigEndian, 8)[:720], options{Format: trace.Oracle}, "next access"},
		{numbers(binary.BigEndian, 8), options{Format: trace.VSCSI}, "neither version"},
	} {
		tr, err := read(tt.data, tt.opts)
		if err != nil {
			t.Errorf("%.60q: %v", tt.data, err)
			continue
		}
		got := strings.Join(tr.Warnings, " ")
		for part := range strings.SplitSeq(tt.want, "|") {
			if !strings.Contains(got, part) || part == "" && got != "" {
				t.Errorf("%.60q: got %q, want %q", tt.data, got, part)
			}
		}
	}
}
