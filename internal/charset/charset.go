// Package charset recognises the ways in which people save text.
package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Wide returns the encoding and the size of its code unit if head is the start of
// UTF-16 or UTF-32 text. Otherwise it returns nil.
func Wide(head []byte) (enc encoding.Encoding, unitBytes int) {
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), 4
	case has("\xff\xfe"), has("\xfe\xff"), looksUTF16(head, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), 2
	case looksUTF16(head, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 0
}

// looksUTF16 recognises UTF-16 that has no byte-order mark: most of its two-byte units
// are ASCII. low is the index of the low byte within a unit.
func looksUTF16(head []byte, low int) bool {
	ascii := 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+1-low] == 0 {
			if IsControl(head[i+low]) {
				return false
			}
			ascii++
		}
	}
	return ascii > len(head)/4
}

// IsControl reports whether b is a control character that text does not have. Text may
// have white space, a terminal's escape and the end-of-file mark of DOS.
func IsControl(b byte) bool {
	const escape, dosEndOfFile = '\x1b', '\x1a'
	isSpace := b >= '\t' && b <= '\r'
	return b < ' ' && !isSpace && b != escape && b != dosEndOfFile
}

// Binary reports whether head is neither UTF-8 text nor text in a one-byte code page.
func Binary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if IsControl(b) {
			controls++
		}
	}
	return controls > len(head)/20 && (bytes.IndexByte(head, 0) >= 0 || !utf8.Valid(head))
}

// Readable returns text as UTF-8, decoding it from Windows-1252 if it is not valid UTF-8.
func Readable(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	return decoded
}
