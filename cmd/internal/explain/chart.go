package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/plain"
)

// marks go from no work to the most.
var marks = []rune("·▁▂▃▄▅▆▇█")

// chart draws a line of marks for the work of each strategy, all on one scale.
func (p printer) chart(steps []lesson.Step) {
	if len(steps) == 0 {
		return
	}
	const room = width - indent - len("  mean 123.4")
	last, each, top := steps[len(steps)-1].Panels, (len(steps)+room-1)/room, 1
	for _, panel := range last {
		top = max(top, panel.MostWork)
	}
	title := fmt.Sprintf("Work by step, from 0 to %d", top)
	if each > 1 {
		title += fmt.Sprintf("; a mark is the most in %d steps", each)
	}
	fmt.Fprintln(p, p.paint(piece{title, bold}))
	for i, panel := range last {
		var line []rune
		for group := range slices.Chunk(steps, each) {
			most := 0
			for _, step := range group {
				most = max(most, step.Panels[i].Work)
			}
			line = append(line, marks[(most*(len(marks)-1)+top-1)/top])
		}
		fmt.Fprintf(p, "  %-*s%s  mean %.1f\n", indent-2, panel.Strategy, string(line), float64(panel.TotalWork)/float64(len(steps)))
	}
	fmt.Fprintf(p, "\n%s\n\n", strings.Join(plain.Wrap(lesson.WhatIsCounted+` "most" is the most in one step.`, width), "\n"))
}
