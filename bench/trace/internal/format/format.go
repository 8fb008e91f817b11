// Package format is the second stage of the trace reader. It turns lines or records into
// rows with named fields.
//
// Each format is a file that declares a [Format], and a line in [All]. zeek.go is a short
// one to start from.
package format

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// Format is a layout of requests in a file.
type Format struct {
	// Name is what --format calls it.
	Name string
	// extensions are the endings of file names that select it, in lower case.
	extensions []string
	// magic, if not empty, is the first bytes of every such file. It selects the format
	// whatever the file is called.
	magic string
	// binary says that it is not text. It is then never guessed from a sample.
	binary bool
	// keysOnly says that its rows have no fields for an option to name.
	keysOnly bool

	// isLine, if not nil, reports whether a line is of this format. A line counts for
	// the first format that claims it.
	isLine func(line []byte) bool
	// fit, if not nil, says how well the start of a text suits the format.
	fit func(s *sample) fitness
	// read reads the whole file, and gives its rows to the File's sink.
	read func(*File) error
}

// All lists every format. If two fit equally well, the earlier is chosen.
var All = []*Format{
	&jsonlFormat,
	&redisFormat,
	&clfFormat,
	&w3cFormat,
	&zeekFormat,
	&httpFormat,
	&ltsvFormat,
	&logfmtFormat,
	&arcFormat,
	&csvFormat,
	&fieldsFormat,
	&linesFormat,
	&captureFormat,
	&oracleFormat,
	&int32Format,
	&int64Format,
	&vscsiFormat,
}

// findFormat returns the first format that passes a test, or nil.
func findFormat(test func(*Format) bool) *Format {
	if i := slices.IndexFunc(All, test); i >= 0 {
		return All[i]
	}
	return nil
}

// listFormats names the formats that pass a test, for a message.
func listFormats(test func(*Format) bool) string {
	var names []string
	for _, f := range All {
		if test(f) {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, ", ")
}

func byName(name string) (*Format, error) {
	found := findFormat(func(f *Format) bool { return strings.EqualFold(f.Name, name) })
	if found == nil {
		return nil, fmt.Errorf("unknown format %q: the formats are %s", name, listFormats(func(*Format) bool { return true }))
	}
	return found, nil
}

// byMagic returns the format whose magic number begins head, or nil. A file that ends
// within the number counts, so that it is reported as cut short.
func byMagic(head []byte) *Format {
	return findFormat(func(f *Format) bool {
		n := min(len(head), len(f.magic))
		return n > 0 && scan.HasPrefix(head, f.magic[:n])
	})
}

// byExtension returns the format that a file's name suggests, or nil.
func byExtension(fileName string) *Format {
	fileName = strings.ToLower(fileName)
	for _, ignored := range []string{".gz", ".zst", ".zstd", ".xz", ".bz2", ".bin"} {
		fileName = strings.TrimSuffix(fileName, ignored)
	}
	extension := filepath.Ext(fileName)
	return findFormat(func(f *Format) bool { return slices.Contains(f.extensions, extension) })
}
