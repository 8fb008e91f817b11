package format

import (
	"fmt"
	"math"
	"regexp"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

var arcRows = regexp.MustCompile(`^\s*(\d+ +\d+ +\d+ +\d+[ \t\r]*(\n\s*|$))+$`)

// arc is the traces of Megiddo and Modha: rows of "start count ignored ignored".
var arc = Format{Name: "arc", extensions: []string{".arc", ".lis"}, bare: true, fit: fitARC, read: readARC}

func fitARC(s *sample) fitness {
	return fitIf(len(s.asked.Fields) == 0 && arcRows.Match(s.text), numeric)
}

func readARC(p *File) error {
	rows, keys, run := 0, 0, Key{Kind: Run}
	defer func() {
		if p.guessed {
			p.warn("The format arc was a guess from the content, and makes %s into %s: it takes the second number for a count of keys from the first. "+
				"If that is right, give --format arc. If these are plain columns, give --key-column with the number of the key.", phrase.Some(rows, "row"), phrase.Some(keys, "request"))
		}
	}()
	var words [][]byte
	return p.eachLine(func(line []byte) error {
		if words = scan.AppendWords(words[:0], line); len(words) != 4 {
			return fmt.Errorf(`not an ARC row, which is "start count ignored ignored": %s`, phrase.Excerpt(line))
		}
		var ok bool
		if run.Number, ok = scan.WholeNumber(words[0]); !ok {
			return fmt.Errorf("the start %s is not a whole number that fits 64 bits", phrase.Excerpt(words[0]))
		}
		if run.Length, ok = scan.WholeNumber(words[1]); !ok {
			return fmt.Errorf("the count %s is not a whole number that fits 64 bits", phrase.Excerpt(words[1]))
		}
		rows, keys = rows+1, int(min(uint64(keys)+min(run.Length, math.MaxInt), math.MaxInt))
		return p.Rows.Key(&run)
	})
}
