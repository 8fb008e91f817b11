package trace_test

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

func where(conditions ...string) *trace.Filter {
	return cachetest.Must(trace.ParseFilter(conditions...))
}

func lines(each ...string) string { return strings.Join(each, "\n") + "\n" }

// access returns a combined log of requests such as "GET /a".
func access(requests ...string) (log string) {
	for _, r := range requests {
		log += fmt.Sprintf(logLine, r+" HTTP/1.1")
	}
	return log
}

// dialect is the line that some server logs for a request.
type dialect struct {
	name string
	// line is a request for %s.
	line   string
	format trace.Format
	// targetPrefix is the scheme and the host, if the server logs whole URLs.
	targetPrefix string
	// response is the status, the bytes and the host with spaces between them, each of
	// which may be missing. If it is empty, it stands for "404 321 ".
	response string
}

var dialects = []dialect{
	{"combined", `2001:db8::1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321 "http://r.test/?q=GET /x" "bot \"GET /y HTTP/1.1\" 200 9"`, "clf", "", ""},
	{"vhost", `a.test:80 10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/2.0" 404 321`, "clf", "", "404 321 a.test:80"},
	{"IPv6 vhost", `2001:db8::1:80 192.0.2.1 - - [01/Mar/2026:10:00:00 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", "404 321 2001:db8::1"},
	{"forwarded IPv6", `2001:db8::7 10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", ""},
	{"user with a space", `a.client - ann lee [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", ""},
	{"forwarded", `10.0.0.2 10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", ""},
	{"Compose", `web-1  | 10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", ""},
	{"syslog", `Mar  3 09:00:01 web nginx[7]: 10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 404 321`, "clf", "", ""},
	{"HAProxy", `Mar  3 09:00:01 lb haproxy[7]: [::1]:4711 [03/Mar/2026:09:00:01.120] in~ app/one 0/0/-1/2/+3 404 +321 - - ---- 1/1/0/0/0 0/0 {bot GET /x HTTP/1.1} "GET %s HTTP/1.1"`, "http", "", ""},
	{"Envoy", `[2026-03-03T09:00:01.120Z] "GET %s HTTP/2" 404 NR 7 321 2 - "10.0.0.1" "bot GET /x" "id" "a.test" "10.0.0.9:80"`, "http", "", "404 321 a.test"},
	{"Istio", `[2026-03-03T09:00:01.120Z] "GET %s HTTP/1.1" 404 - via_upstream - "-" 7 321 2 1 "-" "curl" "id" "a.test" "10.0.0.9:80" out|80||a`, "http", "", "404 321 a.test"},
	{"ELB", `2026-03-03T09:00:01.120000Z lb 10.0.0.1:4711 10.0.0.9:80 0.001 0.002 0.001 404 200 7 321 "GET %s HTTP/1.1" "curl" - -`, "http", "http://a.test:80", "404 321 a.test:80"},
	{"ALB", `h2 2026-03-03T09:00:01.120000Z app/lb/1f 10.0.0.1:4711 - -1 -1 -1 404 - 7 321 "GET %s HTTP/2.0" "a (b, c; d)" - - - "Root=1" "a.test"`, "http", "https://a.test:443", "404 321 a.test:443"},
	{"S3", `0a1b pics [03/Mar/2026:09:00:01 +0000] 10.0.0.1 - 7F REST.GET.OBJECT a "GET %s HTTP/1.1" 404 NoSuchKey 321 - 9 - "-" "a b" - id= SigV4 AES AuthHeader a.test TLSv1.3`, "http", "", "404 321 a.test"},
	{"Squid", `1772528401.120     14 10.0.0.1 TCP_MISS/404 321 GET %s - HIER_DIRECT/10.0.0.9 text/html`, "http", "http://a.test", "404 321 a.test"},
	{"uWSGI", `[pid: 7|app: 0|req: 1/1] 10.0.0.1 () {34 vars in 600 bytes} [Tue Mar  3 09:00:01 2026] GET %s => generated 321 bytes in 1 msecs (HTTP/1.1 404) 2 headers in 80 bytes`, "http", "", ""},
	{"Django", `[03/Mar/2026 09:00:01] "GET %s HTTP/1.1" 404 321`, "http", "", ""},
	{"Flask", "2026-03-03 09:00:01,120 ::1 - - [03/Mar/2026 09:00:01] \"\x1b[33mGET %s HTTP/1.1\x1b[0m\" 404 -", "http", "", "404 - "},
	{"OpenStack", `2026-03-03 09:00:01.120 7 INFO nova.wsgi [req-1 - - -] 10.0.0.1 "GET %s HTTP/1.1" status: 404 len: 321 time: 0.24`, "http", "", ""},
	{"uvicorn", `INFO:     10.0.0.1:4711 - "GET %s HTTP/1.1" 404 Not Found`, "http", "", "404  "},
	{"morgan", `GET %s 404 12 ms - 321`, "http", "", "404  "},
	{"Rails", `Started GET "%s" for 10.0.0.1 at 2026-03-03 09:00:01 +0000`, "http", "", "  "},
}

func (d dialect) lineFor(target string) string { return fmt.Sprintf(d.line, d.targetPrefix+target) }

func (d dialect) threeLines() string {
	return lines(d.lineFor("/a?x=1"), d.lineFor(`/b\x22`), d.lineFor("/a?x=1"))
}

func TestDialectsHoweverSaved(t *testing.T) {
	for _, d := range dialects {
		want := fmt.Sprintf(`%s/a?x=1|%[1]s/b\x22|%[1]s/a?x=1`, d.targetPrefix)
		for way, save := range waysOfSaving {
			tr, err := read(save(d.threeLines()), options{})
			if err != nil || tr.Format != d.format || strings.Join(tr.Strings(), "|") != want {
				t.Fatalf("%s, %s: got %+v, %v", d.name, way, tr, err)
			}
		}
	}
}

func TestFieldsOfDialects(t *testing.T) {
	for _, d := range dialects {
		response := cmp.Or(d.response, "404 321 ")
		fields := []string{"method", "path"}
		for i, value := range strings.Split(response, " ") {
			field := []string{"status", "bytes", "host"}[i]
			if value != "" {
				fields = append(fields, field)
			} else if _, err := read(d.threeLines(), options{KeyColumn: field}); err == nil {
				t.Errorf("%s has a field %s", d.name, field)
			}
		}
		want := strings.TrimSpace("GET /a " + response)
		tr, err := read(d.threeLines(), options{KeyColumn: strings.Join(fields, "+")})
		if err != nil || tr.Strings()[0] != want || (tr.Size(0) == 321) != strings.Contains(want, "321") {
			t.Errorf("%s: got %+v, %v; want %q", d.name, tr, err, want)
		}
	}
}

// Wherever tail -c or head -c cuts a line, it is skipped or gives its own key.
func TestCutLinesOfDialects(t *testing.T) {
	for _, d := range dialects {
		whole := d.lineFor("/whole")
		for cut := 1; cut < len(whole); cut++ {
			cutAtStart := whole[cut:] + "\n" + d.threeLines()
			cutAtEnd := "server started\n# a comment\n" + d.threeLines() + whole[:cut]
			for _, data := range []string{cutAtStart, cutAtEnd} {
				tr, err := read(data, options{})
				if err != nil || tr.Format != d.format {
					t.Fatalf("%s, %q: got %+v, %v", d.name, data, tr, err)
				}
				keys := strings.Join(tr.Strings(), "|") + "|"
				if tr.Requests() != 3+strings.Count(keys, d.targetPrefix+"/whole|") {
					t.Errorf("%s, cut at %d: got %s", d.name, cut, keys)
				}
			}
		}
	}
}

const monitorPrefix = `1772528401.107412 [0 127.0.0.1:60866] `

var logFiles = []textFile{
	{"clf, cut at both ends", `026:13:55:36 +0000] "GET /cut HTTP/1.1" 200 5` + "\n" + access("GET /a", "GET /b") + `10.0.0.1 - - [10/Oct/2026:13:55:36 +0000] "GET /cu`, options{}, "clf", "/a|/b"},
	{"clf, without its client", access("GET /cut", "GET /a")[len("10.0.0.1 "):], options{}, "clf", "/a"},
	{"clf, a long banner", strings.Repeat("starting, please wait\n", 40) + access("GET /a"), options{}, "clf", "/a"},
	{"clf, filtered", access("GET /a", "POST /b", "head /c"), options{Where: where("method=get,HEAD", "target!=/A")}, "clf", "/c"},
	{"clf, by number", access("GET /a"), options{KeyColumn: "1+9"}, "clf", `10.0.0.1 agent;\ x,\ y`},
	{"clf, a host without its port", "a.test:80 " + access("GET /a") + "b.test:80 " + access("GET /b"), options{Where: where("host=A.test")}, "clf", "/a"},
	{"http, odd quotes", lines(
		`[03/Mar/2026 09:00:01] "GET /a\"b HTTP/1.1" 200 5`,
		`[03/Mar/2026 09:00:02] "GET /a"b HTTP/1.1" 200 5`,
		`[03/Mar/2026 09:00:03] "-" 400 0 "GET /referrer HTTP/1.1" "bot GET /agent"`,
		`Not Found: /a`,
		`[03/Mar/2026 09:00:04] "GET /a b HTTP/1.1" 400 5`,
		`[03/Mar/2026 09:00:05] "GET /old" 200 5`,
	), options{}, "http", `/a\"b|/a"b|/a b|/old`},
	{"http, the agent first", lines(`09:00:01 "bot GET /x" "GET /a HTTP/1.1" 200`, `09:00:02 "GET /y" "GET /b HTTP/1.1" 200`), options{}, "http", "/a|/b"},
	{"http, within a message", lines(`time=09:00:01 msg="served GET /a"`, `time=09:00:02 msg="FORGET /b"`), options{}, "http", "/a"},
	{"keys with a method", lines("GET /a", "POST /a HTTP/1.1", "GET /a"), options{}, "lines", "GET /a|POST /a HTTP/1.1|GET /a"},
	{"requests in a table", lines("t,key", `09:00:01,"GET /a HTTP/1.1"`), options{}, "csv", "GET /a HTTP/1.1"},
	{"requests in a table, by number", lines(`09:00:01,"GET /a HTTP/1.1"`), options{KeyColumn: "2"}, "csv", "GET /a HTTP/1.1"},

	{"w3c", lines("#Fields: date time cs-uri-stem", "2026-03-03 09:00:01 /a", "2026-03-03 09:00:02 /b", "2026-03-03 09:00:03 /a", "2026-03-03 09:00:04 /a"), options{}, "w3c", "/a|/b|/a|/a"},
	{"w3c, new fields", lines("01 /cut - 200", "#Software: x", "#Fields: time cs-uri-stem cs-uri-query sc-status", "1 /a x=1 200", "2 /a - 200",
		"#Fields: cs(User-Agent) CS-URI time", `"a b" /c?y 3`, `"odd /d 4`, "cut /e"), options{}, "w3c", "/a?x=1|/a|/c?y|/d"},
	{"CloudFront", lines("#Version: 1.0", "#Fields: date sc-bytes cs-method cs(Host) cs-uri-stem sc-status cs-uri-query x-host-header x-edge-result-type",
		"2026-03-03\t5\tGET\td.test\t/a\t200\tq\ta.test\tHit", "2026-03-03\t5\tGET\td.test\t/b\t200\t-\tb.test\tMiss", "2026-03-03\t5\tPUT\td.test\t/c\t200\t-\tb.test\tMiss"),
		options{KeyColumn: "host+path+9", Where: where("cs-method=GET")}, "w3c", "a.test /a Hit|b.test /b Miss"},

	{"redis", lines("OK", monitorPrefix+`"GET" "a"`, monitorPrefix+`"set" "b" "1"`, monitorPrefix+`"mget" "b" "c \"d\"" "\xc3\xa9\\"`, monitorPrefix+`"PING"`,
		`1772528401.107413 [0 [::1]:4711] "HGET" "h" "field"`, `1772528401.107414 [0 lua] "ZUNION" "2" "x" "y" "WITHSCORES"`,
		monitorPrefix+`"XREAD" "COUNT" "2" "STREAMS" "s" "t" "0" "0"`, monitorPrefix+`"GETDEL" "a"`, monitorPrefix+`"GET" ""`, monitorPrefix+`"GET" "cu`), options{}, "redis", `a|b|c "d"|é\|h|x|y|s|t|a|`},
	{"redis, filtered", lines(`" "cut"`, monitorPrefix+`"GET" "a"`, monitorPrefix+`"TTL" "b"`), options{KeyColumn: "db+key", Where: where("command=get")}, "redis", "0 a"},

	{"jsonl, other events", lines(`{"msg":"start"}`, `{"key":"a"}`, `{"key":"a"}`), options{}, "jsonl", "a|a"},
	{"jsonl, other lines", lines(`y":"cut"}`, "listening", "on port 80", `{"key":"a","t":NaN}`, `{"t":-Infinity,"u":NaN,"v":[NaN],"w":Infinity,"key":"NaN"}`, `{"key":""}`, `{"key":`), options{}, "jsonl", "a|NaN|"},
	{"jsonl, escapes", lines(`{"k\u0065y":"\/a\\ud800"}`, `{"key":"\ud83d\ude00"}`, `{"key":"Infinity","x":Infinity}`, `{"key":[1,{"a":"\n"}]}`), options{}, "jsonl", `/a\ud800|😀|Infinity|[1,{"a":"\n"}]`},
	{"jsonl, arrays", lines(`[1,["a"]]`, `[2,["b"]]`), options{Format: trace.JSONL, KeyColumn: "2.1"}, "jsonl", "a|b"},
	{"jsonl, Compose", lines("Attaching to web-1", `web-1  | {"key":"a"}`, "\x1b[36mweb-2  | \x1b[0m"+`{"key":"b"}`, `db-1   | ready`), options{}, "jsonl", "a|b"},
	{"jsonl, a late key", strings.Repeat(`{"msg":"x","t":1}`+"\n", 3000) + `{"KEY":"a"}`, options{}, "jsonl", "a"},
	{"jsonl, by number after a banner", lines(`{"msg":"x"}`, `{"t":1,"u":"a"}`, `{"t":2,"u":"b"}`), options{KeyColumn: "2"}, "jsonl", "a|b"},
	{"jsonl, all options", lines(`{"r":{"h":"x","p":"/a"},"op":"GET","n":2}`, `{"r":{"p":"/b"},"op":"GET","n":1}`, `{"r":{"h":"x","p":"/c"},"op":"SET","n":1}`),
		options{KeyColumn: "r.h+r.p", CountColumn: "n", Where: where("op=get")}, "jsonl", "x /a|x /a"},
	{"keys that end in JSON", lines(`query {"id":1}`, `user:{"id":2}`), options{}, "lines", `query {"id":1}|user:{"id":2}`},

	{"logfmt, a slash in a name", lines(`msg=get http/query="x key=b y" key=a`), options{}, "logfmt", "a"},
	{"logfmt, a URL with a quoted value", lines(`msg=get /p?q="x key=b y" /p?key=c key=a`), options{}, "logfmt", "a"},
	{"logfmt, a colon in a name", lines(`msg=get cache:key=a`), options{KeyColumn: "cache:key"}, "logfmt", "a"},

	{"zeek, escapes in a filter", lines("#fields\tts\turi", "1\t"+`/caf\xc3\xa9`, "2\t/b"), options{Where: where("uri=/café")}, "zeek", `/caf\xc3\xa9`},
	{"clf, escapes in a filter", access(`GET /caf\xC3\xA9`, "GET /b"), options{Where: where("target!=/café")}, "clf", "/b"},
	{"clf, a filter with escapes", access(`GET /caf\xC3\xA9`, "GET /b"), options{Where: where(`target=/caf\xC3\xA9`)}, "clf", `/caf\xC3\xA9`},

	{"pattern", lines("09:00 read a", "boot", "09:01 read b", "09:02 write c"), options{Pattern: regexp.MustCompile(`(?P<op>\w+) (?P<key>\w+)$`), Where: where("op=read")}, "pattern", "a|b"},
	{"pattern, first group", lines("id=7 x=1", "id=8"), options{Pattern: regexp.MustCompile(`id=(\d+)( x)?`)}, "pattern", "7|8"},
}

const kvTable = "key,op,op_count\nk,SET,1\nk,GET,3\nj,GET,1\n"

var tableFiles = []textFile{
	{"fields", lines("0 0 10", "1  1   9000000", "2 0 10"), options{KeyColumn: "2"}, "fields", "0|1|0"},
	{"fields, first", lines("a 1", "b 2"), options{KeyColumn: "1"}, "fields", "a|b"},
	{"fields like arc", lines("1 7 4096 0", "2 8 4096 0"), options{KeyColumn: "2"}, "fields", "7|8"},
	{"fields, cut and a banner", lines("7 10", "# time id size", "1 5 10", "2 6 10", "3 5 10", "4 1"), options{KeyColumn: "2"}, "fields", "5|6|5"},
	{"fields, a header", lines("time id size", "1 5 10", "time id size", "2 6 10"), options{KeyColumn: "id"}, "fields", "5|6"},
	{"fields, a header by number", lines("time id", "1 5", "2 6"), options{KeyColumn: "2"}, "fields", "5|6"},
	{"fields, words", lines("x a", "y b"), options{KeyColumn: "2"}, "fields", "a|b"},
	{"one column with spaces", lines("full name", "ann lee", "bo kim"), options{KeyColumn: "full name"}, "csv", "ann lee|bo kim"},
	{"one column by number", lines("a", "two words", "a"), options{KeyColumn: "1"}, "csv", "a|two words|a"},
	{"counts", kvTable, options{Where: where("op=get"), CountColumn: "op_count"}, "csv", "k|k|k|j"},
	{"counts and a limit", "key,n\na,0\nb,2.0\nc,99999999999\n", options{CountColumn: "n", Limit: 3}, "csv", "b|b|c"},
	{"two parts", lines("a,b", "ab,c", `"a",bc`, "x y,z", "x,y z", `x\, z`), options{KeyColumn: "a+b", Header: new(true)}, "csv", `ab c|a bc|x\ y z|x y\ z|x\\ z`},
	{"a plus in a name", lines("a,b,a+b,c", "1,2,3,4"), options{KeyColumn: "a+b+c"}, "csv", "3 4"},
	{"a value with a comma", lines("key,tag", `a,"x,y"`, "b,z"), options{Where: where("tag=x,y")}, "csv", "a"},
	{"tabs and open quotes", lines("t\tkey\tn", "1\t\"a\t1", "2\t\"b\" c\t1", "3\t\"d\"\"e\"\t1", "4\t\"\"\t1", "5\t\"\t1"), options{}, "csv", `"a|"b" c|d"e|"`},
	{"a quoted cell that ends in a tab", lines("t\tkey\tn", "1\t\"a\t\"\t1", "2\tb\t1", "3\tc\t1"), options{}, "csv", "a\t|b|c"},
	{"fields, long and with controls", lines("1 0123456789\x1babcdefghij\t5", "2\t\téééééééé 6"), options{Format: trace.Fields, KeyColumn: "2"}, "fields", "0123456789\x1babcdefghij|éééééééé"},
	{"one column between tabs", lines("key", `"a`, "b"), options{Name: "x.tsv"}, "csv", `"a|b`},
	{"one column, joined", lines("key", "a", "b", "key", "a"), options{}, "csv", "a|b|a"},
	{"one column, joined, other name", lines("url", "/a", "/b", "url", "/a"), options{Name: "x.csv"}, "csv", "/a|/b|/a"},
}
