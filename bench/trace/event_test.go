package trace_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
)

func ExampleTrace_Events() {
	const file = `time,op,key,ttl
2026-03-03T09:00:00Z,set,ann,60
2026-03-03T09:00:10Z,get,ann,
2026-03-03T09:00:20Z,del,ann,
`
	writes, _ := trace.ParseFilter("op=set")
	deletes, _ := trace.ParseFilter("op=del")
	t, err := trace.Read(context.Background(), strings.NewReader(file), trace.Options{Writes: writes, Deletes: deletes, TTLColumn: "ttl"})
	if err != nil {
		log.Fatal(err)
	}
	_, keys := t.Keys()
	names := map[trace.Op]string{trace.Get: "read", trace.Set: "write", trace.Delete: "delete"}
	for e := range t.Events(0, t.Requests()) {
		fmt.Println(e.Time, names[e.Op], keys[e.Key], e.TTL)
	}
	// Output:
	// 0s write ann 1m0s
	// 10s read ann 1m0s
	// 20s delete ann 0s
}

var opNames = map[trace.Op]string{trace.Get: "get", trace.Set: "set", trace.Update: "update", trace.Renew: "renew", trace.Delete: "del"}

// describeEvents lists the events, each as in "set a 5B for 1m0s at 2s". It omits what is zero.
func describeEvents(tr *trace.Trace) string {
	_, keys := tr.Keys()
	var events []string
	for e := range tr.Events(0, tr.Requests()) {
		text := opNames[e.Op] + " " + keys[e.Key]
		if e.Size > 0 && e.Op != trace.Delete {
			text += fmt.Sprintf(" %dB", e.Size)
		}
		if e.TTL > 0 {
			text += fmt.Sprint(" for ", e.TTL)
		}
		if e.Time > 0 {
			text += fmt.Sprint(" at ", e.Time)
		}
		events = append(events, text)
	}
	return strings.Join(events, ", ")
}

// accessWithSizes returns an access log of rows such as "GET /a 200 5".
func accessWithSizes(rows ...string) (log string) {
	for _, row := range rows {
		f := strings.Fields(row)
		log += fmt.Sprintf(`10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "%s %s HTTP/1.1" %s %s`+"\n", f[0], f[1], f[2], f[3])
	}
	return log
}

var eventFiles = []struct {
	data string
	opts options
	want string
}{
	{lines("key,op", "a,get", "a,SET", "b,x", "b,del", "c,add"), options{Where: where("op!=x"), Writes: where("op=set,add"), Deletes: where("op=del")}, "get a, set a, del b, set c"},
	{lines("key,op,n", "a,set,1", "a,get,2"), options{Writes: where("op=set"), CountColumn: "n"}, "set a, get a, get a"},
	{lines("key,op", "a,get", "a,set", "a,get", "a,set"), options{Writes: where("op=set"), Limit: 2}, "get a, set a, get a"},
	{lines("time,key", "10,a", "12.5,b", "11,c", "13,d"), options{Times: true, TimeUnit: time.Second}, "get a, get b at 2.5s, get c at 2.5s, get d at 3s"},
	{lines("a", "b", "a"), options{Times: true, Rate: 4}, "get a, get b at 250ms, get a at 500ms"},
	{lines("time,key", "soon,a", ",b"), options{}, "get a, get b"},
	{lines("day,at,key", "2026-03-03,23:59:59,a", "2026-03-04,00:00:01,a"), options{Times: true, TimeColumn: "day+at"}, "get a, get a at 2s"},
	{lines("1,a,get,0", "2,a,set,60", "3,a,get,0", "4,b,get,", "5,b,get,7"), options{KeyColumn: "2", TimeColumn: "1", TimeUnit: time.Second, Writes: where("3=set"), TTLColumn: "4"},
		"get a, set a for 1m0s at 1s, get a for 1m0s at 2s, get b at 3s, get b for 7s at 4s"},

	{accessWithSizes("GET /a 304 -", "GET /a 200 50", "HEAD /a 200 0", "GET /a 200 70", "GET /a 206 9", "GET /b 404 3"), options{},
		"get /a 50B, get /a 50B, get /a 50B, get /a 70B, get /a 70B, get /b 3B"},

	{monitorScript("GET a; SET a 12345 EX 60; GET a; DEL a b; UNLINK a"), options{},
		"get a 5B, set a 5B for 1m0s, get a 5B for 1m0s, del a, del b, del a"},
	{monitorScript("SETEX a 5 x; PSETEX b 5 xy; MSET c 1 d 22; MGET a d"), options{},
		"set a 1B for 5s, set b 2B for 5ms, set c 1B, set d 2B, get a 1B for 5s, get d 2B"},
	{monitorScript("SET a x; EXPIRE a 9; EXPIREAT a 1772528430; PERSIST a; EXPIRE a 0; GET a"), options{},
		"set a 1B, renew a 1B for 9s, renew a 1B for 30s, renew a 1B, del a, get a 1B for 30s"},
	{monitorScript("SET a x; GETEX a PX 10; GETSET a yy; GETDEL a"), options{},
		"set a 1B, get a 1B, renew a 1B for 10ms, get a 1B for 10ms, set a 2B, get a 2B for 10ms, del a"},
	{monitorScript("SET a x KEEPTTL; SET a x XX; GET a; FLUSHALL; GET a"), options{}, "update a 1B, renew a 1B, get a 1B, del a, get a 1B"},
	{monitorScript("GET a; SET a x EX 5; DEL a; GET a"), options{Where: where("command=get")}, "get a, get a"},
	{monitorScript("GET a; SET a " + strings.Repeat("x", 2_000_000) + " EX 5; GET a"), options{},
		"get a 2000000B, set a 2000000B for 5s, get a 2000000B for 5s"},
}

