package trace_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/internal/cachetest"
)

// BenchmarkRead reads the same requests in each text format.
func BenchmarkRead(b *testing.B) {
	const agent = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
	type sample struct {
		name, head, line string
		opts             options
	}
	samples := []sample{
		{"combined", "", `10.0.0.1 - - [03/Mar/2026:09:00:01 +0000] "GET %s HTTP/1.1" 200 5120 "https://a.test/" "` + agent + `"`, options{}},
		{"w3c", "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip cs(User-Agent) sc-status sc-bytes\n",
			"2026-03-03 09:00:01 10.0.0.9 GET %s - 443 - 10.0.0.1 " + strings.ReplaceAll(agent, " ", "+") + " 200 5120", options{}},
		{"redis", "", monitorPrefix + `"GET" "%s"`, options{}},
		{"jsonl", "", `{"time":"2026-03-03T09:00:01Z","method":"GET","key":"%s","status":200,"agent":"` + agent + `"}`, options{}},
		{"logfmt", "", `time=2026-03-03T09:00:01.000Z level=INFO msg="cache get" key=%s agent="` + agent + `"`, options{}},
		{"ltsv", "", "time:2026-03-03T09:00:01+00:00\tmethod:GET\turi:%s\tstatus:200\tsize:5120\tua:" + agent, options{}},
		{"zeek", "#fields\tts\tmethod\thost\turi\tuser_agent\n", "1772528401.107412\tGET\ta.test\t%s\t" + agent, options{}},
		{"docker", "", `{"log":"level=INFO msg=\"cache get\" key=%s\n","stream":"stdout","time":"2026-03-03T09:00:01.000000001Z"}`, options{}},
		{"cri", "", `2026-03-03T09:00:01.000000001Z stdout F level=INFO msg="cache get" key=%s`, options{}},
		{"csv", "time,key,size\n", "2026-03-03T09:00:01Z,%s,5120", options{}},
		{"fields", "", "1772528401 %s 5120", options{KeyColumn: "2", SizeColumn: "3"}},
		{"lines", "", "%s", options{}},
		{"pattern", "", "09:00:01 cache miss key=%s took=3ms", options{Pattern: regexp.MustCompile(`key=(\S+)`)}},
	}
	for _, d := range dialects {
		if slices.Contains([]string{"HAProxy", "Envoy", "ALB", "S3", "Squid", "uWSGI", "Django"}, d.name) {
			samples = append(samples, sample{name: d.name, line: d.line})
		}
	}
	keys := cachetest.Must(workload.Zipf(500_000, 50_000, 0.99, 1))
	for _, s := range samples {
		b.Run("format="+s.name, func(b *testing.B) {
			var text strings.Builder
			text.WriteString(s.head)
			for _, key := range keys {
				fmt.Fprintf(&text, s.line+"\n", fmt.Sprintf("/static/items/%x.html", key))
			}
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				if tr, err := read(text.String(), s.opts); err != nil || tr.Requests() != len(keys) {
					b.Fatal(err)
				}
			}
		})
	}
}
