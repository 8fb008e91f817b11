// Package docs_test checks the manual: its code compiles, and its links lead somewhere.
package docs_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

var (
	// goSnippet captures a block of Go in Markdown, without an opening import line.
	goSnippet = regexp.MustCompile("(?s)```go\r?\n(?:import [^\n(]*\n)?(.*?)```")
	// anyCode matches a block or a span of code, in which brackets are not links.
	anyCode = regexp.MustCompile("(?s)```.*?```|`[^`]*`")
	// localLink captures the file and the anchor of a link that is not a URL.
	localLink = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	// heading captures the text of a heading.
	heading = regexp.MustCompile(`(?m)^#+ (.*?)\r?$`)
	// notInAnchor matches the characters that GitHub leaves out of a heading's anchor.
	notInAnchor = regexp.MustCompile(`[^\w -]`)
)

func readText(path string) string { return string(cachetest.Must(os.ReadFile(path))) }

// pages returns the paths of the manual's pages, the README included.
func pages() []string {
	return slices.Concat(cachetest.Must(filepath.Glob("*.md")), cachetest.Must(filepath.Glob("../*.md")))
}

// collapseSpace makes code comparable however it is indented.
func collapseSpace(code string) string { return strings.Join(strings.Fields(code), " ") }

// Each Go snippet of the manual must appear, word for word, in a Go file under docs.
func TestSnippetsAreCompiled(t *testing.T) {
	var sources []string
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(path) == ".go" {
			sources = append(sources, collapseSpace(readText(path)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}

	snippets := 0
	for _, path := range pages() {
		for _, match := range goSnippet.FindAllStringSubmatch(readText(path), -1) {
			snippets++
			snippet := collapseSpace(match[1])
			if !slices.ContainsFunc(sources, func(source string) bool { return strings.Contains(source, snippet) }) {
				t.Errorf("%s has a snippet that no Go file under docs has:\n%s", path, match[1])
			}
		}
	}
	if snippets == 0 {
		t.Error("found no snippets")
	}
}

// The README tells users to copy this file into their own server.
func TestCaptureHandlerCompilesAlone(t *testing.T) {
	output, err := exec.CommandContext(t.Context(), "go", "list", "-export", "server/capture.go").CombinedOutput()
	if err != nil {
		t.Errorf("%v: %s", err, output)
	}
}

// anchors returns the names by which the headings of a page are linked.
func anchors(page string) (names []string) {
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, path := range pages() {
		prose := anyCode.ReplaceAllString(readText(path), "")
		for _, match := range localLink.FindAllStringSubmatch(prose, -1) {
			file, anchor := match[1], match[2]
			target := path
			if file != "" {
				target = filepath.Join(filepath.Dir(path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
				continue
			}
			if anchor != "" && !slices.Contains(anchors(readText(target)), anchor) {
				t.Errorf("%s: %s has no heading for #%s", path, target, anchor)
			}
		}
	}
}
