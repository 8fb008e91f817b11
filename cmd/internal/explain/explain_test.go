package explain_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"github.com/lru/lru/cmd/internal/explain"
	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func TestAwkwardKeysFitAndStayText(t *testing.T) {
	var script strings.Builder
	for i := range 40 {
		key := strings.Repeat([]string{"x", "語", "\x1b", "\u202e", "\u009b"}[i%5], 1+i) + fmt.Sprint(i)
		fmt.Fprintf(&script, "add %s=%[1]s %[1]s ", key)
	}
	ops := cachetest.Must(lesson.Parse(script.String(), 100))
	steps := cachetest.Must(lesson.Play(ops, 12, strategies.All[string, string](), explain.Name))
	var plain, coloured strings.Builder
	cachetest.Must(0, explain.Write(&plain, nil, steps, false))
	cachetest.Must(0, explain.Write(&coloured, nil, steps, true))
	for line := range strings.Lines(plain.String()) {
		if uniseg.StringWidth(line) > 80 || strings.ContainsAny(line, "\x1b\u202e\u009b") {
			t.Fatalf("too wide, or not text: %q", line)
		}
	}
	stripped := regexp.MustCompile("\x1b\\[\\d+m").ReplaceAllString(coloured.String(), "")
	if stripped == coloured.String() || stripped != plain.String() {
		t.Error("colour is missing, or changes the text")
	}
}
