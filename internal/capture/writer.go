package capture

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"time"
)

// Writer encodes a capture. After the first failed write it writes nothing more, and
// [Writer.Err] says why. It is not safe for concurrent use.
type Writer struct {
	out io.Writer
	err error
	sum checksum

	// block is the block of events being filled: room for its head, and then its payload.
	block  []byte
	recent recentKeys
	// now is the time that was last set, and written is that of the last event. Both are
	// in microseconds.
	now, written int64
}

// NewWriter writes the header of a capture and its first settings to out.
func NewWriter(out io.Writer, settings Settings) *Writer {
	w := &Writer{out: out, block: make([]byte, payloadOffset, payloadOffset+maxPayload+checksumBytes)}
	head := byteOrder.AppendUint32([]byte(Magic), version)
	w.write(byteOrder.AppendUint32(head, w.sum.add(head)))
	w.WriteSettings(settings)
	return w
}

// Err returns the error of the write that failed, or nil.
func (w *Writer) Err() error { return w.err }

// WriteSettings records the settings that hold from here on.
func (w *Writer) WriteSettings(settings Settings) {
	w.Flush()
	text, _ := json.Marshal(settings) // Only a Jitter that is not a number could fail.
	w.block = append(w.block, text...)
	w.finishBlock(settingsBlock)
}

// SetTime sets the time of the events that follow. Time never goes back, so an earlier
// one is ignored.
func (w *Writer) SetTime(t time.Duration) { w.now = max(w.now, t.Microseconds()) }

// WriteEvent adds e to the current block.
func (w *Writer) WriteEvent(e *Event) {
	var detail [MaxDetailBytes]byte
	w.SetTime(e.Time)
	w.Append(e.Tag(), e.Key, e.AppendDetail(detail[:0]))
}

// Append is WriteEvent for an event whose tag and detail were encoded earlier. It writes
// the block out if it is full.
func (w *Writer) Append(tag Tag, key uint64, detail []byte) {
	if len(w.block) > payloadOffset+maxPayload-maxEventBytes {
		w.Flush()
	}
	// Whether a key is recent cannot be predicted. Writing all of it, and cutting it
	// back to its first byte afterwards, lets the compiler do without a branch.
	unneeded := 0
	if w.recent[uint8(key)] == key {
		unneeded = 7
	}
	w.recent[uint8(key)] = key
	tag |= Tag(unneeded&1) * recentBit

	b := w.block
	if w.now == w.written {
		b = append(b, byte(tag))
	} else {
		b = append(b, byte(tag|timeBit))
		b = binary.AppendUvarint(b, uint64(w.now-w.written))
		w.written = w.now
	}
	b = byteOrder.AppendUint64(b, key)
	w.block = w.block[:len(b)-unneeded] // The check above left room, so b has not moved.
	if len(detail) > 0 {
		w.block = append(w.block, detail...)
	}
}

// Flush writes out the events that are buffered, if any.
func (w *Writer) Flush() {
	if len(w.block) > payloadOffset {
		w.finishBlock(eventsBlock)
	}
}

// Close writes the last block. It does not close the underlying writer.
func (w *Writer) Close(ending Ending) error {
	w.Flush()
	w.block = append(w.block, byte(ending))
	w.finishBlock(endBlock)
	return w.err
}

// finishBlock frames and writes the payload in w.block, and starts a new block.
func (w *Writer) finishBlock(blockType byte) {
	b := w.block
	body := b[payloadOffset:]
	b[0] = blockType
	byteOrder.PutUint32(b[1:], uint32(len(body)))
	byteOrder.PutUint32(b[blockHeadBytes:], w.sum.add(b[:blockHeadBytes]))
	w.write(byteOrder.AppendUint32(b, w.sum.add(body)))
	w.block = b[:payloadOffset]
}

func (w *Writer) write(data []byte) {
	if w.err != nil {
		return
	}
	n, err := w.out.Write(data)
	if err == nil && n < len(data) {
		err = io.ErrShortWrite
	}
	w.err = err
}
