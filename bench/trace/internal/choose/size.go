package choose

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// maxSize is the largest size of a value. It keeps sums of sizes within 64 bits
// wherever they are compared with a limit.
const maxSize = 1 << 40

// readSize sets the size of the event. A bad size is an error only if the user named its
// column.
func (s *Selector) readSize(row *model.Row) error {
	e := &s.event
	asked := s.options.SizeColumn != ""
	e.Basis = model.OwnSize
	if s.cells.method >= 0 && e.Op == model.Get {
		e.Basis = httpSizeBasis(row.Cell(s.cells.method), row.Cell(s.cells.status))
	}

	cell := row.Cell(s.cells.size)
	if cell == nil {
		e.Sized = asked
		if asked && e.Basis != model.BorrowedSize {
			s.tally.Unsized++
		}
		if e.Basis == model.ValueSize {
			e.Basis = model.OwnSize
		}
		return nil
	}
	size, ok := parseAmount(cell)
	if !ok || size > maxSize {
		if asked && string(cell) != "-" {
			return fmt.Errorf("the size %s is not a whole number of bytes from 0 to 1 TiB (see --size-column)", phrase.Excerpt(cell))
		}
		size = 0
	}
	e.Size, e.Sized = int64(size), true
	return nil
}

// httpSizeBasis says what the bytes that were sent for an HTTP request tell about its value.
func httpSizeBasis(method, status []byte) model.SizeBasis {
	isGet := string(method) == "GET" || method == nil || bytes.EqualFold(method, []byte("GET"))
	switch {
	case isGet && (string(status) == "200" || status == nil):
		return model.ValueSize
	case string(status) == "304", string(status) == "206", !isGet && bytes.EqualFold(method, []byte("HEAD")):
		return model.BorrowedSize
	}
	return model.OwnSize
}

// parseAmount parses a whole number, which a spreadsheet may have written as 5.0 or 5e3.
// It refuses 5.000, which may mean five thousand.
func parseAmount(cell []byte) (uint64, bool) {
	if n, ok := scan.WholeNumber(cell); ok {
		return n, true
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	isWhole := err == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x)
	return uint64(x), isWhole && !endsInThousands(cell)
}

// endsInThousands reports whether a number ends in a point and three digits.
func endsInThousands(number []byte) bool {
	n := len(number)
	return n > 4 && number[n-4] == '.' && scan.IsNumber(number[n-3:])
}
