package trace

import (
	"slices"
	"strings"
)

// recognise judges the format of a text from its start.
func recognise(sample []byte, opts Options) Format {
	lines, table := linesOf(sample), shapeOf(sample)
	asked := len(opts.fieldNames()) > 0
	switch {
	case len(lines) == 0 && (asked || opts.Header != nil):
		return CSV
	case len(lines) == 0:
		return Lines
	case isDocument(sample, opts), lines[0][0] == '{' && len(lines[0]) > headBytes/2: // too long to be whole
		return JSONL
	case slices.ContainsFunc(lines, isFieldsDirective):
		return W3C
	}
	log, fromFirst := recogniseLog(lines, opts)
	// A table may quote requests in one of its columns.
	isTable := table.looksCSV() && (table.rowNamingAny(opts) >= 0 || log == HTTP && (opts.Header != nil || keyIsNumbered(opts)))
	switch {
	case log != "" && (!isTable || fromFirst && log != HTTP):
		return log
	case !asked && looksARC(sample):
		return ARC
	case table.looksCSV():
		return CSV
	case asked && table.rowNaming(opts.KeyColumn) < 0 && looksFields(lines, opts):
		return Fields
	case asked || opts.Header != nil:
		return CSV
	}
	return Lines
}

// recogniseLog returns the kind of log that the most lines are of, if any, and
// whether the first line is of it.
func recogniseLog(lines [][]byte, opts Options) (best Format, fromFirst bool) {
	counts := map[Format]int{}
	for _, line := range lines {
		counts[logOf(line)]++
	}
	first := logOf(lines[0])
	for _, format := range []Format{JSONL, Redis, CLF, HTTP} {
		// Keys may be JSON, but no key looks like a line of the other logs.
		n := counts[format]
		enough := 100*n >= len(lines)
		if format == JSONL {
			enough = first == JSONL || 2*n >= len(lines) || n > 0 && hasKeyField(lines, opts)
		}
		if enough && (best == "" || n > counts[best]) {
			best = format
		}
	}
	return best, first == best
}

func logOf(line []byte) Format {
	switch {
	case isRecord(line):
		return JSONL
	case isMonitored(line):
		return Redis
	case isCLF(line):
		return CLF
	case isHTTP(line):
		return HTTP
	}
	return ""
}

func keyIsNumbered(opts Options) bool {
	return opts.KeyColumn != "" && strings.Trim(opts.KeyColumn, "0123456789+ ") == ""
}
