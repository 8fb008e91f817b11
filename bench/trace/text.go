package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/internal/charset"
)

var byteOrderMark = []byte("\ufeff")

// decodeText turns UTF-16 and UTF-32 into UTF-8, and lone CRs into line ends.
// A one-byte code page is left alone: its keys are already distinct as bytes.
func (in *input) decodeText() {
	if wide, unit := charset.Wide(in.head()); wide != nil {
		raw, length := in.data, 0
		in.wrap(wide.NewDecoder().Reader(readerFunc(func(p []byte) (int, error) {
			n, err := raw.Read(p)
			if length += n; errors.Is(err, io.EOF) && length%unit != 0 {
				err = fmt.Errorf("the UTF-%d text is cut short", 8*unit)
			}
			return n, err
		})))
	}
	if head := in.head(); bytes.Count(head, []byte("\n")) <= 1 && bytes.Count(head, []byte("\r")) > bytes.Count(head, []byte("\r\n")) {
		raw := in.data
		in.wrap(readerFunc(func(p []byte) (int, error) {
			n, err := raw.Read(p)
			copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
			return n, err
		}))
	}
}

// excerpt quotes the start of text for an error.
func excerpt[T string | []byte](text T) string {
	return fmt.Sprintf("%.60q", charset.Readable(string(text)))
}

var errLongLine = fmt.Errorf("longer than %d bytes, which is the limit", MaxLineBytes)

// nextLine returns a line without its ending, valid until the next call.
func (in *input) nextLine() ([]byte, error) {
	line, err := in.data.ReadSlice('\n')
	if errors.Is(err, io.EOF) {
		if line = bytes.TrimSuffix(line, []byte("\x1a")); len(line) == 0 { // the end mark of DOS
			return nil, io.EOF
		}
		err = nil
	}
	in.line++
	line = bytes.TrimPrefix(bytes.TrimRight(line, "\r\n"), byteOrderMark)
	switch {
	case errors.Is(err, bufio.ErrBufferFull), len(line) > MaxLineBytes:
		err = errLongLine
	case err == nil && bytes.IndexByte(line, 0) >= 0:
		err = errors.New("a zero byte, which text does not have: the file is damaged or binary")
	case in.line > 2*MaxRequests:
		err = fmt.Errorf("more than %d lines, which is the limit", 2*MaxRequests)
	}
	return line, err
}

// eachLine calls parse on each line that is not blank, with its ends trimmed.
func (p *parser) eachLine(parse func(line []byte) error) error {
	for {
		line, err := p.nextLine()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			if line = bytes.TrimSpace(line); len(line) == 0 {
				p.skip(skipBlank, 1)
				continue
			}
			err = parse(line)
		}
		if err != nil {
			return atLine(p.line, err)
		}
	}
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// sample returns the whole lines at the start of the text.
func (in *input) sample() []byte {
	head := in.head()
	if end := bytes.LastIndexByte(head, '\n'); len(head) == headBytes && end > 0 {
		head = head[:end]
	}
	return bytes.TrimPrefix(head, byteOrderMark)
}

// firstLine returns the first line of sample that is not blank.
func firstLine(sample []byte) []byte {
	line, _, _ := bytes.Cut(bytes.TrimSpace(sample), []byte("\n"))
	return bytes.TrimSpace(line)
}
