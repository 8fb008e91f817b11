package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/cmd/internal/plain"
)

// Outputs lists the layouts that [Report.Write] knows.
var Outputs = []string{"table", "json", "csv", "markdown"}

// Write writes the report to stdout, in one of the [Outputs]. With CSV, whatever has no
// place in that goes to stderr.
func (r *Report) Write(stdout, stderr io.Writer, output string) error {
	var text string
	switch output {
	case "json":
		encoder := json.NewEncoder(stdout)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r.data)
	case "csv":
		fmt.Fprint(stderr, r.terminal(func(t table) bool { return t.besideCSV }))
		return csv.NewWriter(stdout).WriteAll(r.records)
	case "markdown":
		text = r.markdown()
	default:
		text = r.terminal(func(table) bool { return true })
	}
	_, err := io.WriteString(stdout, text)
	return err
}

// terminal lays the report out in 80 columns, with the tables that show selects.
func (r *Report) terminal(show func(table) bool) string {
	wrap := func(text string) string { return strings.Join(plain.Wrap(text, 80), "\n") }
	titled := func(title, body string) string {
		if title == "" {
			return body
		}
		return title + "\n" + body
	}
	var about []string
	for _, line := range r.about {
		about = append(about, wrap(line))
	}
	blocks := []string{strings.Join(about, "\n")}
	for _, a := range r.answers {
		blocks = append(blocks, titled(a.Title, wrap(a.Text)))
		if a.Code != "" {
			blocks = append(blocks, "    "+a.Code) // It is not wrapped, so that it can be pasted.
		}
	}
	for _, warning := range r.warnings {
		blocks = append(blocks, wrap("Warning: "+warning))
	}
	for _, t := range r.tables {
		if show(t) {
			blocks = append(blocks, titled(t.Caption, strings.Join(t.alignedLines("  "), "\n")))
		}
	}
	for _, note := range r.notes {
		blocks = append(blocks, wrap(note))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

// alignedLines returns the head and the rows, with names to the left and numbers to the
// right of their columns.
func (t *table) alignedLines(separator string) []string {
	rows := append([][]string{t.Head}, t.Rows...)
	widths := make([]int, len(t.Head))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	if t.Head[0] == "strategy" {
		widths[0] = -widths[0] // Package fmt aligns to the left with a negative width.
	}
	var lines []string
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = fmt.Sprintf("%*s", widths[i], cell)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return lines
}

// markdownSyntax matches whatever a Markdown renderer might act on, links included.
var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#~$@!]|^[-+=]|://")

func escapeMarkdown(text string) string { return markdownSyntax.ReplaceAllString(text, `\$0`) }

func (r *Report) markdown() string {
	blocks := []string{"# " + r.title, escapeMarkdown(strings.Join(r.about, " "))}
	for _, a := range r.answers {
		if a.Title != "" {
			blocks = append(blocks, "**"+a.Title+"**")
		}
		blocks = append(blocks, escapeMarkdown(a.Text))
		if a.Code != "" {
			blocks = append(blocks, "```go\n"+a.Code+"\n```")
		}
	}
	for _, warning := range r.warnings {
		blocks = append(blocks, "> **Warning:** "+escapeMarkdown(warning))
	}
	for _, t := range r.tables {
		if t.Caption != "" {
			blocks = append(blocks, "## "+t.Caption)
		}
		lines := t.alignedLines(" | ")
		lines = slices.Insert(lines, 1, "---"+strings.Repeat(" | --:", len(t.Head)-1))
		blocks = append(blocks, "| "+strings.Join(lines, " |\n| ")+" |")
	}
	for _, note := range r.notes {
		blocks = append(blocks, escapeMarkdown(note))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}
