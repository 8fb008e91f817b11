package format

import (
	"fmt"
	"math"
	"regexp"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// arcFormat is that of Megiddo and Modha's traces: rows of "start count ignored ignored".
var arcFormat = Format{Name: "arc", extensions: []string{".arc", ".lis"}, keysOnly: true, fit: fitARC, read: readARC}

// fourNumberRows matches a text whose every line is four numbers.
var fourNumberRows = regexp.MustCompile(`^\s*(\d+ +\d+ +\d+ +\d+[ \t\r]*(\n\s*|$))+$`)

func fitARC(s *sample) fitness {
	return fitIf(len(s.opts.Fields) == 0 && fourNumberRows.Match(s.text), fitNumeric)
}

func readARC(f *File) error {
	var words [][]byte
	var requests uint64 // it stops at MaxInt
	err := f.eachLine(func(line []byte) error {
		words = scan.AppendWords(words[:0], line)
		if len(words) != 4 {
			return fmt.Errorf(`not an ARC row, which is "start count ignored ignored": %s`, phrase.Excerpt(line))
		}
		start, ok := scan.WholeNumber(words[0])
		if !ok {
			return fmt.Errorf("the start %s is not a whole number that fits 64 bits", phrase.Excerpt(words[0]))
		}
		count, ok := scan.WholeNumber(words[1])
		if !ok {
			return fmt.Errorf("the count %s is not a whole number that fits 64 bits", phrase.Excerpt(words[1]))
		}
		requests = min(requests+min(count, math.MaxInt), math.MaxInt)
		key := &f.row.Key
		key.Kind, key.Number, key.Length = model.KeyRange, start, count
		return f.addKey()
	})
	if f.guessed {
		f.warnf("The format arc was a guess from the content, and makes %s into %s: "+
			"it takes the second number for a count of keys from the first. If that is right, give --format arc. "+
			"If these are plain columns, give --key-column with the number of the key.",
			phrase.Count(int(f.rows), "row"), phrase.Count(int(requests), "request"))
	}
	return err
}
