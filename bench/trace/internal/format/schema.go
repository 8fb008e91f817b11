package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/internal/charset"
)

// Schema is what a format knows of the cells of its rows.
type Schema struct {
	Noun  string   // "column" or "field"
	Names []string // of the cells, or what to show for them

	// The names of the format's own key, size and time, or "". A time may be of two
	// cells, as in "date+time".
	Key, Size, Time string
	TimeUnit        time.Duration // of the format's own time, if that is a number
	Only            string        // the key if there is none called "key", or ""
	Web             Web           // empty unless its rows are HTTP requests

	// Open says that a cell may be in no row at all, which only the end can tell.
	Open bool
	// Whole says that a row needs every part of a key of several. Unlike a cell of a
	// table, a field that is missing is not an empty one.
	Whole func(cell int) bool
	// States says that its rows may state lifetimes, which then need their times.
	States bool
	// Sample has the first rows of a table without a header.
	Sample [][]string
	// Label, if not nil, returns what the report calls a cell of the key. Otherwise the
	// key is called what the user called it.
	Label func(cell int) string

	// find returns the cell that a name or a number stands for, or -1. If it is nil,
	// the cells are those in Names.
	find func(name string) int
	// list, if not nil, says what there is, in place of Names.
	list func() string
}

// withNames fills in what the Names of a record say: its time, and whether it is an
// HTTP request.
func (s Schema) withNames() Schema {
	if s.Time = firstNamed(s.Names, "time", "ts", "timestamp", "@timestamp"); strings.EqualFold(s.Time, "time") && named(s.Names, "date") >= 0 {
		s.Time = "date+" + s.Time
	}
	if s.Web = webOf(s.Names); s.Web.Target != "" && named(s.Names, "key") < 0 {
		s.Only = s.Web.Target
	}
	return s
}

// firstNamed returns the first of wanted that is among names, as it is spelt there.
func firstNamed(names []string, wanted ...string) string {
	for _, name := range wanted {
		if i := named(names, name); i >= 0 {
			return charset.Readable(names[i])
		}
	}
	return ""
}

func labels(names []string) func(int) string { return func(cell int) string { return names[cell] } }

// named returns the index of the column called name, or -1. An exact match
// wins over one in another letter case.
func named(names []string, name string) int {
	if i := slices.IndexFunc(names, func(n string) bool { return charset.Readable(n) == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(charset.Readable(n), strings.TrimSpace(name)) })
}

// numbered returns the index that a number from 1 to most stands for, or -1.
func numbered(name string, most int) int {
	if n, err := strconv.Atoi(strings.TrimSpace(name)); err == nil && n >= 1 && n <= most {
		return n - 1
	}
	return -1
}

func namedOrNumbered(names []string, name string) int {
	if i := named(names, name); i >= 0 {
		return i
	}
	return numbered(name, len(names))
}

// Cell returns the cell of a name that was given by a flag.
func (s Schema) Cell(name, flag string) (int, error) {
	if s.find != nil {
		if i := s.find(name); i >= 0 {
			return i, nil
		}
		return 0, s.ErrNo(name, flag)
	}
	switch i := namedOrNumbered(s.Names, name); {
	case i < 0:
		return 0, s.ErrNo(name, flag)
	case named(s.Names, name) == i && slices.Contains(s.Names[i+1:], s.Names[i]):
		return 0, s.advise(fmt.Sprintf("two %ss are called %s", s.Noun, phrase.Excerpt(s.Names[i])), flag)
	default:
		return i, nil
	}
}

// Parts splits a key or a time of several fields. A name that has a "+" comes first.
func (s Schema) Parts(key string) (parts []string) {
	for pieces := strings.Split(key, "+"); len(pieces) > 0; {
		n := len(pieces)
		for n > 1 && named(s.Names, strings.Join(pieces[:n], "+")) < 0 {
			n--
		}
		parts, pieces = append(parts, strings.Join(pieces[:n], "+")), pieces[n:]
	}
	return parts
}

// KeyFlag is the flag that names the key.
const KeyFlag = "--key-column"

// ErrNo says that no cell has a name, and what there is.
func (s Schema) ErrNo(name, flag string) error {
	if name == "key" && flag == KeyFlag {
		return s.advise(fmt.Sprintf(`no %s is called "key"`, s.Noun), flag)
	}
	return s.advise(fmt.Sprintf("there is no %s %q", s.Noun, name), flag)
}

func (s Schema) advise(problem, flag string) error {
	what, list := "one", listOf(s.Names)
	if flag == KeyFlag {
		what = "the key column"
	}
	if s.list != nil {
		list = s.list()
	}
	if list == "" {
		return errors.New(problem + ", nor any other")
	}
	return fmt.Errorf("%s: give %s by name or number, from %s (see %s)", problem, what, list, flag)
}

const mostListed = 40

func listOf(names []string) string {
	var list []string
	for i, name := range names[:min(len(names), mostListed)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, phrase.Excerpt(name)))
	}
	if len(names) > mostListed {
		list = append(list, "and more")
	}
	return strings.Join(list, ", ")
}
