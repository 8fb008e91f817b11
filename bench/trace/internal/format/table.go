package format

import (
	"fmt"
	"strconv"
)

// bindTable takes the first row of a table, which is its header or else its data.
func (p *File) bindTable(s shape, first []string, isHeader bool) error {
	only := ""
	if len(first) == 1 {
		only = "1"
	}
	if isHeader {
		p.Notes.Skip(skipHeader, 1)
		schema := Schema{Noun: "column", Names: first, Only: only, Label: labels(first)}
		return p.bind(schema.withNames())
	}
	// Show the first row, in a form that no name or number matches.
	shown, numbers := make([]string, len(first)), make([]string, len(first))
	for i, cell := range first {
		shown[i], numbers[i] = "("+cell+")", strconv.Itoa(i+1)
	}
	if err := p.bind(Schema{Noun: "column", Names: shown, Only: only, Label: labels(numbers), Sample: s.rows}); err != nil {
		return fmt.Errorf("%w; or give the format lines, if each whole line is a key", err)
	}
	return nil
}

func textOf(cells [][]byte) []string {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = string(cell)
	}
	return row
}

// filled returns the length of row without the empty cells at its end.
func filled[T string | []byte](row []T) int {
	n := len(row)
	for n > 0 && len(row[n-1]) == 0 {
		n--
	}
	return n
}

// repeats reports whether a row is the header again, as in files that were joined.
func repeats(row [][]byte, header []string) bool {
	return string(row[0]) == header[0] && filled(row) == filled(header) && (filled(row) < 2 || string(row[1]) == header[1])
}
