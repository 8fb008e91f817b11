package trace

import (
	"bytes"
	"strconv"
)

// These helpers run for every line of a log, so they allocate nothing.

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

func isDigit(b byte) bool  { return b-'0' < 10 }
func isLetter(b byte) bool { return b|0x20-'a' < 26 }

// wholeNumber parses digits that fit 64 bits.
func wholeNumber(digits []byte) (n uint64, ok bool) {
	for _, d := range digits {
		if !isDigit(d) {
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

func isNumber(text []byte) bool {
	_, ok := wholeNumber(text)
	return ok
}

// firstWord cuts off the first run of bytes between spaces.
func firstWord(text []byte) (word, rest []byte) {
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

// lastWord cuts off the last.
func lastWord(text []byte) (rest, word []byte) {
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

// appendWords appends the runs of bytes between spaces and tabs.
func appendWords(cells [][]byte, text []byte) [][]byte {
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

// appendSplit appends the cells between delimiters, trimmed.
func appendSplit(cells [][]byte, text []byte, delimiter byte) [][]byte {
	for {
		end := bytes.IndexByte(text, delimiter)
		if end < 0 {
			return append(cells, trim(text))
		}
		cells, text = append(cells, trim(text[:end])), text[end+1:]
	}
}

func trim(text []byte) []byte {
	if len(text) > 0 && isPlain(text[0]) && isPlain(text[len(text)-1]) {
		return text
	}
	return bytes.TrimSpace(text) // nil if nothing is left
}

// closingQuote returns the index of the first quote that no backslash escapes, or -1.
func closingQuote(text []byte) int {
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

// nthColumn cuts off n columns, and returns the last. They lie between spaces, but
// what is in quotes or brackets is one.
func nthColumn(text []byte, n int) (column, rest []byte) {
	for ; n > 0; n-- {
		for len(text) > 0 && text[0] == ' ' {
			text = text[1:]
		}
		end := -1
		if hasPrefix(text, `"`) {
			end = closingQuote(text[1:])
		} else if hasPrefix(text, "[") {
			const longest = 100
			if i := bytes.IndexByte(text[:min(len(text), longest)], ']'); i >= 0 && (i+1 == len(text) || text[i+1] == ' ') {
				end = i - 1
			}
		}
		if end >= 0 {
			column, text = text[1:1+end], text[2+end:]
		} else {
			column, text = firstWord(text)
		}
	}
	return column, text
}
