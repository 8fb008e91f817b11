package lesson

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

func TestParse(t *testing.T) {
	const script = "\ufeffa, B;GET é # note\r\nPut k = v\u00a0peek k\rremove \"a b\" \"get\" c#1 add x=“1,2”"
	want := []Op{
		{Request, "a", ""},
		{Request, "B", ""},
		{Get, "é", ""},
		{Add, "k", "v"},
		{Peek, "k", ""},
		{Remove, "a b", ""},
		{Request, "get", ""},
		{Request, "c#1", ""},
		{Add, "x", "1,2"},
	}
	got := cachetest.Must(Parse(script, len(want)))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestSyntaxErrorsPointAtTheMistake(t *testing.T) {
	for script, want := range map[string]string{
		"a\n日本 GET\nb":          "line 2, column 4: get needs a key\n  日本 GET\n       ^^^",
		"add k":                 "line 1, column 5: add needs a value, as in add k=v\n  add k\n      ^",
		"add k=":                "column 6: a value must follow",
		"k=v":                   "column 2: only add takes a value",
		"= a":                   "column 1: = needs a key",
		`a "b`:                  "column 3: this quote is not closed",
		`"`:                     "column 1: this quote is not closed",
		`""`:                    "1 to 64 characters",
		"a b c d":               "column 7: more than 3 operations",
		"\x1b[2J get":           "\\x1b[2J get\n          ^^^",
		strings.Repeat("x", 65): "1 to 64 characters",
	} {
		_, err := Parse(script, 3)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", script, err, want)
		}
	}
}

func TestEscapeKeepsSpellingAndShowsHiddenCharacters(t *testing.T) {
	for _, text := range []string{
		"می\u200cروم",     // Persian, with a non-joiner
		"👩\u200d👩\u200d👧", // a family
		"🏳\ufe0f\u200d🌈",  // a joiner after a variation selector
		"അവന്\u200d",      // Malayalam, which can end in a joiner
		"🏴\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f", // the flag of Scotland
	} {
		if got := Escape(text); got != text {
			t.Errorf("Escape(%q) = %q, want it unchanged", text, got)
		}
	}
	for text, want := range map[string]string{
		"a\u200db":    `a\u200db`, // It would look the same as ab.
		"\u200c":      `\u200c`,
		"א\u202eb":    `א\u202eb`,
		"é\u2069":     `é\u2069`,
		"a\U000e0067": `a\U000e0067`,
		"\xff\u200d":  `\xff\u200d`,
	} {
		if got := Escape(text); got != want {
			t.Errorf("Escape(%q) = %q, want %q", text, got, want)
		}
	}
}

func FuzzScript(f *testing.F) {
	f.Add("a b GET a; add \"k k\"=v # note\nremove b peek c", uint8(2))
	f.Fuzz(func(t *testing.T, script string, capacity uint8) {
		ops, err := Parse(script, 100)
		if err != nil {
			var syntaxError *SyntaxError
			text := err.Error()
			if !errors.As(err, &syntaxError) || strings.Count(text, "\n") != 2 || strings.Contains(text, "\x1b") {
				t.Fatalf("got the %T %q, want a syntax error of three harmless lines", err, text)
			}
			return
		}
		steps := cachetest.Must(Play(ops, int(capacity%5)+1, strategies.All[string, string](), strings.Clone))
		checkPictures(t, steps)
	})
}
