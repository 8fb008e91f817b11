package trace_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

// kubernetesTime is the layout of the times that Kubernetes puts before a line.
const kubernetesTime = "2006-01-02T15:04:05.000000000Z07:00"

func marshal(record map[string]any) string { return string(cachetest.Must(json.Marshal(record))) }

// wrappers wrap one line of a log. The first word of each name is the trace's Wrapper.
var wrappers = map[string]func(line string, at time.Time) string{
	"docker": func(line string, at time.Time) string {
		return marshal(map[string]any{"log": line + "\n", "stream": "stdout", "time": at})
	},
	"journald": func(line string, at time.Time) string {
		return marshal(map[string]any{"__CURSOR": "s=1", "__REALTIME_TIMESTAMP": fmt.Sprint(at.UnixMicro()), "PRIORITY": "6", "MESSAGE": line})
	},
	"cri": func(line string, at time.Time) string {
		return at.Format(time.RFC3339Nano) + " stdout F " + line
	},
	"kubectl --prefix --timestamps": func(line string, at time.Time) string {
		return "[pod/web-5d8f/app] " + at.Format(kubernetesTime) + " " + line
	},
	"kubectl --timestamps": func(line string, at time.Time) string {
		return at.In(time.FixedZone("", 3600)).Format(kubernetesTime) + " " + line
	},
}

// wrap wraps each line of a log, a second after the last.
func wrap(wrapper, log string) string {
	var wrapped strings.Builder
	at := time.Date(2026, 3, 3, 9, 0, 10, 0, time.UTC)
	for line := range strings.Lines(log) {
		wrapped.WriteString(wrappers[wrapper](strings.TrimSuffix(line, "\n"), at) + "\n")
		at = at.Add(time.Second)
	}
	return wrapped.String()
}

func TestWrapperIsReadAsJSONIfItsFieldIsNamed(t *testing.T) {
	for wrapper, field := range map[string]string{"docker": "stream", "journald": "PRIORITY"} {
		tr, err := read(wrap(wrapper, structuredFiles[0].data), options{KeyColumn: field})
		if err != nil || tr.Format != trace.JSONL || tr.Wrapper != "" || tr.Requests() != 6 || tr.Distinct() != 1 {
			t.Errorf("%s: got %+v, %v", wrapper, tr, err)
		}
	}
}

func TestWrapperGivesItsTimeToALogWithNone(t *testing.T) {
	for wrapper := range wrappers {
		for _, line := range []string{"msg=get key=KEY", `{"key":"KEY"}`, "KEY"} {
			tr, err := read(wrap(wrapper, sixRows(line)), options{Times: true})
			if err != nil || !slices.Equal(tr.Strings(), sixKeys) || !slices.Equal(requestTimes(tr), sixTimes) {
				t.Errorf("%s in %s: got %+v, %v", line, wrapper, tr, err)
			}
		}
	}
}

// The beginnings of lines from Kubernetes.
const (
	podTime = "2026-03-03T09:00:10.123456789Z "
	podName = "[pod/web-5d8f/app] "
)

var kubernetesFiles = []textFile{
	{"CRI, cut at the start", lines("3456789Z stdout F cut", podTime+"stdout F a", podTime+"stdout F b"), options{}, "lines", "a|b"},
	{"CRI, a table", wrap("cri", lines("op,id", "get,a", "get,b")), options{KeyColumn: "2"}, "csv", "a|b"},
	{"CRI, a column past the prefix", wrap("cri", lines("get a", "get b")), options{KeyColumn: "5"}, "fields", "a|b"},
	{"CRI, a pattern", wrap("cri", lines("get a", "get b")), options{Pattern: regexp.MustCompile(`^get (\w)`), Times: true}, "pattern", "a|b"},
	{"CRI, a pattern of the prefix", wrap("cri", lines("get a", "get b")), options{Pattern: regexp.MustCompile(`^\S+ (\w+)`)}, "pattern", "stdout|stdout"},
	{"kubectl --prefix", lines(`Defaulted container "app"`, podName+"a", "[pod/web-77c1/app] b", podName+"a"), options{}, "lines", "a|b|a"},
	{"kubectl --prefix, JSON", lines(podName+`{"key":"a"}`, podName+`{"key":"b"}`), options{}, "jsonl", "a|b"},
	{"kubectl, times without zeros", lines(podName+"2026-03-03T09:00:10Z a", podName+"2026-03-03T09:00:10.5Z b"), options{Times: true}, "lines", "a|b"},
	{"a log's own nanoseconds, by number", lines(podTime+"a 5", podTime+"b 7"), options{KeyColumn: "2"}, "fields", "a|b"},
	{"a log's own nanoseconds, with a header", lines("at id", podTime+"a", podTime+"b"), options{KeyColumn: "id"}, "fields", "a|b"},
	{"a log's own nanoseconds, among requests", lines(podTime+"debug", podTime+"debug") + access("GET /a"), options{}, "clf", "/a"},
}

// criParts has long lines on both channels, an empty line, and a last line that never ends.
var criParts = lines(
	podTime+`stdout P {"key":"a `,
	podTime+`stderr P {"key":`,
	podTime+`stdout P b`,
	podTime+`stderr F "x"}`,
	podTime+`stdout F:future c"}`,
	podTime+`stdout F`,
	podTime+`stdout P {"key":"last"}`,
)

func TestPartsOfCRILinesAreJoined(t *testing.T) {
	tr := cachetest.Must(read(criParts, options{Times: true}))
	if got, want := tr.Strings(), []string{"x", "a bc", "last"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWrappedLogThatIsCutGivesNoWrongKey(t *testing.T) {
	for wrapper := range wrappers {
		whole := wrap(wrapper, strings.Repeat("msg=get key=/whole took=1ms\n", 4))
		for cut := len(whole) * 3 / 4; cut < len(whole); cut++ {
			tr, err := read(whole[:cut], options{Times: true})
			if err != nil || tr.Distinct() != 1 {
				t.Fatalf("%q: got %+v, %v", whole[:cut], tr, err)
			}
		}
	}
}

// The log is long enough for the origins of its first lines to have been forgotten.
func TestLongWrappedLogKeepsItsTimesAndLines(t *testing.T) {
	const rows = 6000
	log := strings.Repeat("key=a n=1\n", rows)
	for _, wrapper := range []string{"docker", "cri"} {
		tr := cachetest.Must(read(wrap(wrapper, log+log), options{Times: true}))
		for i, at := range requestTimes(tr) {
			if at != time.Duration(i)*time.Second {
				t.Fatalf("%s: request %d is at %v", wrapper, i, at)
			}
		}
		_, err := read("\n"+wrap(wrapper, log+log+"key=a n=x\n"), options{CountColumn: "n"})
		if want := fmt.Sprintf("line %d:", 2*rows+2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", wrapper, err, want)
		}
	}
}

func TestNullMessageOfJournald(t *testing.T) {
	const null = `{"__REALTIME_TIMESTAMP":"1772528410000000","MESSAGE":null}` + "\n"
	tr := cachetest.Must(read(wrap("journald", "a\na\n")+null, options{}))
	checkWarnings(t, "some messages", tr.Warnings, "journalctl --all")

	if _, err := read(null+null, options{}); err == nil || !strings.Contains(err.Error(), "journalctl --all") {
		t.Errorf("with no messages, got %v", err)
	}
}
