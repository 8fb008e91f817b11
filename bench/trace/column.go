package trace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/internal/charset"
)

// schema is what a format knows of the cells of its rows.
type schema struct {
	noun      string   // "column" or "field"
	names     []string // of the cells, or what to show for them
	key, size string   // the format's own, or ""
	only      string   // the key if there is none called "key", or ""
	// find returns the cell that a name or a number stands for, or -1. If it is nil,
	// the cells are those in names.
	find func(name string) int
	// open says that a cell may be in no row at all, which only the end can tell.
	open bool
	// list, if not nil, says what there is, in place of names.
	list func() string
}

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

// cell returns the cell of a name that was given by a flag.
func (s schema) cell(name, flag string) (int, error) {
	if s.find != nil {
		if i := s.find(name); i >= 0 {
			return i, nil
		}
		return 0, s.errNo(name, flag)
	}
	switch i := namedOrNumbered(s.names, name); {
	case i < 0:
		return 0, s.errNo(name, flag)
	case named(s.names, name) == i && slices.Contains(s.names[i+1:], s.names[i]):
		return 0, s.advise(fmt.Sprintf("two %ss are called %s", s.noun, excerpt(s.names[i])), flag)
	default:
		return i, nil
	}
}

// keyParts splits a key of several fields. A name that has a "+" comes first.
func (s schema) keyParts(key string) (parts []string) {
	for pieces := strings.Split(key, "+"); len(pieces) > 0; {
		n := len(pieces)
		for n > 1 && named(s.names, strings.Join(pieces[:n], "+")) < 0 {
			n--
		}
		parts, pieces = append(parts, strings.Join(pieces[:n], "+")), pieces[n:]
	}
	return parts
}

const keyFlag = "--key-column"

func (s schema) errNo(name, flag string) error {
	if name == "key" && flag == keyFlag {
		return s.advise(fmt.Sprintf(`no %s is called "key"`, s.noun), flag)
	}
	return s.advise(fmt.Sprintf("there is no %s %q", s.noun, name), flag)
}

func (s schema) advise(problem, flag string) error {
	what, list := "one", listOf(s.names)
	if flag == keyFlag {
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
		list = append(list, fmt.Sprintf("%d %s", i+1, excerpt(name)))
	}
	if len(names) > mostListed {
		list = append(list, "and more")
	}
	return strings.Join(list, ", ")
}

func quoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = excerpt(text)
	}
	return strings.Join(quoted, ", ")
}

// fieldNames returns every name or number of a field that o asks for.
func (o Options) fieldNames() []string {
	names := append(strings.Split(o.KeyColumn, "+"), o.CountColumn, o.SizeColumn)
	for _, c := range o.Where.list() {
		names = append(names, c.field)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
