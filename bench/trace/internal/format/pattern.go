package format

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
)

// byPattern reads any text by a regular expression. No name chooses it.
var byPattern = Format{Name: "pattern", read: readPattern}

func readPattern(p *File) error {
	pattern := p.Asked.Pattern
	names := slices.Clone(pattern.SubexpNames()[1:])
	if len(names) == 0 {
		return errors.New("the pattern has no group: put the key in parentheses (see --pattern)")
	}
	for i, name := range names {
		names[i] = cmp.Or(name, strconv.Itoa(i+1))
	}
	// Groups of one name, in different branches, are one field.
	firsts := make([]int, len(names))
	for i, name := range names {
		firsts[i] = slices.Index(names, name)
	}
	s := Schema{Noun: "group", Names: names, find: func(name string) int { return namedOrNumbered(names, name) }, Label: labels(names)}.withNames()
	if named(names, "key") < 0 {
		s.Only = "1"
	}
	if err := p.bind(s); err != nil {
		return err
	}
	cells := make([][]byte, len(names))
	return p.eachLine(func(line []byte) error {
		at := pattern.FindSubmatchIndex(line)
		if at == nil {
			return p.reject(skipNoMatch)
		}
		clear(cells)
		for i, first := range firsts {
			if start, end := at[2*i+2], at[2*i+3]; end > start {
				cells[i], cells[first] = line[start:end], line[start:end]
			}
		}
		return p.Rows.Row(cells)
	})
}
