package model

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

// KeyFlag is the flag of lrulab that names the key's field.
const KeyFlag = "--key-column"

// Schema describes the cells of a format's rows.
type Schema struct {
	// Noun is what messages call a cell, such as "column" or "field".
	Noun string
	// Names has the name of each field, or a text to show in its place.
	Names []string

	// Key, Size and Time name the fields that the format itself uses for those, and are
	// empty if it has none. A time may be in two fields, as in "date+time".
	Key, Size, Time string
	// TimeUnit is the unit of the format's own time, if that is a number.
	TimeUnit time.Duration
	// FallbackKey names the key if Key is empty and no field is called "key".
	FallbackKey string
	// HTTP is empty unless the rows are HTTP requests.
	HTTP HTTPFields

	// Open says that a row may lack any field. Only the end of the file can then show
	// that a name is wrong.
	Open bool
	// StatesTTLs says that a row's Action may have a TTL, which then needs the times.
	StatesTTLs bool
	// ServerKey is set for a cache server's own log, which shows every write. It names
	// the fields that identify an entry on the server, with the key's own first.
	ServerKey []string
	// Sample has the first rows of a table, without its header.
	Sample [][]string

	// Label returns what the report calls a cell of the key. If it is nil, the key is
	// called whatever the user called it.
	Label func(cell int) string
	// Find returns the cell for a name or a number, or -1. If it is nil, the cells
	// correspond to Names.
	Find func(name string) int
	// List describes the fields for an error message. If it is nil, Names are listed.
	List func() string
}

// InferFields sets Time, HTTP and FallbackKey from the customary names among Names.
func (s *Schema) InferFields() {
	s.Time = firstNamed(s.Names, "time", "ts", "timestamp", "@timestamp")
	if strings.EqualFold(s.Time, "time") && IndexOfName(s.Names, "date") >= 0 {
		s.Time = "date+" + s.Time
	}
	s.HTTP = findHTTPFields(s.Names)
	if s.HTTP.Target != "" && IndexOfName(s.Names, "key") < 0 {
		s.FallbackKey = s.HTTP.Target
	}
}

// firstNamed returns the first of wanted that is among names, as it is spelled there.
func firstNamed(names []string, wanted ...string) string {
	for _, name := range wanted {
		if i := IndexOfName(names, name); i >= 0 {
			return charset.Readable(names[i])
		}
	}
	return ""
}

// IndexOfName returns the index of name among names, or -1. An exact match wins over one
// in another letter case.
func IndexOfName(names []string, name string) int {
	exact := slices.IndexFunc(names, func(n string) bool { return charset.Readable(n) == name })
	if exact >= 0 {
		return exact
	}
	name = strings.TrimSpace(name)
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(charset.Readable(n), name) })
}

// IndexOfNumber returns the index that a column number from 1 to columns stands for. It
// returns -1 for any other text.
func IndexOfNumber(number string, columns int) int {
	n, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil || n < 1 || n > columns {
		return -1
	}
	return n - 1
}

// IndexOfField returns the index of a field that is given by name or by number, or -1.
func IndexOfField(names []string, field string) int {
	if i := IndexOfName(names, field); i >= 0 {
		return i
	}
	return IndexOfNumber(field, len(names))
}

// Cell returns the cell of a field. Its error refers to the flag that named the field.
func (s Schema) Cell(field, flag string) (int, error) {
	if s.Find != nil {
		if cell := s.Find(field); cell >= 0 {
			return cell, nil
		}
		return 0, s.NoFieldError(field, flag)
	}
	cell := IndexOfField(s.Names, field)
	if cell < 0 {
		return 0, s.NoFieldError(field, flag)
	}
	byName := IndexOfName(s.Names, field) == cell
	if byName && slices.Contains(s.Names[cell+1:], s.Names[cell]) {
		problem := fmt.Sprintf("two %ss are called %s", s.Noun, phrase.Excerpt(s.Names[cell]))
		return 0, s.errorWithChoices(problem, flag)
	}
	return cell, nil
}

// OptionalCell returns the cell of a field, or -1 if there is no such field.
func (s Schema) OptionalCell(field string) int {
	if field == "" {
		return -1
	}
	cell, err := s.Cell(field, "")
	if err != nil {
		return -1
	}
	return cell
}

// SplitFields splits a list such as "host+path". It does not split a field whose own
// name contains a "+".
func (s Schema) SplitFields(list string) []string {
	var fields []string
	pieces := strings.Split(list, "+")
	for len(pieces) > 0 {
		n := len(pieces)
		for n > 1 && IndexOfName(s.Names, strings.Join(pieces[:n], "+")) < 0 {
			n--
		}
		fields = append(fields, strings.Join(pieces[:n], "+"))
		pieces = pieces[n:]
	}
	return fields
}

// NoFieldError says that a field does not exist, and lists those that do.
func (s Schema) NoFieldError(field, flag string) error {
	if field == "key" && flag == KeyFlag {
		return s.errorWithChoices(fmt.Sprintf(`no %s is called "key"`, s.Noun), flag)
	}
	return s.errorWithChoices(fmt.Sprintf("there is no %s %q", s.Noun, field), flag)
}

func (s Schema) errorWithChoices(problem, flag string) error {
	choices := ListNames(s.Names)
	if s.List != nil {
		choices = s.List()
	}
	if choices == "" {
		return errors.New(problem + ", nor any other")
	}
	what := "one"
	if flag == KeyFlag {
		what = "the key column"
	}
	return fmt.Errorf("%s: give %s by name or number, from %s (see %s)", problem, what, choices, flag)
}

// MaxListed is the number of fields that a message lists.
const MaxListed = 40

// ListNames lists names with their column numbers, for a message.
func ListNames(names []string) string {
	var list []string
	for i, name := range names[:min(len(names), MaxListed)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, phrase.Excerpt(name)))
	}
	if len(names) > MaxListed {
		list = append(list, "and more")
	}
	return strings.Join(list, ", ")
}
