package format

import (
	"bytes"

	"github.com/lru/lru/bench/trace/internal/captured"
	"github.com/lru/lru/internal/capture"
)

// captureFormat is what recorder.Capture writes. Package capture decodes it, and package
// captured makes events of it.
var captureFormat = Format{Name: "capture", magic: capture.Magic, binary: true, keysOnly: true, read: readCapture}

// IsCapture reports whether the file is a capture.
func (f *File) IsCapture() bool { return f.format.Name == captureFormat.Name }

// isConvertedCapture reports whether decoded text began as a capture. A change of encoding
// or of line endings spoils the ends of the magic number, but not its letters.
func isConvertedCapture(head []byte) bool {
	firstLine, rest, _ := bytes.Cut(head, []byte("\n"))
	return bytes.Contains(firstLine, []byte("LRUCAP")) && bytes.IndexByte(rest, 0) >= 0
}

func readCapture(f *File) error {
	r, err := capture.NewReader(f.in.Reader())
	if err != nil {
		return err
	}
	f.Capture, err = captured.Read(r, f.opts.Limit, f.sink.AddEvent)
	if f.Capture == nil {
		return err
	}
	switch f.Capture.Ending {
	case capture.CutShort:
		f.warnf("The capture is cut short, and was read up to its last whole block. The figures are right for that part.")
	case capture.FellBehind:
		f.warnf("The capture ended early, because its writer fell behind the cache. The figures are right for the part that was written. For a longer one, capture to a local file.")
	case capture.Aborted:
		f.warnf("The capture ended early, because its size function panicked or returned a negative number. The figures are right for the part that was written.")
	}
	if f.Capture.Resized {
		f.warnf("The cache was resized during the capture. The replay gives it its last size throughout, and so may not agree with it.")
	}
	return err
}
