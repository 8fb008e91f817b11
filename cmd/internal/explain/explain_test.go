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

func render(t *testing.T, script string, opts explain.Options) string {
	t.Helper()
	ops := cachetest.Must(lesson.Parse(script, 100))
	steps := cachetest.Must(lesson.Play(ops, 12, strategies.All[string, string](), explain.FormatKey))
	var out strings.Builder
	if err := explain.Write(&out, steps, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestLongAndUnprintableKeysFitAndAreEscaped(t *testing.T) {
	characters := []string{"x", "語", "\x1b", "\u202e", "\u009b"}
	var script strings.Builder
	for i := range 40 {
		key := strings.Repeat(characters[i%len(characters)], 1+i) + fmt.Sprint(i)
		fmt.Fprintf(&script, "add %s=%[1]s %[1]s ", key)
	}

	plain := render(t, script.String(), explain.Options{})
	for line := range strings.Lines(plain) {
		if uniseg.StringWidth(line) > 80 || strings.ContainsAny(line, "\x1b\u202e\u009b") {
			t.Fatalf("this line is too wide, or has a control character: %q", line)
		}
	}

	colored := render(t, script.String(), explain.Options{Color: true})
	stripped := regexp.MustCompile("\x1b\\[\\d+m").ReplaceAllString(colored, "")
	if stripped == colored || stripped != plain {
		t.Error("color is missing, or changes the text")
	}
}

func TestKeysWithJoinersReadAsTyped(t *testing.T) {
	for _, key := range []string{"می\u200cروم", "👩\u200d💻"} {
		out := render(t, key, explain.Options{})
		if !strings.Contains(out, "["+key+"]") || strings.Contains(out, `\u`) {
			t.Errorf("%q is not shown as typed:\n%s", key, out)
		}
	}
}
