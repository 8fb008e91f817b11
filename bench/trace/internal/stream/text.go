package stream

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/lru/lru/internal/charset"
)

var byteOrderMark = []byte("\ufeff")

// DecodeText turns UTF-16 and UTF-32 into UTF-8, and lone CRs into line ends.
// A one-byte code page is left alone: its keys are already distinct as bytes.
func (in *Stream) DecodeText() error {
	if wide, unit := charset.Wide(in.Head()); wide != nil {
		raw, length := in.data, 0
		in.wrap(wide.NewDecoder().Reader(readerFunc(func(p []byte) (int, error) {
			n, err := raw.Read(p)
			if length += n; errors.Is(err, io.EOF) && length%unit != 0 {
				err = fmt.Errorf("the UTF-%d text is cut short", 8*unit)
			}
			return n, err
		})))
	}
	if head := in.Head(); bytes.Count(head, []byte("\n")) <= 1 && bytes.Count(head, []byte("\r")) > bytes.Count(head, []byte("\r\n")) {
		raw := in.data
		in.wrap(readerFunc(func(p []byte) (int, error) {
			n, err := raw.Read(p)
			copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
			return n, err
		}))
	}
	return impostor(in.Head())
}