func TestEvents(t *testing.T) {
	for _, tt := range eventFiles {
		tr, err := read(tt.data, tt.opts)
		if err != nil {
			t.Errorf("%.300s: %v", tt.data, err)
		} else if got := describeEvents(tr); got != tt.want {
			t.Errorf("%.300s\n got %s\nwant %s", tt.data, got, tt.want)
		}
	}
}

func TestSpellingsOfTime(t *testing.T) {
	for _, pair := range []string{ // each 90 seconds apart
		"2026-03-03T09:00:10Z|2026-03-03T10:01:40+01:00",
		"2026-03-03 09:00:10.5|2026-03-03 09:01:40,5",
		"2026/03/03 09:00:10|2026/03/03 09:01:40",
		"1772528410|1772528500",
		"1772528410000|1772528500000",
		"1772528410000000|1772528500000000",
		"1772528410000000001|1772528500000000001",
		"1.77252841e9|1.7725285e9",
		"03/Mar/2026:09:00:10 +0000|03/Mar/2026:09:01:40 +0000",
		"Tue, 03 Mar 2026 09:00:10 GMT|Tue, 03 Mar 2026 09:01:40 GMT",
		"Dec 31 23:59:00|Jan  1 00:00:30",
		"3/13/2026 11:59:00 AM|3/13/2026 12:00:30 PM",
		"13/03/2026 09:00:10|13/03/2026 09:01:40",
		"04.03.2026 09:00:10|04.03.2026 09:01:40",
		"23:59:00|00:00:30",
		"2026-03-03 09:00:10 +0000 UTC m=+0.1|2026-03-03 09:01:40 +0000 UTC m=+90.1",
		"20260303090010|20260303090140",
		"2026-03-29 01:59:00 CET|2026-03-29 03:00:30 CEST",
	} {
		first, second, _ := strings.Cut(pair, "|")
		tr, err := read(lines("@timestamp\tkey", first+"\ta", second+"\ta"), options{Times: true})
		if err != nil || describeEvents(tr) != "get a, get a at 1m30s" {
			t.Errorf("%s: got %+v, %v", pair, tr, err)
		}
	}
}

func TestEventErrors(t *testing.T) {
	for _, tt := range []struct {
		data string
		opts options
		want string // parts between bars
	}{
		{lines("time,key", "2026-03-03T09:00:10Z,a", "soon,a"), options{Times: true}, `line 3|"soon"|--time-column`},
		{lines("time,key", "03/04/2026 09:00,a"), options{Times: true}, "line 2|day-first or month-first"},
		{lines("time,key", "17,a"), options{Times: true}, "line 2|--time-unit"},
		{lines("time,key", "1.77253E+09,a"), options{Times: true}, "line 2|spreadsheet"},
		{lines("a", "b"), options{Times: true}, "--time-column|--rate"},
		{lines("key,ttl", "a,60"), options{TTLColumn: "ttl"}, "--time-column|--rate"},
		{lines("key,ttl", "a,-1"), options{TTLColumn: "ttl", Rate: 1}, "line 2|--ttl-column"},
		{lines("key,at", "a,1"), options{Times: true, TimeColumn: "when"}, `"when"|--time-column`},
		{lines("key,at", "a,1"), options{Rate: 1, TimeColumn: "at"}, "--rate and --time-column"},
		{lines("key,op", "a,get", "a,set"), options{Writes: where("op=set"), Deletes: where("op!=get")}, "line 3|--writes|--deletes"},
		{lines("key,op", "a,set"), options{Writes: where("op=set")}, "no requests, only 1 write"},
		{lines("key,op", "a,set"), options{Writes: where("verb=set")}, `"verb"|--writes`},
	} {
		_, err := read(tt.data, tt.opts)
		for part := range strings.SplitSeq(tt.want, "|") {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%q: got %v, want %q", tt.data, err, part)
			}
		}
	}
}
