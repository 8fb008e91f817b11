package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/stream"
)

// File is what a format reads from, and where its rows go.
type File struct {
	*stream.Stream
	Asked Asked
	Rows  Rows
	Notes Notes

	Text  []byte // the line being read
	NoKey string // why a row without its key is skipped

	guessed bool    // the format was judged from the content
	bound   Binding // of the last Schema
}

// Asked is what the user has said, as far as it bears on the format.
type Asked struct {
	Name, Format string
	Pattern      *regexp.Regexp
	Header       *bool
	Key, Time    string   // as they were given, or ""
	Fields       []string // every name or number of a field that was given
}

// Rows is the next stage. What it is given is valid only during the call.
type Rows interface {
	// Columns comes before the first Row, and again whenever the columns change.
	Columns(Schema) (Binding, error)
	// Row takes the cells of a row, where nil is one that the line does not give.
	Row(cells [][]byte) error
	// Command is Row for a format that knows what the row does.
	Command(cells [][]byte, act *Act) error
	// Key takes a row that is only a key.
	Key(key *Key) error
}

// Binding says which cells of a Schema are needed.
type Binding struct {
	Key   []int
	Cells []int // all that the options ask for
	Reach int   // 1 + the last of those
}

func (b Binding) asks(cell int) bool { return slices.Contains(b.Cells, cell) }

// Key is a key that needs no cell.
type Key struct {
	Kind   KeyKind
	Text   []byte
	Number uint64
	Length uint64 // of a Run
	Size   int64  // if Sized
	Sized  bool
}

// KeyKind says which fields of a Key count.
type KeyKind uint8

// The kinds of key.
const (
	TextKey  KeyKind = iota
	Unsigned         // Number
	Negative         // Number, in two's complement
	Run              // Length keys from Number up
	Mark             // a "*" line: nothing among numeric keys, and a key among others
)

// Op is what a row does to a cache.
type Op uint8

// The operations. Package trace says what each is replayed as.
const (
	Get Op = iota
	Set
	Update
	Renew
	Delete
	Flush // deletes every key of a scope, or of all
)

// Act is what a row does, by its format's own account.
type Act struct {
	Op    Op
	Size  int64 // of the value that it stores, if Sized
	Sized bool
	TTL   time.Duration // or 0 if it states none
	Scope int           // 1 + its database, or 0 for all
}

// Notes is told of what is not a row.
type Notes interface {
	// Skip counts lines that nobody would take for a request.
	Skip(reason string, lines int)
	// Reject counts a line that might have been one.
	Reject(reason string, line []byte)
	// Doubt says why the file may have been misread, and how to mend that.
	Doubt(text string)
}

// The reasons for skipping a line.
const (
	skipBlank   = "blank"
	skipHeader  = "header"
	skipTitle   = "above the header"
	skipComment = "comment"
	skipNoRead  = "not a read"
)

// The reasons for rejecting one.
const (
	skipEmptyKey  = "empty key"
	SkipNoKey     = "no key"
	skipNoTarget  = "no request target"
	skipNoRequest = "not a request"
	skipNotJSON   = "not JSON"
	skipNoMatch   = "no match"
)

// Read chooses the format, and reads the file in it. It returns the format's name
// once that is known, even with an error.
func (p *File) Read() (name string, err error) {
	p.NoKey, p.Blank = skipEmptyKey, func(lines int) { p.Notes.Skip(skipBlank, lines) }
	f, err := p.choose()
	if err != nil {
		return "", err
	}
	if err = f.read(p); p.Broken() > 0 {
		p.Notes.Skip(skipNotJSON, p.Broken())
	}
	return f.Name, err
}

func (p *File) bind(s Schema) (err error) {
	p.bound, err = p.Rows.Columns(s)
	return err
}

// reject returns nil, for a format to return.
func (p *File) reject(reason string) error {
	p.Notes.Reject(reason, p.Text)
	return nil
}

// skip is reject for a line that nobody would take for a request.
func (p *File) skip(reason string) error {
	p.Notes.Skip(reason, 1)
	return nil
}

func (p *File) warn(format string, args ...any) { p.Notes.Doubt(fmt.Sprintf(format, args...)) }

func (p *File) firstLines() [][]byte { return stream.LinesOf(p.Sample()) }

// eachLine calls read on each line that is not blank, with its ends trimmed. It puts
// the line's number before an error.
func (p *File) eachLine(read func(line []byte) error) error {
	for {
		line, err := p.NextFilled()
		if err == nil {
			if !scan.IsPlain(line[0]) || !scan.IsPlain(line[len(line)-1]) {
				line = bytes.TrimSpace(line)
			}
			p.Text = line
			err = read(line)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return p.AtLine(p.Line, err)
		}
	}
}

// CellAt returns a cell of a row, or nil if the row is too short or i is negative.
func CellAt(cells [][]byte, i int) []byte {
	if uint(i) < uint(len(cells)) {
		return cells[i]
	}
	return nil
}
