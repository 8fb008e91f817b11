// Package explain prints the steps of a lesson for a terminal, within 80 columns.
package explain

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/plain"
)

const (
	lineWidth = 80
	// textColumn is where a panel's text begins, after the name of its strategy.
	textColumn = 14
	// maxKeyWidth lets a key and its value fit on one line.
	maxKeyWidth = 24
)

// Options controls what [Write] prints.
type Options struct {
	// Intro holds the paragraphs that come before the first step.
	Intro []string
	// MinScale is the least work that the tallest mark of the chart stands for.
	MinScale int
	// Color turns on ANSI colors and bold text.
	Color bool
}

// Write prints the introduction, each step, a chart of the work, and the totals.
func Write(w io.Writer, steps []lesson.Step, opts Options) error {
	p := printer{Writer: bufio.NewWriter(w), color: opts.Color}
	for _, text := range opts.Intro {
		p.printParagraph(text)
	}
	p.printStrategies(steps[0].Panels)
	for i := 1; i < len(steps); i++ {
		p.printStep(i, steps[i])
	}
	p.printChart(steps[1:], opts.MinScale)
	p.printTotals(steps[len(steps)-1].Panels)
	return p.Flush()
}

// FormatKey escapes a key or value for a terminal, and shortens it if it is long.
func FormatKey(key string) string {
	return plain.Clip(lesson.Escape(key), maxKeyWidth)
}

// formatEntry returns "key=value", or only the key if there is no value.
func formatEntry(key, value string) string {
	if value == "" {
		return FormatKey(key)
	}
	return FormatKey(key) + "=" + FormatKey(value)
}

// style is the parameter of an ANSI escape sequence that styles text.
type style string

const (
	normal style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "31"
	green  style = "32"
	yellow style = "33"
)

// span is a piece of styled text that is never split across lines.
type span struct {
	text  string
	style style
}

// words splits text into spans, so that it can wrap between words.
func words(text string, s style) []span {
	var spans []span
	for word := range strings.FieldsSeq(text) {
		spans = append(spans, span{word, s})
	}
	return spans
}

// printer ignores write errors, because its bufio.Writer keeps the first for Flush.
type printer struct {
	*bufio.Writer
	color bool
}

func (p printer) styled(text string, s style) string {
	if !p.color || s == normal {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (p printer) printParagraph(text string) {
	for _, line := range plain.Wrap(text, lineWidth) {
		fmt.Fprintln(p, line)
	}
	fmt.Fprintln(p)
}

// printSpans prints a label in the margin, and then spans from textColumn on, wrapped
// onto as many lines as they need.
func (p printer) printSpans(label string, spans []span) {
	const margin = textColumn - 1 // Each span brings its own leading space.
	fmt.Fprintf(p, "%-*s", margin, "  "+label)
	column := margin
	for _, s := range spans {
		width := 1 + uniseg.StringWidth(s.text)
		if column+width > lineWidth {
			fmt.Fprintf(p, "\n%*s", margin, "")
			column = margin
		}
		fmt.Fprint(p, " ", p.styled(s.text, s.style))
		column += width
	}
	fmt.Fprintln(p)
}

// printStrategies introduces each strategy and its terms.
func (p printer) printStrategies(panels []lesson.Panel) {
	for _, panel := range panels {
		if panel.About != "" {
			p.printSpans(panel.Strategy, words(panel.About+" "+legends[panel.Strategy], normal))
		}
	}
	fmt.Fprintln(p)
}

func (p printer) printStep(number int, step lesson.Step) {
	title := fmt.Sprintf("Step %d: %s %s", number, step.Op.Verb, formatEntry(step.Op.Key, step.Op.Value))
	fmt.Fprintln(p, p.styled(title, bold))
	for _, panel := range step.Panels {
		p.printPanel(panel, step.Op.Key)
	}
	fmt.Fprintln(p)
}

func (p printer) printPanel(panel lesson.Panel, usedKey string) {
	p.printSpans(panel.Strategy, headline(panel))
	if panel.Explanation != "" {
		p.printSpans("", words(panel.Explanation, faint))
	}
	for _, line := range draw(panel, usedKey) {
		p.printSpans("", line)
	}
	work := fmt.Sprintf("work %d", panel.Work)
	if panel.WorkText != "" {
		work += ": " + panel.WorkText
	}
	p.printSpans("", []span{{work, faint}})
}

var outcomeStyles = map[lesson.Outcome]style{lesson.Hit: green, lesson.Miss: red}

// removalLabels introduces the entries that OnEvict reported, by their reason.
var removalLabels = map[string]string{"Overflow": "- evicted:", "Replaced": "- was:", "Removed": "- was:"}

// headline sums up a panel, as in "hit - turnover - evicted: c".
func headline(panel lesson.Panel) []span {
	spans := []span{{string(panel.Outcome), outcomeStyles[panel.Outcome]}}
	if panel.Value != "" {
		spans = append(spans, span{"(" + FormatKey(panel.Value) + ")", normal})
	}
	if panel.Event != "" {
		spans = append(spans, span{"- " + panel.Event, yellow})
	}
	for i, removal := range panel.Removals {
		if i == 0 || removal.Reason != panel.Removals[i-1].Reason {
			spans = append(spans, span{removalLabels[removal.Reason], normal})
		}
		spans = append(spans, span{formatEntry(removal.Key, removal.Value), yellow})
	}
	return spans
}

func (p printer) printTotals(panels []lesson.Panel) {
	const columns = "%s%9v%8v%11v%7v%6v%9v%6v\n"
	fmt.Fprintf(p, columns, p.styled("Totals      ", bold), "hits", "misses", "evictions", "holds", "peak", "work", "max")
	for _, panel := range panels {
		name := fmt.Sprintf("  %-10s", panel.Strategy)
		fmt.Fprintf(p, columns, name, panel.Hits, panel.Misses, panel.Evictions, panel.Len, panel.PeakLen, panel.TotalWork, panel.MaxWork)
	}
}
