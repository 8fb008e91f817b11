package trace_test

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
)

// Each structured log asks for sixKeys at sixTimes.
var (
	sixKeys  = []string{"/a", "/b", "/a", "/c", "/a", "/b"}
	sixTimes = []time.Duration{0, time.Second, 2 * time.Second, 3 * time.Second, 4 * time.Second, 5 * time.Second}
)

// sixRows returns a line for each of sixKeys. It replaces KEY with the key, and SS with the second.
func sixRows(line string) string {
	var log strings.Builder
	for i, key := range sixKeys {
		log.WriteString(strings.NewReplacer("KEY", key, "SS", fmt.Sprint(10+i)).Replace(line) + "\n")
	}
	return log.String()
}

const ginRoutes = `[GIN-debug] [WARNING] Running in "debug" mode. Switch to "release" mode in production.
[GIN-debug] GET    /:id   --> main.show (3 handlers)
[GIN-debug] POST   /items --> main.create (3 handlers)
[GIN-debug] Listening and serving HTTP on :8080
`

var (
	ginLog = ginRoutes + sixRows(`[GIN] 2026/03/03 - 09:00:SS | 200 |      41.2µs |        10.0.0.1 | GET      "KEY"`)
	chiLog = sixRows(`2026/03/03 09:00:SS [host/Ab1-000001] "GET http://a.testKEY HTTP/1.1" from 10.0.0.1:4711 - 200 7B in 21.5µs`)
)

var structuredFiles = []textFile{
	{"slog", sixRows(`time=2026-03-03T09:00:SS.000Z level=INFO msg="cache get" key=KEY`), options{}, "logfmt", ""},
	{"slog, requests", sixRows(`time=2026-03-03T09:00:SS.000Z level=INFO msg=request method=GET path=KEY status=200`), options{}, "logfmt", ""},
	{"logrus", sixRows(`time="2026-03-03T09:00:SSZ" level=info msg="a \"quoted\" key=x" key="KEY"`), options{}, "logfmt", ""},
	{"Heroku", sixRows(`2026-03-03T09:00:SS.000000+00:00 heroku[router]: at=info method=GET path="KEY" host=a.test fwd="10.0.0.1" dyno=web.1 connect=1ms status=200 bytes=7`), options{}, "logfmt", ""},
	{"memcached", sixRows(`ts=17725284SS.107412 gid=1 type=item_get key=KEY status=found clsid=1 cfd=20 size=7`), options{}, "logfmt", ""},
	{"ltsv", sixRows("time:2026-03-03T09:00:SS+00:00\tmethod:GET\turi:KEY"), options{}, "ltsv", ""},
	{"ltsv, nginx", sixRows("host:10.0.0.1\ttime:[03/Mar/2026:09:00:SS +0000]\treq:GET KEY HTTP/1.1\tstatus:200\tsize:7"), options{}, "ltsv", ""},
	{"zeek", "#separator \\x09\n#fields\tts\tmethod\thost\turi\n#types\ttime\tstring\tstring\tstring\n" + sixRows("17725284SS.000000\tGET\ta.test\tKEY") + "#close\t2026-03-03-10-00-00\n", options{}, "zeek", ""},
	{"Caddy", sixRows(`{"ts":17725284SS.5,"request":{"method":"GET","host":"h","uri":"KEY"},"status":200}`), options{}, "jsonl", ""},
	{"a time before JSON", sixRows(`2026/03/03 09:00:SS {"key":"KEY"}`), options{}, "jsonl", ""},
	{"a time before JSON, named", sixRows(`2026-03-03T09:00:SSZ	INFO	{"key":"KEY"}`), options{TimeColumn: "time"}, "jsonl", ""},
	{"access", sixRows(`10.0.0.1 - - [03/Mar/2026:09:00:SS +0000] "GET KEY HTTP/1.1" 200 7`), options{}, "clf", ""},
	{"Gin", ginLog, options{Where: where("status=200")}, "http", ""},
	{"chi", chiLog, options{Where: where("status=200"), KeyColumn: "path"}, "http", ""},
	{"IIS", "#Fields: date time cs-uri-stem\n" + sixRows("2026-03-03 09:00:SS KEY"), options{}, "w3c", ""},
	{"GETEX", sixRows(`17725284SS.107412 [0 127.0.0.1:60866] "GETEX" "KEY" "EX" "60"`), options{}, "redis", ""},
}

