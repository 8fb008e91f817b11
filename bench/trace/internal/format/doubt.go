package format

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/internal/charset"
)

// A binary layout has no mark, so any bytes can be read in it. These functions say
// why the data is unlikely to have it, or return "".

func (p *File) doubt(format, why string) {
	if head := p.Head(); isText(head) {
		why = "it looks like text, beginning " + phrase.Excerpt(head[:min(len(head), 200)])
	} else if len(head) == 0 {
		return
	}
	if why != "" {
		p.warn("The data was read as %s, but %s. Give another --format, or none for text.", format, why)
	}
}

func isText(head []byte) bool {
	if wide, _ := charset.Wide(head); wide != nil {
		head, _ = wide.NewDecoder().Bytes(head)
		if !bytes.Contains(head, []byte("\n")) {
			return false
		}
	}
	return len(head) > 0 && !slices.ContainsFunc(head, charset.IsControl) && (len(head) > 64 || !slices.ContainsFunc(head, func(b byte) bool { return b > '~' }))
}

// mostRecords reports whether nine in ten of the whole records in head pass a test.
func mostRecords(head []byte, size int, test func(i int, record []byte) bool) bool {
	n, passed := len(head)/size, 0
	for i := range n {
		if test(i, head[i*size:][:size]) {
			passed++
		}
	}
	return n > 0 && 10*passed >= 9*n
}

func doubtOracle(head []byte) string {
	if mostRecords(head, 24, func(i int, r []byte) bool {
		next := int64(binary.LittleEndian.Uint64(r[16:]))
		return next >= -2 && next <= 0 || next >= math.MaxInt64-1 || next >= int64(i) && next < 1<<40
	}) {
		return ""
	}
	return "what should be the time of a key's next access is not"
}

func doubtIntegers(head []byte, size int) string {
	const least = 16 // records to judge by
	values := func(from, length, step int) int {
		seen := map[string]bool{}
		for i := from; i+length <= len(head); i += step {
			seen[string(head[i:i+length])] = true
		}
		return len(seen)
	}
	switch {
	case len(head) < least*size:
	case values(size-1, 1, size) == 1 && values(0, 1, size) >= least/2:
		return "its numbers differ in their first byte and never in their last, as little-endian ones do"
	case size == 4 && values(0, 4, 8) == 1 && values(4, 4, 8) >= least/2:
		return "every second key is the same, as in int64be"
	case size == 8 && values(0, 1, 4) == 1 && values(0, 4, 8) >= least/2 && 2*values(0, 4, 8) > values(4, 4, 8) && 2*values(4, 4, 8) > values(0, 4, 8):
		return "each key has two like halves, as in int32be"
	}
	return ""
}
