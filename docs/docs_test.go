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

// anchors returns the names by which the headings of a page are linked.
func anchors(page string) (names []string) {
	for _, match := range regexp.MustCompile(`(?m)^#+ (.*?)\r?$`).FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	for path, page := range files("*.md", "../*.md") {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`]*`").ReplaceAllString(page, "")
		for _, match := range regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`).FindAllStringSubmatch(prose, -1) {
			file, anchor := filepath.Join(filepath.Dir(path), match[1]), match[2]
			if match[1] == "" {
				file = path
			}
			if _, err := os.Stat(file); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if anchor != "" && !slices.Contains(anchors(files(file)[file]), anchor) {
				t.Errorf("%s: %s has no heading for #%s", path, file, anchor)
			}
		}
	}
}