func requestTimes(tr *trace.Trace) (times []time.Duration) {
	for e := range tr.Events(0, tr.Requests()) {
		if e.Op == trace.Get {
			times = append(times, e.Time)
		}
	}
	return times
}

func TestStructuredLogsInEveryWrapper(t *testing.T) {
	for _, tt := range structuredFiles {
		tt.opts.Times = true
		logs := map[string]string{"": tt.data}
		for wrapper := range wrappers {
			logs[wrapper] = wrap(wrapper, tt.data)
		}
		for wrapper, log := range logs {
			wantWrapper, _, _ := strings.Cut(wrapper, " ")
			for way, save := range waysOfSaving {
				tr, err := read(save(log), tt.opts)
				if err != nil || tr.Format != tt.format || tr.Wrapper != wantWrapper || !slices.Equal(tr.Strings(), sixKeys) {
					t.Errorf("%s in %q, %s: got %+v, %v", tt.name, wrapper, way, tr, err)
					break
				}
				if got := requestTimes(tr); !slices.Equal(got, sixTimes) {
					t.Errorf("%s in %q, %s: the times are %v", tt.name, wrapper, way, got)
				}
			}
		}
	}
}

func TestWhatSlogWrites(t *testing.T) {
	keys := []string{"/a", "two words", `a"b`, "x=y", "é\t\\", "line\nbreak", "\x1b[31m", "/a", "007", "{}"}
	for format, newHandler := range map[trace.Format]func(io.Writer) slog.Handler{
		trace.Logfmt: func(w io.Writer) slog.Handler { return slog.NewTextHandler(w, &slog.HandlerOptions{AddSource: true}) },
		trace.JSONL:  func(w io.Writer) slog.Handler { return slog.NewJSONHandler(w, nil) },
	} {
		for name, attrs := range map[string]func(key string) []any{
			"key":          func(key string) []any { return []any{"note", "not key=this", "key", key, "took", time.Millisecond} },
			"request.path": func(key string) []any { return []any{slog.Group("request", "method", "GET", "path", key)} },
		} {
			var text strings.Builder
			logger := slog.New(newHandler(&text))
			logger.Info("listening", "addr", ":8080")
			for _, key := range keys {
				logger.Info("cache get", attrs(key)...)
			}
			for _, data := range []string{text.String(), wrap("docker", text.String())} {
				tr, err := read(data, options{Times: true})
				if err != nil || tr.Format != format || tr.KeyColumn != name || !slices.Equal(tr.Strings(), keys) || len(tr.Warnings) > 0 {
					t.Errorf("%s\ngave %+v, %v", data, tr, err)
				}
			}
		}
	}
}

func TestBannersHaveNoRequests(t *testing.T) {
	for _, banner := range []string{
		ginRoutes,
		"2026/03/03 09:00:00 registered route GET /items/{id}\n2026/03/03 09:00:00 registered route GET /health\n",
		"[Nest] 7  - 03/03/2026, 9:00:00 AM     LOG [RouterExplorer] Mapped {/items, GET} route +1ms\n",
		"GET     /items/:id   main.show\nPOST    /items   main.create\n",
	} {
		for _, log := range []string{ginLog, chiLog} {
			if tr, err := read(banner+log, options{}); err != nil || tr.Requests() != 6 || tr.Distinct() != 3 {
				t.Errorf("%s\ngave %+v, %v", banner+log, tr, err)
			}
		}
	}
}

func TestIISRowsWithoutTheirHeader(t *testing.T) {
	tr, err := read(sixRows("2026-03-03 09:00:SS 10.0.0.2 GET /p id=KEY 80 - 10.0.0.1 Mozilla/5.0 - 200 0 0 15"), options{})
	if err != nil || tr.Distinct() != 3 || tr.Strings()[0] != "/p?id=/a" {
		t.Errorf("got %+v, %v", tr, err)
	}
}
