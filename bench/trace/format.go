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

// The formats. A trace that was read by Options.Pattern has the Format "pattern".
const (
	Lines   Format = "lines"   // one key a line
	CSV     Format = "csv"     // a column, between commas, semicolons or tabs
	Fields  Format = "fields"  // a column, between runs of spaces
	JSONL   Format = "jsonl"   // a field of one JSON value a line
	CLF     Format = "clf"     // the request targets of an Apache or nginx access log
	HTTP    Format = "http"    // those of any other log with a method and a target
	W3C     Format = "w3c"     // those of the W3C extended format, as of IIS and CloudFront
	Redis   Format = "redis"   // the keys that are read in the output of MONITOR
	ARC     Format = "arc"     // rows of "start count ignored ignored"
	Oracle  Format = "oracle"  // libCacheSim's oracleGeneral records
	VSCSI   Format = "vscsi"   // the block numbers of a CloudPhysics trace
	Int32BE Format = "int32be" // big-endian signed keys
	Int64BE Format = "int64be" // the same, twice as wide
)

// layout is how one format is named and read.
type layout struct {
	format          Format
	extensions      []string
	binary, columns bool
	parse           func(*parser) error
}

// layouts is the one list of formats.
var layouts = []layout{
	{JSONL, []string{".jsonl", ".ndjson"}, false, true, parseJSONL},
	{CLF, []string{".clf"}, false, true, parseCLF},
	{ARC, []string{".arc", ".lis"}, false, false, parseARC},
	{CSV, []string{".csv", ".tsv"}, false, true, parseCSV},
	{Lines, nil, false, false, parseLines},
	{Oracle, []string{".oracle", ".oraclegeneral"}, true, true, parseOracle},
	{Int32BE, []string{".int32be"}, true, false, parseInt32BE},
	{Int64BE, []string{".int64be"}, true, false, parseInt64BE},
	{HTTP, nil, false, true, parseHTTP},
	{W3C, nil, false, true, parseW3C},
	{Fields, nil, false, true, parseFields},
	{Redis, nil, false, true, parseRedis},
	{VSCSI, []string{".vscsi"}, true, true, parseVSCSI},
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
	for _, mute := range []string{".gz", ".zst", ".zstd", ".xz", ".bz2", ".bin"} {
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
	if p.opts.Pattern != nil {
		if p.opts.Format != "" {
			return l, errors.New("both a format and a pattern were given: give one")
		}
		return layout{format: "pattern", parse: parsePattern}, p.expectText()
	}
	format := p.opts.Format
	if format == "" {
		if format = formatOfName(p.opts.Name); format == ARC && p.opts.KeyColumn != "" {
			format = Fields
		}
	}
	if format != "" {
		if l, err = layoutOf(format); err != nil {
			return l, err
		}
	}
	if !l.binary {
		if err := p.expectText(); err != nil {
			return l, err
		}
	}
	if p.guessed = format == ""; p.guessed {
		l, _ = layoutOf(recognise(p.sample(), p.opts))
	}
	if names := p.opts.fieldNames(); len(names) > 0 && !l.columns {
		return l, fmt.Errorf("the column %s was asked for, but the format %s has no columns", excerpt(names[0]), l.format)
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
		return fmt.Errorf("offset 0: the data is binary, and its layout cannot be told from its content: give the format, one of %s (see --format)",
			formatList(func(l layout) bool { return l.binary }))
	}
	return nil
}
