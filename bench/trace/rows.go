package trace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/internal/charset"
)

// selection turns the rows of any format with columns into requests. A row is a
// list of cells, where nil is a cell that the line does not give.
type selection struct {
	key                 []int
	countCell, sizeCell int // or -1
	tests               []test
	watches             []*watch // those of this schema
	reach               int      // 1 + the last cell that is asked for
	noKey               string   // why a row without its key is skipped
	joined              []byte

	// These last from one schema to the next.
	awaited        []*request
	given          map[string]bool // the names that some row has had
	watched        []*watch
	rows, rowsKept int
	unsized        int // rows without the size that was asked for
}

// request is a field that was asked for, and that no row has had yet.
type request struct {
	name string
	cell int
	err  func() error
}

// bind finds the cells that the options ask for. It is called again whenever the
// columns change.
func (p *parser) bind(s schema) error {
	var errs []error
	var spoken []int
	if p.awaited, p.reach = nil, 0; p.given == nil {
		p.given = map[string]bool{}
	}
	cell := func(name, flag string) int {
		if name == "" {
			return -1
		}
		i, err := s.cell(name, flag)
		switch {
		case err != nil && s.open && p.given[name]:
			return math.MaxInt // earlier rows had it
		case err != nil:
			errs = append(errs, err)
		case s.open && !p.given[name]:
			p.awaited = append(p.awaited, &request{name, i, func() error { return s.errNo(name, flag) }})
		}
		spoken, p.reach = append(spoken, i), max(p.reach, i+1)
		return i
	}

	p.key = nil
	key := cmp.Or(p.opts.KeyColumn, s.key, s.only, "key")
	for _, part := range s.keyParts(key) {
		p.key = append(p.key, cell(cmp.Or(part, key), keyFlag))
	}
	p.countCell, p.sizeCell = cell(p.opts.CountColumn, "--count-column"), cell(p.opts.SizeColumn, "--size-column")
	if p.opts.SizeColumn == "" && s.size != "" {
		p.sizeCell, _ = s.cell(s.size, "")
	}
	for i, c := range p.opts.Where.list() {
		if i == len(p.tests) {
			p.tests = append(p.tests, test{condition: c, anyPort: strings.EqualFold(c.field, "host")})
		}
		p.tests[i].cell = cell(c.field, "--where")
	}
	if len(errs) > 0 {
		return errs[0]
	}
	p.watch(s, spoken)
	return nil
}

// nameKey sets the trace's KeyColumn from the names of the cells.
func (p *parser) nameKey(names []string) {
	var parts []string
	for _, cell := range p.key {
		parts = append(parts, charset.Readable(names[cell]))
	}
	if p.requests() == 0 {
		p.trace.KeyColumn = strings.Join(parts, "+")
	}
}

func cellAt(cells [][]byte, i int) []byte {
	if uint(i) < uint(len(cells)) {
		return cells[i]
	}
	return nil
}

// note takes the fields that a row has off the list of those awaited.
func (p *parser) note(cells [][]byte) {
	p.awaited = slices.DeleteFunc(p.awaited, func(r *request) bool {
		has := cellAt(cells, r.cell) != nil
		if has {
			p.given[r.name] = true
		}
		return has
	})
}

// addRow adds the requests that a row stands for.
func (p *parser) addRow(cells [][]byte) error {
	if len(p.awaited) > 0 {
		p.note(cells)
	}
	key := cellAt(cells, p.key[0])
	if len(p.key) > 1 {
		key = p.joinKey(cells)
	}
	for i := range p.tests {
		if t := &p.tests[i]; !t.keeps(cellAt(cells, t.cell)) {
			p.rows++
			p.skip(skipFiltered, 1)
			return nil
		}
	}
	if key == nil {
		return p.reject(p.noKey)
	}
	p.rows, p.rowsKept = p.rows+1, p.rowsKept+1
	for _, w := range p.watches {
		w.see(cellAt(cells, w.cell))
	}
	if p.sizeCell >= 0 {
		if err := p.readSize(cellAt(cells, p.sizeCell)); err != nil {
			return err
		}
	}
	if p.countCell >= 0 {
		return p.addCounted(key, cellAt(cells, p.countCell))
	}
	return p.addText(key)
}

// joinKey puts spaces between the parts, and escapes those within them. It returns
// nil if there is no part.
func (p *parser) joinKey(cells [][]byte) []byte {
	key, found := p.joined[:0], false
	for _, cell := range p.key {
		part := cellAt(cells, cell)
		for found = found || part != nil; ; {
			i := bytes.IndexAny(part, ` \`)
			if i < 0 {
				break
			}
			key, part = append(append(key, part[:i]...), '\\', part[i]), part[i+1:]
		}
		key = append(append(key, part...), ' ')
	}
	if p.joined = key; !found {
		return nil
	}
	return key[:len(key)-1]
}

// maxSize is the largest size of a value. It keeps sums of sizes within 64 bits
// wherever they are compared with a limit.
const maxSize = 1 << 40

func (p *parser) readSize(cell []byte) error {
	if cell == nil {
		if p.size = 0; p.opts.SizeColumn != "" {
			p.unsized++
			p.setSize(0)
		}
		return nil
	}
	size, ok := amount(cell)
	switch {
	case ok && size <= maxSize:
	case string(cell) == "-", p.opts.SizeColumn == "": // a size that nobody asked for stops nothing
		size = 0
	default:
		return fmt.Errorf("the size %s is not a whole number of bytes from 0 to 1 TiB (see --size-column)", excerpt(cell))
	}
	p.setSize(int64(size))
	return nil
}

func (p *parser) addCounted(key, cell []byte) error {
	count, ok := amount(cell)
	switch {
	case !ok:
		return fmt.Errorf("the count %s is not a whole number (see --count-column)", excerpt(cell))
	case min(count, uint64(p.limit-p.requests())) > MaxRowRequests:
		return errRowCount(count)
	case count == 0:
		p.skip(skipNoCount, 1)
		return nil
	}
	err := p.addText(key)
	for ; count > 1 && err == nil; count-- {
		err = p.add(p.ids.last[len(p.ids.last)-1])
	}
	return err
}

// amount parses a whole number, which a spreadsheet may have written as 5.0 or
// 5e3. It refuses 5.000, which may mean thousands.
func amount(cell []byte) (uint64, bool) {
	if n, ok := wholeNumber(cell); ok {
		return n, true
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	thousands := len(cell) > 4 && cell[len(cell)-4] == '.' && isNumber(cell[len(cell)-3:])
	return uint64(x), err == nil && x >= 0 && x < 1<<53 && x == math.Trunc(x) && !thousands
}

// checkSelection returns an error if a field was in no row, or the filter kept none.
func (p *parser) checkSelection() error {
	if len(p.awaited) > 0 && (p.rows > 0 || slices.ContainsFunc(p.skipped, func(s Skip) bool { return s.Reason == skipNoKey })) {
		return p.awaited[0].err()
	}
	if p.rows == 0 || p.rowsKept > 0 {
		return nil
	}
	message := fmt.Sprintf("the filter keeps none of %s", some(p.rows, "row"))
	for _, t := range p.tests {
		if len(t.seen.values) > 0 {
			message += fmt.Sprintf("; %q leaves out %v", t.text, &t.seen)
		}
	}
	return errors.New(message + " (see --where)")
}
