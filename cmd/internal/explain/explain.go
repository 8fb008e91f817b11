// Package explain prints the steps of a lesson for a terminal, in 80 columns.
package explain

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/plain"
)

const (
	width  = 80
	indent = 14 // the column where a panel's text begins
)

// Name returns a key or value as it is shown: harmless, and short enough that an
// entry fits a line.
func Name(key string) string { return plain.Clip(plain.Text(key), 24) }

// The ANSI styles.
const (
	bold   = "1"
	faint  = "2"
	red    = "31"
	green  = "32"
	yellow = "33"
)

// piece is text that is not split between lines.
type piece struct{ text, style string }

type printer struct {
	*bufio.Writer
	colour bool
}

// Write prints an introduction, each step, and the totals.
func Write(w io.Writer, intro []string, steps []lesson.Step, colour bool) error {
	p := printer{bufio.NewWriter(w), colour}
	for _, paragraph := range intro {
		fmt.Fprintf(p, "%s\n\n", strings.Join(plain.Wrap(paragraph, width), "\n"))
	}
	for i, step := range steps[1:] {
		fmt.Fprintln(p, p.paint(piece{fmt.Sprintf("Step %d: %s", i+1, describe(step.Op)), bold}))
		for _, panel := range step.Panels {
			p.panel(step.Op, panel)
		}
		fmt.Fprintln(p)
	}
	p.chart(steps[1:])
	fmt.Fprintf(p, "%s%9s%8s%11s%7s%6s%9s%6s\n", p.paint(piece{"Totals      ", bold}), "hits", "misses", "evictions", "holds", "peak", "work", "most")
	for _, t := range steps[len(steps)-1].Panels {
		fmt.Fprintf(p, "  %-10s%9d%8d%11d%7d%6d%9d%6d\n", t.Strategy, t.Hits, t.Misses, t.Evictions, t.Len, t.Peak, t.TotalWork, t.MostWork)
	}
	return p.Flush()
}

func describe(op lesson.Op) string { return string(op.Verb) + " " + entry(op.Key, op.Value) }

func entry(key, value string) string {
	if value == "" {
		return Name(key)
	}
	return Name(key) + "=" + Name(value)
}

func (p printer) paint(x piece) string {
	if !p.colour || x.style == "" {
		return x.text
	}
	return "\x1b[" + x.style + "m" + x.text + "\x1b[0m"
}

// flow prints pieces after a label, on as many lines as they need.
func (p printer) flow(label string, pieces []piece) {
	fmt.Fprintf(p, "  %-*s", indent-3, label)
	column := indent - 1
	for _, x := range pieces {
		w := 1 + uniseg.StringWidth(x.text)
		if column+w > width {
			fmt.Fprintf(p, "\n%*s", indent-1, "")
			column = indent - 1
		}
		fmt.Fprint(p, " ", p.paint(x))
		column += w
	}
	fmt.Fprintln(p)
}

func (p printer) panel(op lesson.Op, panel lesson.Panel) {
	headline := []piece{{panel.Outcome, map[string]string{"hit": green, "miss": red}[panel.Outcome]}}
	if panel.Value != "" {
		headline = append(headline, piece{"(" + Name(panel.Value) + ")", ""})
	}
	if panel.Event != "" {
		headline = append(headline, piece{"- " + panel.Event, yellow})
	}
	reason := ""
	for _, l := range panel.Left {
		if l.Reason != reason {
			reason = l.Reason
			verb := map[string]string{"Overflow": "- evicted:", "Replaced": "- was:", "Removed": "- left:"}[reason]
			headline = append(headline, piece{verb, ""})
		}
		headline = append(headline, piece{entry(l.Key, l.Value), yellow})
	}
	p.flow(panel.Strategy, headline)

	var words []piece
	for word := range strings.FieldsSeq(panel.Why) {
		words = append(words, piece{word, faint})
	}
	if len(words) > 0 {
		p.flow("", words)
	}
	for _, line := range draw(op, panel) {
		p.flow("", line)
	}
	p.flow("", []piece{{strings.TrimSuffix(fmt.Sprintf("work %d: %s", panel.Work, panel.WorkText), ": "), faint}})
}

// draw returns a line for each structure of a cache.
func draw(op lesson.Op, panel lesson.Panel) (lines [][]piece) {
	text := func(s string) []piece { return []piece{{s, ""}} }
	cells := func(row lesson.Row, format, between string) (pieces []piece) {
		for i, c := range row.Cells {
			x := piece{fmt.Sprintf(format, entry(c.Key, c.Value)), ""}
			switch {
			case c.Stale:
				x = piece{"(" + x.text + ")", faint}
			case c.Kept:
				x = piece{x.text + "*", green}
			case c.Key == op.Key:
				x.style = bold
			}
			if i > 0 && between != "" {
				pieces = append(pieces, piece{between, ""})
			}
			pieces = append(pieces, x)
		}
		return pieces
	}
	switch first := panel.Rows[0]; panel.Strategy {
	case "linkedlist":
		return [][]piece{slices.Concat(text("newest"), cells(first, "[%s]", "<->"), text("oldest"))}
	case "array":
		return [][]piece{slices.Concat(cells(first, "| %s", ""), text("|"), text(fmt.Sprintf(" scanned %d", panel.Scanned)))}
	case "twomap":
		return [][]piece{
			slices.Concat(text("leader   {"), cells(first, "%s", ""), text("}")),
			slices.Concat(text("follower {"), cells(panel.Rows[1], "%s", ""), text("}")),
		}
	}
	for _, row := range slices.Backward(panel.Rows) {
		lines = append(lines, slices.Concat(text(row.Name+":"), cells(row, "%s", "")))
	}
	return lines
}
