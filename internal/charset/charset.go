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

// Wide returns the encoding and its bytes per unit if head begins UTF-16 or
// UTF-32 text, and otherwise nil.
func Wide(head []byte) (encoding.Encoding, int) {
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

// looksUTF16 reports whether head is mostly ASCII in two-byte units, with the
// low byte at the given place.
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

// IsControl reports whether b is a control character that text does not have.
func IsControl(b byte) bool { return b < ' ' && (b < '\t' || b > '\r') && b != '\x1b' && b != '\x1a' }

// Binary reports whether head is no text in UTF-8 or a one-byte code page.
func Binary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if IsControl(b) {
			controls++
		}
	}
	return controls > len(head)/20 && (bytes.IndexByte(head, 0) >= 0 || !utf8.Valid(head))
}

// Readable returns text as UTF-8, taking it for Windows-1252 if it is not.
func Readable(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	decoded, _ := charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	return decoded
}
