package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/internal/charset"
)

const byteOrderMark = "\ufeff"

func trimByteOrderMark(text []byte) []byte {
	if scan.HasPrefix(text, byteOrderMark) {
		return text[len(byteOrderMark):]
	}
	return text
}

// DecodeText converts UTF-16 and UTF-32 to UTF-8, and lone CRs to line endings. A one-byte
// code page is left alone, since its keys are already distinct as bytes.
func (in *Stream) DecodeText() error {
	if wide, unitBytes := charset.Wide(in.Head()); wide != nil {
		in.setSource(wide.NewDecoder().Reader(wholeUnits(in.data, unitBytes)))
	}
	if endsLinesWithCR(in.Head()) {
		raw := in.data
		in.setSource(readerFunc(func(p []byte) (int, error) {
			n, err := raw.Read(p)
			copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
			return n, err
		}))
	}
	return checkIsTrace(in.Head())
}

// wholeUnits returns a reader that fails if r ends within a code unit.
func wholeUnits(r io.Reader, unitBytes int) io.Reader {
	remainder := 0
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		remainder = (remainder + n) % unitBytes
		if errors.Is(err, io.EOF) && remainder != 0 {
			err = fmt.Errorf("the UTF-%d text is cut short", 8*unitBytes)
		}
		return n, err
	})
}

// endsLinesWithCR allows one LF, which an editor may have added at the end.
func endsLinesWithCR(head []byte) bool {
	count := func(text string) int { return bytes.Count(head, []byte(text)) }
	return count("\n") <= 1 && count("\r") > count("\r\n")
}

// checkIsTrace returns an error for the kinds of file that often get saved in place of a trace.
func checkIsTrace(head []byte) error {
	start := bytes.TrimLeft(trimByteOrderMark(head), " \t\r\n")
	start = bytes.ToLower(start[:min(len(start), 1024)])
	begins := func(prefix string) bool { return scan.HasPrefix(start, prefix) }
	mayBeMarkup := begins("<!--") || begins("<?xml") || begins("<head")

	var what string
	switch {
	case isTar(head):
		what = "a tar archive: unpack it first"
	case begins("version https://git-lfs"):
		what = "a Git LFS pointer: fetch the file itself with git lfs pull"
	case begins("<!doctype html"), begins("<html"), mayBeMarkup && bytes.Contains(start, []byte("<title")):
		what = "an HTML page: download the raw file, not the page about it"
	case begins("%pdf-"):
		what = "a PDF document"
	case scan.HasPrefix(head, "PK\x03\x04"):
		what = "a zip archive or a spreadsheet: unpack it, or save it as CSV"
	default:
		return nil
	}
	return errors.New("this is not a trace but " + what)
}

// isTar looks for tar's magic number, and for the zero that pads the first file's name.
func isTar(head []byte) bool {
	const nameEnd, magicStart = 99, 257
	return len(head) > magicStart && head[nameEnd] == 0 && scan.HasPrefix(head[magicStart:], "ustar")
}
