package trace

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lru/lru/internal/charset"
)

// Format is a layout of keys in a file.
type Format string

// The formats.
const (
	Lines   Format = "lines"   // one key a line
	CSV     Format = "csv"     // a column, between commas, semicolons or tabs
	JSONL   Format = "jsonl"   // a field of one JSON value a line
	CLF     Format = "clf"     // the request targets of an Apache or nginx access log
	ARC     Format = "arc"     // rows of "start count ignored ignored"
	Oracle  Format = "oracle"  // libCacheSim's oracleGeneral records
	Int32BE Format = "int32be" // big-endian signed keys
	Int64BE Format = "int64be" // the same, twice as wide
)

// layout is how one format is recognised and read.
type layout struct {
	format     Format
	extensions []string
	// recognise judges the first lines. A binary format has none.
	recognise func(sample []byte) bool
	columns   bool // whether Options.KeyColumn applies
	parse     func(*parser) error
}

// layouts is the one list of formats, in the order that content is tried.
var layouts = []layout{
	{JSONL, []string{".jsonl", ".ndjson"}, looksJSONL, true, parseJSONL},
	{CLF, []string{".clf"}, looksCLF, false, parseCLF},
	{ARC, []string{".arc", ".lis"}, looksARC, false, parseARC},
	{CSV, []string{".csv", ".tsv"}, looksCSV, true, parseCSV},
	{Lines, nil, func([]byte) bool { return true }, false, parseLines},
	{Oracle, []string{".oracle", ".oraclegeneral"}, nil, false, parseOracle},
	{Int32BE, []string{".int32be"}, nil, false, parseInt32BE},
	{Int64BE, []string{".int64be"}, nil, false, parseInt64BE},
}

// Formats returns every format.
func Formats() (formats []Format) {
	for _, l := range layouts {
		formats = append(formats, l.format)
	}
	return formats
}

func layoutOf(f Format) (layout, error) {
	for _, l := range layouts {
		if strings.EqualFold(string(l.format), string(f)) {
			return l, nil
		}
	}
	return layout{}, fmt.Errorf("unknown format %q: the formats are %s", f, formatList(func(layout) bool { return true }))
}

func formatList(keep func(layout) bool) string {
	var names []string
	for _, l := range layouts {
		if keep(l) {
			names = append(names, string(l.format))
		}
	}
	return strings.Join(names, ", ")
}

// formatOfName looks at the last extension that says anything, or returns "".
func formatOfName(name string) Format {
	name = strings.ToLower(name)
	for _, mute := range []string{".gz", ".zst", ".zstd", ".xz", ".bin"} {
		name = strings.TrimSuffix(name, mute)
	}
	for _, l := range layouts {
		if slices.Contains(l.extensions, filepath.Ext(name)) {
			return l.format
		}
	}
	return ""
}

// chooseLayout also makes the input ready for it.
func (p *parser) chooseLayout() (l layout, err error) {
	format := p.opts.Format
	if format == "" {
		format = formatOfName(p.opts.Name)
	}
	if format != "" {
		if l, err = layoutOf(format); err != nil {
			return l, err
		}
	}
	if format == "" || l.recognise != nil {
		if err := p.expectText(); err != nil {
			return l, err
		}
	}
	wantsColumns := p.opts.KeyColumn != "" || p.opts.Header != nil
	if format == "" {
		l = layouts[slices.IndexFunc(layouts, func(l layout) bool { return l.recognise != nil && l.recognise(p.sample()) })]
		if l.format == Lines && wantsColumns {
			return layoutOf(CSV)
		}
	}
	if p.opts.KeyColumn != "" && !l.columns {
		return l, fmt.Errorf("a key column was given, but the format %s has no columns", l.format)
	}
	return l, nil
}

func (p *parser) expectText() error {
	p.decodeText()
	if what := impostor(p.head()); what != "" {
		return errors.New("this is not a trace but " + what)
	}
	// Further in, or alone, a zero byte is more likely damage, and gets its line.
	if head := p.head(); charset.Binary(head[:min(len(head), 1024)]) {
		return fmt.Errorf("offset 0: the data is binary, and its layout cannot be told from its content: give the format, one of %s",
			formatList(func(l layout) bool { return l.recognise == nil }))
	}
	return nil
}
