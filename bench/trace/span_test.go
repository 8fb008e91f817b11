package trace_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

func TestSpanIsKnownWithoutTheTimes(t *testing.T) {
	// The middle is longer than a buffer, and its times are not all read.
	for _, tt := range structuredFiles {
		all := strings.SplitAfter(tt.data, "\n")
		middle := len(all) - 4
		data := strings.Join(all[:middle], "") + strings.Repeat(all[middle], 3000) + strings.Join(all[middle+1:], "")
		tr := cachetest.Must(read(data, tt.opts))
		if tr.Span() != 5*time.Second {
			t.Errorf("%s: the span is %v", tt.name, tr.Span())
		}
	}
}

func TestSpan(t *testing.T) {
	var oracle []byte
	for i := range 500 {
		oracle = binary.LittleEndian.AppendUint32(oracle, uint32(i))
		oracle = append(oracle, make([]byte, 20)...)
	}
	table := "time,key\n"
	for i := range 500 {
		table += fmt.Sprintf("%d,%c\n", 1772528400+i, 'a'+i%2)
	}
	for _, tt := range []struct {
		name, data string
		opts       options
		want       time.Duration
	}{
		{"a table", table, options{}, 499 * time.Second},
		{"binary records", string(oracle), options{Format: trace.Oracle}, 499 * time.Second},
		{"a wrapper", wrap("cri", "a\nb\nc\n"), options{}, 2 * time.Second},
		{"a rate", "a\nb\nc\n", options{Rate: 2}, time.Second},
		{"a limit, with the times", table, options{Limit: 50, Times: true}, 49 * time.Second},
		{"a limit, without them", table, options{Limit: 300}, 299 * time.Second},
		{"a limit and a filter", table, options{Limit: 200, Where: where("key=a")}, 398 * time.Second},
		{"a limit on binary records", string(oracle), options{Format: trace.Oracle, Limit: 300}, 299 * time.Second},
		{"a limit within a large count", "time,key,n\n" + strings.Repeat("1772528400,a,1\n1772528401,a,100\n", 50), options{Limit: 2000, CountColumn: "n"}, 0},
		{"times without dates", timedRows("09:00:00", "09:00:05"), options{}, 0},
		{"no times", "a\nb\n", options{}, 0},
		{"a bad last time", table + "soon,a\n", options{}, 0},
		{"no last time", table + ",a\n", options{}, 0},
		{"no first time", strings.Replace(table, "1772528400", "", 1), options{}, 0},
	} {
		tr := cachetest.Must(read(tt.data, tt.opts))
		if tr.Span() != tt.want || tr.Timed() != tt.opts.Times {
			t.Errorf("%s: the span is %v and Timed is %v, want %v", tt.name, tr.Span(), tr.Timed(), tt.want)
		}
	}
}
