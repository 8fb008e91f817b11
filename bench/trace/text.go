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

var (
	errLongLine = fmt.Errorf("longer than %d bytes, which is the limit", MaxLineBytes)
	errLines    = fmt.Errorf("more than %d lines, which is the limit: %s", maxLines, takeLess)
)

const maxLines = 2 * MaxRequests

// nextLine returns a line without its ending, valid until the next call.
func (in *input) nextLine() ([]byte, error) {
	line, err := in.data.ReadSlice('\n')
	if in.unended = err != nil && errors.Is(err, io.EOF); in.unended {
		if line = bytes.TrimSuffix(line, []byte("\x1a")); len(line) == 0 { // the end mark of DOS
			return nil, io.EOF
		}
		err = nil
	}
	in.line++
	for len(line) > 0 && (line[len(line)-1] == '\n' || line[len(line)-1] == '\r') {
		line = line[:len(line)-1]
	}
	if hasPrefix(line, "\ufeff") {
		line = line[len(byteOrderMark):]
	}
	switch {
	case err != nil && errors.Is(err, bufio.ErrBufferFull), len(line) > MaxLineBytes:
		err = errLongLine
	case err == nil && *in.hasZero && bytes.IndexByte(line, 0) >= 0:
		err = errors.New("a zero byte, which text does not have: the file is damaged or binary")
	case in.line > maxLines:
		err = errLines
	}
	return line, err
}

// nextFilled returns the next line that is not blank.
func (p *parser) nextFilled() ([]byte, error) {
	for {
		line, err := p.nextLine()
		if err != nil || len(line) > 0 && isPlain(line[0]) || len(bytes.TrimSpace(line)) > 0 {
			return line, err
		}
		// A little compressed data can hold billions of these, so take a run at once.
		ahead, _ := p.data.Peek(p.data.Buffered())
		run := 0
		for run < len(ahead) && (ahead[run] == '\n' || ahead[run] == '\r' || ahead[run] == ' ' || ahead[run] == '\t') {
			run++
		}
		run = bytes.LastIndexByte(ahead[:run], '\n') + 1
		lines := bytes.Count(ahead[:run], []byte("\n"))
		_, _ = p.data.Discard(run) // it is in the buffer
		p.line += lines
		p.skip(skipBlank, 1+lines)
	}
}

// isPlain reports whether b is ASCII and no space.
func isPlain(b byte) bool { return b > ' ' && b < 0x7f }

// eachLine calls parse on each line that is not blank, with its ends trimmed.
func (p *parser) eachLine(parse func(line []byte) error) error {
	for {
		line, err := p.nextFilled()
		if err == nil {
			if !isPlain(line[0]) || !isPlain(line[len(line)-1]) {
				line = bytes.TrimSpace(line)
			}
			p.text = line
			err = parse(line)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return atLine(p.line, err)
		}
	}
}

func atLine(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }

// sample returns the whole lines at the start of the text.
func (in *input) sample() []byte { return in.sampleOf(headBytes) }

func (in *input) sampleOf(size int) []byte {
	head, _ := in.data.Peek(size)
	if end := bytes.LastIndexByte(head, '\n'); len(head) == size && end > 0 {
		head = head[:end]
	}
	return bytes.TrimPrefix(head, byteOrderMark)
}

// linesOf returns the first lines of a sample that are not blank, trimmed.
func linesOf(sample []byte) (lines [][]byte) {
	const most = 2000
	for line := range bytes.Lines(sample) {
		if line = bytes.TrimSpace(bytes.TrimPrefix(line, byteOrderMark)); len(line) > 0 {
			if lines = append(lines, line); len(lines) == most {
				break
			}
		}
	}
	return lines
}
