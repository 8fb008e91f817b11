package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

func files(patterns ...string) map[string]string {
	texts := map[string]string{}
	for _, pattern := range patterns {
		for _, path := range cachetest.Must(filepath.Glob(pattern)) {
			texts[path] = string(cachetest.Must(os.ReadFile(path)))
		}
	}
	return texts
}

func squeeze(code string) string { return strings.Join(strings.Fields(code), " ") }

// Each Go snippet of the docs must stand, word for word, in a test.
func TestSnippetsAreCompiled(t *testing.T) {
	var compiled []string
	for _, source := range files("*.go", "exercise/*.go", "server/*.go") {
		compiled = append(compiled, squeeze(source))
	}
	snippets := 0
	for path, page := range files("*.md", "../*.md") {
		for _, match := range regexp.MustCompile("(?s)```go\r?\n(?:import [^\n]*\n)?(.*?)```").FindAllStringSubmatch(page, -1) {
			if snippets++; !slices.ContainsFunc(compiled, func(source string) bool { return strings.Contains(source, squeeze(match[1])) }) {
				t.Errorf("%s has a snippet that no test compiles:\n%s", path, match[1])
			}
		}
	}
	if snippets == 0 {
		t.Error("found no snippets")
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for path, page := range files("*.md", "../*.md") {
		for _, match := range regexp.MustCompile(`\]\(([\w/-]*\.[\w./-]+)(#[\w-]+)?\)`).FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), match[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
