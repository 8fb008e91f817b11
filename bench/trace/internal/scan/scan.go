// Package scan has the small functions that take a line apart. They run for every line
// of a log, so they do not allocate.
package scan

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

// HasPrefix reports whether text begins with prefix.
func HasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

// IsDigit reports whether b is an ASCII digit.
func IsDigit(b byte) bool { return b-'0' < 10 }

// IsLetter reports whether b is an ASCII letter.
func IsLetter(b byte) bool { return b|0x20-'a' < 26 }

// IsUpper reports whether b is an ASCII capital letter.
func IsUpper(b byte) bool { return b-'A' < 26 }

// ToLower returns an ASCII capital letter in lower case, and any other byte as it is.
func ToLower(b byte) byte {
	if IsUpper(b) {
		return b + 'a' - 'A'
	}
	return b
}

// IsVisible reports whether b is a printable ASCII character other than the space.
func IsVisible(b byte) bool { return b > ' ' && b < 0x7f }

// WholeNumber parses a decimal number that has only digits and fits 64 bits.
func WholeNumber(digits []byte) (n uint64, ok bool) {
	const neverOverflows = 19 // digits
	for _, d := range digits {
		if !IsDigit(d) {
			return 0, false
		}
		n = 10*n + uint64(d-'0')
	}
	if len(digits) > neverOverflows {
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

// FirstWord splits text after its first run of bytes that are not spaces.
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

// LastWord splits text before its last run of bytes that are not spaces.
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

// AppendWords appends to cells the runs of bytes between spaces and tabs.
func AppendWords(cells [][]byte, text []byte) [][]byte {
	for start := 0; start < len(text); {
		end := start + indexOfBlank(text[start:])
		if end > start {
			cells = append(cells, text[start:end])
		}
		start = end + 1
	}
	return cells
}

// indexOfBlank returns the index of the first space or tab, or len(text) if there is none.
func indexOfBlank(text []byte) int {
	const eachByte = 0x0101010101010101
	i := 0
	// Skip eight bytes at a time. The subtraction sets the top bit of the first that is
	// a space or lower.
	for ; i+8 <= len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[i:])
		if low := (word - eachByte*(' '+1)) &^ word & (eachByte * 0x80); low != 0 {
			i += bits.TrailingZeros64(low) / 8
			break
		}
	}
	for i < len(text) && text[i] != ' ' && text[i] != '\t' {
		i++
	}
	return i
}

// AppendSplit appends to cells the parts of text between delimiters, each after [Trim].
func AppendSplit(cells [][]byte, text []byte, delimiter byte) [][]byte {
	for {
		end := bytes.IndexByte(text, delimiter)
		if end < 0 {
			return append(cells, Trim(text))
		}
		cells = append(cells, Trim(text[:end]))
		text = text[end+1:]
	}
}

// Trim removes the white space around text. It returns nil if nothing is left.
func Trim(text []byte) []byte {
	if len(text) > 0 && IsVisible(text[0]) && IsVisible(text[len(text)-1]) {
		return text
	}
	return bytes.TrimSpace(text)
}

// ClosingQuote returns the index of the first quote that no backslash escapes, or -1.
func ClosingQuote(text []byte) int {
	for from := 0; ; {
		i := bytes.IndexByte(text[from:], '"')
		if i < 0 {
			return -1
		}
		i += from
		backslashes := 0
		for backslashes < i && text[i-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return i
		}
		from = i + 1
	}
}

// NthColumn returns column n of text, counting from 1, and what follows it. Spaces
// separate the columns, except within quotes or brackets, which are removed.
func NthColumn(text []byte, n int) (column, rest []byte) {
	for range n {
		for len(text) > 0 && text[0] == ' ' {
			text = text[1:]
		}
		length := -1
		if HasPrefix(text, `"`) {
			length = ClosingQuote(text[1:])
		} else if HasPrefix(text, "[") {
			length = bracketedLength(text)
		}
		if length >= 0 {
			column, text = text[1:1+length], text[2+length:]
		} else {
			column, text = FirstWord(text)
		}
	}
	return column, text
}

// bracketedLength returns the number of bytes within the brackets that text begins with,
// or -1 if they do not close at the end of a short column.
func bracketedLength(text []byte) int {
	const maxLength = 100
	end := bytes.IndexByte(text[:min(len(text), maxLength)], ']')
	if end < 0 || end+1 < len(text) && text[end+1] != ' ' {
		return -1
	}
	return end - 1
}

// SchemeLength returns the length of a prefix such as "https://", or 0 if text has none.
func SchemeLength(text []byte) int {
	const maxScheme = 20
	n := 0
	for n < len(text) && n < maxScheme && (IsLetter(text[n]) || n > 0 && (IsDigit(text[n]) || text[n] == '_' || text[n] == '+')) {
		n++
	}
	if n > 0 && HasPrefix(text[n:], "://") {
		return n + len("://")
	}
	return 0
}

// AppendUnescaped appends text with C's escapes decoded, such as \n and \xe9. Before any
// other character, a backslash is dropped.
func AppendUnescaped(decoded, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		if text[i] != '\\' || i+1 == len(text) {
			decoded = append(decoded, text[i])
			continue
		}
		i++
		b := text[i]
		if b == 'x' && i+2 < len(text) {
			if longer, err := hex.AppendDecode(decoded, text[i+1:i+3]); err == nil {
				decoded = longer
				i += 2
				continue
			}
		}
		if n := strings.IndexByte("nrtab", b); n >= 0 {
			b = "\n\r\t\a\b"[n]
		}
		decoded = append(decoded, b)
	}
	return decoded
}

var colourEscape = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// WithoutColour returns line without the escapes that colour a terminal. It allocates
// only if the line has some.
func WithoutColour(line []byte) []byte {
	if bytes.IndexByte(line, '\x1b') < 0 {
		return line
	}
	return colourEscape.ReplaceAll(line, nil)
}
