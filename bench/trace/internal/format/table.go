package format

import (
	"fmt"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/model"
)

// bindTable announces the columns of a table. first is its first row, which is the header
// if isHeader is set.
func (f *File) bindTable(s shape, first []string, isHeader bool) error {
	schema := model.Schema{Noun: "column"}
	if len(first) == 1 {
		schema.FallbackKey = "1"
	}
	if isHeader {
		f.notes.Skip(model.SkipHeader, 1)
		schema.Names = first
		schema.Label = labelsFrom(first)
		schema.InferFields()
		return f.bind(schema)
	}
	// Messages show the first row, in parentheses so that no name or number matches it.
	var numbers []string
	for i, cell := range first {
		schema.Names = append(schema.Names, "("+cell+")")
		numbers = append(numbers, strconv.Itoa(i+1))
	}
	schema.Label = labelsFrom(numbers)
	schema.Sample = s.rows
	if err := f.bind(schema); err != nil {
		return fmt.Errorf("%w; or give the format lines, if each whole line is a key", err)
	}
	return nil
}

func toStrings(cells [][]byte) []string {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = string(cell)
	}
	return row
}

// usedWidth returns the length of row without the empty cells at its end.
func usedWidth[T string | []byte](row []T) int {
	n := len(row)
	for n > 0 && len(row[n-1]) == 0 {
		n--
	}
	return n
}

// isHeaderAgain reports whether a row repeats the header, as in files that were joined.
func isHeaderAgain(row [][]byte, header []string) bool {
	if string(row[0]) != header[0] {
		return false
	}
	width := usedWidth(row)
	return width == usedWidth(header) && (width < 2 || string(row[1]) == header[1])
}
