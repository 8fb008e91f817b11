package trace_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
)

// binaryKeys returns 100 small keys of that size.
func binaryKeys(order binary.AppendByteOrder, size int) string {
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
		want string // see checkWarnings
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
		{lines(monitorPrefix+`"GET" "a"`, strings.Replace(monitorPrefix, "[0", "[1", 1)+`"GET" "a"`), options{}, "several databases|--key-column db+key"},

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
		{accessWithSizes("GET /a 304 0", "GET /a 304 0", "GET /b 304 0", "GET /b 200 5"), options{}, "2 of 4 requests did not carry the value"},
		{lines("key;ttl", "a;0.500", "a;1.200"), options{TTLColumn: "ttl", Rate: 1}, `"1.200" is read as 1.2s`},
		{lines("ts,key", "1772528400,a", "1772528340,a"), options{Times: true}, ""},
		{lines("ts,key", "1772528400,a", "1772521200,a"), options{Times: true, Name: "x"}, "line 3|steps back by 2h"},
		{lines("ts,key", "1772528400,a", "1772521200,a"), options{}, ""},

		{timedRows("2026-10-25 02:59:58", "2026-10-25 02:00:01"), options{Times: true}, "line 3|steps back by 59m57s|UTC"},
		{timedRows("09:10:00", "09:00:00", "09:10:01"), options{Times: true}, ""},
		{timedRows(append([]string{"09:10:00"}, slices.Repeat([]string{"09:00:00"}, 20)...)...), options{Times: true}, "steps back by 10m"},
		{timedRows("2026-03-08 01:59:00 AST", "2026-03-08 03:00:30 ADT"), options{Times: true}, `zone "AST" is not known`},
		{timedRows("2026-03-29 00:59:00 GMT", "2026-03-29 02:00:30 IST"), options{Times: true}, `zone "IST" is not known`},
		{timedRows("2026-03-08T11:00:00Z", "2026-03-08 13:00:30 AKDT"), options{Times: true}, `zone "AKDT" is not known`},
		{timedRows("2026-06-01 09:00:00 AKDT", "2026-06-01 09:01:30 AKDT"), options{Times: true}, ""},
		{timedRows("2026-03-08 01:59:00 -0400 AST", "2026-03-08 03:00:30 -0300 ADT"), options{Times: true}, ""},
		{timedRows("2026-03-08 01:59:00 AST", "2026-03-08 03:00:30 ADT"), options{}, ""},

		{dnsLog(1), options{}, `look like columns, as in "[INFO]`},
		{dnsLog(5), options{}, "look like columns"},
		{lines(`{"ids":[1,2,3]}`, `{"ids":[1,2,3]}`), options{KeyColumn: "ids"}, `lists, such as "[1,2,3]"`},
		{lines(`msg=get key="[1 2 3]"`, `msg=get key="[1 2 3]"`), options{}, "lists, such as"},
		{lines("key,op_name", "a,getItem", "a,putItem"), options{}, `column "op_name", with "getItem", "putItem"|--writes op_name=`},
		{lines("key,cacheOp", "a,get", "a,set"), options{}, "--writes cacheOp="},
		{lines(`{"key":1,"db":{"operation":"get"}}`, `{"key":1,"db":{"operation":"set"}}`), options{}, "--writes db.operation="},
		{lines("key,action", "a,GetObject", "a,PutObject"), options{}, `column "action" is "PutObject"`},
		{lines("key,action,shop,op_time", "a,view,x,1", "a,settle,y,2"), options{}, ""},
		{lines("key,ttl", "a,60", "a,0"), options{Times: true, Rate: 1}, "1 of 2 rows|--ttl-column ttl"},
		{lines("key,op,TTL_seconds", "a,set,60", "a,get,", "a,get,"), options{Times: true, Rate: 1, Writes: where("op=set")}, "--ttl-column TTL_seconds"},
		{lines("key,ttl", "a,60", "a,0"), options{Times: true, Rate: 1, TTLColumn: "ttl"}, ""},
		{lines("key,ttl", "a,60", "a,0"), options{}, ""},

		{"boot\n" + strings.Repeat(access("GET /a"), 9), options{}, ""},
		{"boot\n" + strings.Repeat(access("GET /a"), 8), options{}, `1 of 9 lines did not count as requests, such as "boot"`},
		{"\n\n\n" + access("GET /a", "GET /a", "PUT /a"), options{Where: where("method=GET")}, ""},

		{"one\ntwo\none\ntwo\n", options{Format: trace.Int64BE}, `looks like text, beginning "one\ntwo|--format`},
		{binaryKeys(binary.BigEndian, 4), options{Format: trace.Int32BE}, ""},
		{binaryKeys(binary.BigEndian, 8), options{Format: trace.Int64BE}, ""},
		{binaryKeys(binary.LittleEndian, 4), options{Format: trace.Int32BE}, "little-endian"},
		{binaryKeys(binary.BigEndian, 8), options{Format: trace.Int32BE}, "as in int64be"},
		{binaryKeys(binary.BigEndian, 4), options{Format: trace.Int64BE}, "as in int32be"},
		{binaryKeys(binary.BigEndian, 8)[:720], options{Format: trace.Oracle}, "next access"},
		{binaryKeys(binary.BigEndian, 8), options{Format: trace.VSCSI}, "neither version"},
	} {
		tr, err := read(tt.data, tt.opts)
		if err != nil {
			t.Errorf("%.60q: %v", tt.data, err)
			continue
		}
		checkWarnings(t, tt.data, tr.Warnings, tt.want)
	}
}

// checkWarnings checks that the warnings contain each of the parts of want, which are
// separated by "|". If want is empty, there must be no warnings.
func checkWarnings(t *testing.T, input string, warnings []string, want string) {
	t.Helper()
	got := strings.Join(warnings, " ")
	for part := range strings.SplitSeq(want, "|") {
		if !strings.Contains(got, part) || part == "" && got != "" {
			t.Errorf("%.60q: got %q, want %q", input, got, part)
		}
	}
}

// dnsLog has queries that each have a new ID, between errors that are all alike.
func dnsLog(errorsPerQuery int) string {
	var log strings.Builder
	for i := range 50 {
		fmt.Fprintf(&log, "[INFO] 192.0.2.1:40000 - %d \"A IN a.example. udp 40\"\n", 100+i*37%101)
		log.WriteString(strings.Repeat("[ERROR] lookup of a.example. failed\n", errorsPerQuery))
	}
	return log.String()
}

// timedRows returns a table with a row at each of the times.
func timedRows(times ...string) string { return "time,key\n" + strings.Join(times, ",a\n") + ",a\n" }
