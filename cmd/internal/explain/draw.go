package explain

import (
	"fmt"
	"slices"

	"github.com/lru/lru/cmd/internal/lesson"
)

// legends explains the marks in a strategy's drawing.
var legends = map[string]string{
	"amortized": "Below, (k) is a stale record, and k* is a record that a prune keeps.",
}

// draw returns a line for each data structure of a cache, with usedKey highlighted.
func draw(panel lesson.Panel, usedKey string) [][]span {
	switch panel.Strategy {
	case "linkedlist":
		line := label("newest")
		for i, node := range drawCells(panel.Rows[0], "[%s]", usedKey) {
			if i > 0 {
				line = append(line, span{"<->", normal})
			}
			line = append(line, node)
		}
		return [][]span{slices.Concat(line, label("oldest"))}

	case "array":
		cells := drawCells(panel.Rows[0], "| %s", usedKey)
		scanned := fmt.Sprintf(" scanned %d", panel.Scanned)
		return [][]span{slices.Concat(cells, label("|"), label(scanned))}

	case "twomap":
		leader := drawCells(panel.Rows[0], "%s", usedKey)
		follower := drawCells(panel.Rows[1], "%s", usedKey)
		return [][]span{
			slices.Concat(label("leader   {"), leader, label("}")),
			slices.Concat(label("follower {"), follower, label("}")),
		}

	default:
		// Going backward puts the log before a prune above the log after it.
		var lines [][]span
		for _, row := range slices.Backward(panel.Rows) {
			lines = append(lines, slices.Concat(label(row.Name+":"), drawCells(row, "%s", usedKey)))
		}
		return lines
	}
}

func label(text string) []span {
	return []span{{text, normal}}
}

// drawCells returns a span for each cell of row, with its entry in place of format's %s.
func drawCells(row lesson.Row, format, usedKey string) []span {
	var spans []span
	for _, cell := range row.Cells {
		text := fmt.Sprintf(format, formatEntry(cell.Key, cell.Value))
		switch {
		case cell.Stale:
			spans = append(spans, span{"(" + text + ")", faint})
		case cell.Kept:
			spans = append(spans, span{text + "*", green})
		case cell.Key == usedKey:
			spans = append(spans, span{text, bold})
		default:
			spans = append(spans, span{text, normal})
		}
	}
	return spans
}
