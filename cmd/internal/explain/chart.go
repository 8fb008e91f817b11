package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lru/lru/cmd/internal/lesson"
)

// marks are the bars of the chart, from no work up to the top of the scale.
var marks = []rune("·▁▂▃▄▅▆▇█")

// maxMarks is the number of marks that fit between a strategy's name and its mean.
const maxMarks = lineWidth - textColumn - len("  mean 123.4")

// printChart prints a line of marks for each strategy's work, all on one scale.
func (p printer) printChart(steps []lesson.Step, minScale int) {
	if len(steps) == 0 {
		return
	}
	scale := max(lesson.MaxWork(steps), minScale, 1)
	stepsPerMark := divideRoundingUp(len(steps), maxMarks)

	title := fmt.Sprintf("Work by step, from 0 to %d", scale)
	if stepsPerMark > 1 {
		title += fmt.Sprintf("; each mark is the maximum of %d steps", stepsPerMark)
	}
	fmt.Fprintln(p, p.styled(title, bold))

	for strategy, final := range steps[len(steps)-1].Panels {
		var line strings.Builder
		for group := range slices.Chunk(steps, stepsPerMark) {
			work := 0
			for _, step := range group {
				work = max(work, step.Panels[strategy].Work)
			}
			// Rounding up keeps a little work distinct from none.
			line.WriteRune(marks[divideRoundingUp(work*(len(marks)-1), scale)])
		}
		mean := float64(final.TotalWork) / float64(len(steps))
		fmt.Fprintf(p, "%-*s%s  mean %.1f\n", textColumn, "  "+final.Strategy, line.String(), mean)
	}
	fmt.Fprintln(p)
	p.printParagraph(lesson.WorkDefinition + ` Below, "max" is the most work in one step.`)
}

func divideRoundingUp(a, b int) int {
	return (a + b - 1) / b
}
