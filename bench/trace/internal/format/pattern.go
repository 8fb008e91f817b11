package format

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/model"
)

// patternFormat reads any text by a regular expression, whose groups are the fields. It
// is not in All, since only --pattern selects it.
var patternFormat = Format{Name: "pattern", read: readPattern}

func readPattern(f *File) error {
	pattern := f.opts.Pattern
	names := slices.Clone(pattern.SubexpNames()[1:])
	if len(names) == 0 {
		return errors.New("the pattern has no group: put the key in parentheses (see --pattern)")
	}
	for i, name := range names {
		names[i] = cmp.Or(name, strconv.Itoa(i+1))
	}
	// Groups with the same name, in different branches, all fill the first one's cell.
	firstWithName := make([]int, len(names))
	for i, name := range names {
		firstWithName[i] = slices.Index(names, name)
	}

	schema := model.Schema{
		Noun:  "group",
		Names: names,
		Find:  func(field string) int { return model.IndexOfField(names, field) },
		Label: labelsFrom(names),
	}
	schema.InferFields()
	if model.IndexOfName(names, "key") < 0 {
		schema.FallbackKey = "1"
	}
	if err := f.bind(schema); err != nil {
		return err
	}

	cells := make([][]byte, len(names))
	return f.eachLine(func(line []byte) error {
		bounds := pattern.FindSubmatchIndex(line)
		if bounds == nil {
			return f.reject(model.RejectNoMatch)
		}
		clear(cells)
		for i, first := range firstWithName {
			start, end := bounds[2*i+2], bounds[2*i+3]
			if end > start {
				cells[i] = line[start:end]
				cells[first] = cells[i]
			}
		}
		return f.addRow(cells)
	})
}
