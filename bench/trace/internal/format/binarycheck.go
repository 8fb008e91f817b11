package format

// The research formats have no magic number, so any bytes can be read in any of them. The
// functions in this file warn when the data is unlikely to have the layout that was named.

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/internal/charset"
)

// warnOfLayout warns if the data is text, or if problem is not empty.
func (f *File) warnOfLayout(problem string) {
	head := f.in.Head()
	if isText(head) {
		problem = "it looks like text, beginning " + phrase.Excerpt(head[:min(len(head), 200)])
	}
	if problem != "" && len(head) > 0 {
		f.warnf("The data was read as %s, but %s. Give another --format, or none for text.", f.format.Name, problem)
	}
}

// isText reports whether head has no control characters. A few bytes may lack them by
// chance, so those must also be ASCII.
func isText(head []byte) bool {
	const fewBytes = 64
	if wide, _ := charset.Wide(head); wide != nil {
		head, _ = wide.NewDecoder().Bytes(head)
		if !bytes.Contains(head, []byte("\n")) {
			return false
		}
	}
	if len(head) == 0 || slices.ContainsFunc(head, charset.IsControl) {
		return false
	}
	return len(head) > fewBytes || slices.Max(head) <= '~'
}

// mostRecords reports whether nine in ten of the whole records in head pass a test.
func mostRecords(head []byte, size int, test func(i int, record []byte) bool) bool {
	records := len(head) / size
	passed := 0
	for i := range records {
		if test(i, head[i*size:][:size]) {
			passed++
		}
	}
	return records > 0 && 10*passed >= 9*records
}

// oracleProblem says why head is unlikely to be oracleGeneral records, or returns "".
func oracleProblem(head []byte) string {
	hasNextAccess := func(i int, record []byte) bool {
		next := int64(binary.LittleEndian.Uint64(record[16:]))
		meansNever := next >= -2 && next <= 0 || next >= math.MaxInt64-1
		return meansNever || next >= int64(i) && next < 1<<40
	}
	if mostRecords(head, 24, hasNextAccess) {
		return ""
	}
	return "the field for the time of a key's next access holds other numbers"
}

// integersProblem says why head is unlikely to be big-endian integers of that size, or
// returns "".
func integersProblem(head []byte, size int) string {
	const minRecords, manyValues = 16, 8
	if len(head) < minRecords*size {
		return ""
	}
	// distinct counts the values of the length bytes at an offset in every step bytes.
	distinct := func(offset, length, step int) int {
		seen := map[string]bool{}
		for i := offset; i+length <= len(head); i += step {
			seen[string(head[i:i+length])] = true
		}
		return len(seen)
	}
	firstBytes, lastBytes := distinct(0, 1, size), distinct(size-1, 1, size)
	evenWords, oddWords := distinct(0, 4, 8), distinct(4, 4, 8)
	wordsAreAlike := distinct(0, 1, 4) == 1 && 2*evenWords > oddWords && 2*oddWords > evenWords
	switch {
	case lastBytes == 1 && firstBytes >= manyValues:
		return "its numbers differ in their first byte and never in their last, as little-endian ones do"
	case size == 4 && evenWords == 1 && oddWords >= manyValues:
		return "every second key is the same, as in int64be"
	case size == 8 && wordsAreAlike && evenWords >= manyValues:
		return "each key has two similar halves, as in int32be"
	}
	return ""
}
