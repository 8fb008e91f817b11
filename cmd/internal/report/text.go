package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/lru/lru/cmd/internal/plain"
)

// Outputs are the layouts that Write knows.
var Outputs = []string{"table", "json", "csv", "markdown"}

// Write writes the report to w. What CSV has no place for goes to aside.
func (r *Report) Write(w, aside io.Writer, output string) error {
	var text string
	switch output {
	case "json":
		return r.writeJSON(w)
	case "csv":
		fmt.Fprint(aside, r.terminal(false))
		return csv.NewWriter(w).WriteAll(r.records)
	case "markdown":
		text = r.markdown()
	default:
		text = r.terminal(true)
	}
	_, err := io.WriteString(w, text)
	return err
}

func (r *Report) writeJSON(w io.Writer) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	return e.Encode(r.data)
}

func (r *Report) terminal(tables bool) string {
	wrap := func(text string) string { return strings.Join(plain.Wrap(text, 80), "\n") }
	var about []string
	for _, line := range r.about {
		about = append(about, wrap(line))
	}
	blocks := []string{strings.Join(about, "\n")}
	for _, w := range r.warnings {
		blocks = append(blocks, wrap("Warning: "+w))
	}
	for _, s := range r.sections {
		for i, t := range s.Tables {
			if i == 0 && s.Title != "" {
				t.Caption = s.Title
			}
			if tables || t.aside {
				blocks = append(blocks, strings.TrimPrefix(t.Caption+"\n", "\n")+strings.Join(t.aligned("  "), "\n"))
			}
		}
		if s.Verdict != "" {
			blocks = append(blocks, wrap(s.Verdict))
		}
		if s.Code != "" {
			blocks = append(blocks, "    "+s.Code)
		}
	}
	for _, note := range r.notes {
		blocks = append(blocks, wrap(note))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

// aligned returns the head and the rows, with names to the left and numbers to
// the right.
func (t table) aligned(separator string) (lines []string) {
	rows := append([][]string{t.Head}, t.Rows...)
	widths := make([]int, len(t.Head))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	if t.Head[0] == "strategy" {
		widths[0] = -widths[0]
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = fmt.Sprintf("%*s", widths[i], cell)
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return lines
}

var markdownSyntax = regexp.MustCompile("[\\\\`*_\\[\\]<>|&#~$@!]|^[-+=]|://")

func (r *Report) markdown() string {
	escape := func(text string) string { return markdownSyntax.ReplaceAllString(text, `\$0`) }
	blocks := []string{"# " + r.title, escape(strings.Join(r.about, " "))}
	for _, w := range r.warnings {
		blocks = append(blocks, "> **Warning:** "+escape(w))
	}
	for _, s := range r.sections {
		if s.Title != "" {
			blocks = append(blocks, "## "+s.Title)
		}
		for _, t := range s.Tables {
			if t.Caption != "" {
				blocks = append(blocks, t.Caption+":")
			}
			lines := t.aligned(" | ")
			lines[0] += " |\n| ---" + strings.Repeat(" | --:", len(t.Head)-1)
			blocks = append(blocks, "| "+strings.Join(lines, " |\n| ")+" |")
		}
		if s.Verdict != "" {
			blocks = append(blocks, "**"+escape(s.Verdict)+"**")
		}
		if s.Code != "" {
			blocks = append(blocks, "```go\n"+s.Code+"\n```")
		}
	}
	return strings.Join(append(blocks, r.notes...), "\n\n") + "\n"
}
