// Package scan has the small tools that take a line apart. They run for every line
// of a log, so they allocate nothing.
package scan

import (
	"bytes"
	"regexp"
	"strconv"
)

// HasPrefix reports whether text begins with prefix.
func HasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

// IsDigit reports whether b is an ASCII digit.
func IsDigit(b byte) bool { return b-'0' < 10 }

// IsLetter reports whether b is an ASCII letter.
func IsLetter(b byte) bool { return b|0x20-'a' < 26 }

// WholeNumber parses digits that fit 64 bits.
func WholeNumber(digits []byte) (n uint64, ok bool) {
	for _, d := range digits {
		if !IsDigit(d) {
			return 0, false
		}
		n = 10*n + uint64(d-'0')
	}
	if len(digits) > 19 {
		n, err := strconv.ParseUint(string(digits), 10, 64)
		return n, err == nil
	}
	return n, len(digits) > 0
}

// IsNumber reports whether text is a [WholeNumber].
func IsNumber(text []byte) bool {
	_, ok := WholeNumber(text)
	return ok
}

// FirstWord cuts off the first run of bytes between spaces.
func FirstWord(text []byte) (word, rest []byte) {
	start := 0
	for start < len(text) && text[start] == ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] != ' ' {
		end++
	}
	return text[start:end], text[end:]
}

// LastWord cuts off the last.
func LastWord(text []byte) (rest, word []byte) {
	end := len(text)
	for end > 0 && text[end-1] == ' ' {
		end--
	}
	start := end
	for start > 0 && text[start-1] != ' ' {
		start--
	}
	return text[:start], text[start:end]
}

// AppendWords appends the runs of bytes between spaces and tabs.
func AppendWords(cells [][]byte, text []byte) [][]byte {
	start := 0
	for i, b := range text {
		if b <= ' ' && (b == ' ' || b == '\t') {
			if i > start {
				cells = append(cells, text[start:i])
			}
			start = i + 1
		}
	}
	if start < len(text) {
		cells = append(cells, text[start:])
	}
	return cells
}

// AppendSplit appends the cells between delimiters, trimmed.
func AppendSplit(cells [][]byte, text []byte, delimiter byte) [][]byte {
	for {
		end := bytes.IndexByte(text, delimiter)
		if end < 0 {
			return append(cells, Trim(text))
		}
		cells, text = append(cells, Trim(text[:end])), text[end+1:]
	}
}

// Trim cuts off the spaces round text.
func Trim(text []byte) []byte {
	if len(text) > 0 && IsPlain(text[0]) && IsPlain(text[len(text)-1]) {
		return text
	}
	return bytes.TrimSpace(text) // nil if nothing is left
}

// ClosingQuote returns the index of the first quote that no backslash escapes, or -1.
func ClosingQuote(text []byte) int {
	for from := 0; ; {
		i := bytes.IndexByte(text[from:], '"')
		if i < 0 {
			return -1
		}
		i += from
		slashes := 0
		for slashes < i && text[i-1-slashes] == '\\' {
			slashes++
		}
		if slashes%2 == 0 {
			return i
		}
		from = i + 1
	}
}

// NthColumn cuts off n columns, and returns the last. They lie between spaces, but
// what is in quotes or brackets is one.
func NthColumn(text []byte, n int) (column, rest []byte) {
	for ; n > 0; n-- {
		for len(text) > 0 && text[0] == ' ' {
			text = text[1:]
		}
		end := -1
		if HasPrefix(text, `"`) {
			end = ClosingQuote(text[1:])
		} else if HasPrefix(text, "[") {
			const longest = 100
			if i := bytes.IndexByte(text[:min(len(text), longest)], ']'); i >= 0 && (i+1 == len(text) || text[i+1] == ' ') {
				end = i - 1
			}
		}
		if end >= 0 {
			column, text = text[1:1+end], text[2+end:]
		} else {
			column, text = FirstWord(text)
		}
	}
	return column, text
}

// IsPlain reports whether b is ASCII and no space.
func IsPlain(b byte) bool { return b > ' ' && b < 0x7f }

// SchemeLength returns the length of a start such as "https://", or 0.
func SchemeLength(text []byte) int {
	n := 0
	for n < len(text) && n < 20 && (IsLetter(text[n]) || n > 0 && (IsDigit(text[n]) || text[n] == '_' || text[n] == '+')) {
		n++
	}
	if n > 0 && HasPrefix(text[n:], "://") {
		return n + len("://")
	}
	return 0
}

var colour = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// WithoutColour returns line without the escapes that colour a terminal, as a copy
// if it has any.
func WithoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return colour.ReplaceAll(line, nil)
}
