package snapshot

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// A snapshot is a stream of bytes cut into frames. Numbers are big-endian uint32s.
//
//	magic, version, sum
//	length, sum, payload, sum    for each frame
//	0, sum                       at the end
//
// Each sum is the CRC-32C of all that came before it, apart from other sums. So no
// length is trusted before it is checked, and no frame can be moved or lost unnoticed.
const (
	magic      = "LRUSNAP\n"
	version    = 1
	maxPayload = 64 << 10
	numberSize = 4
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errCutShort = fmt.Errorf("cut short: %w", io.ErrUnexpectedEOF)
)

// frameWriter cuts the bytes that are written to it into frames.
type frameWriter struct {
	dst      io.Writer
	sum      uint32 // the running checksum
	payload  []byte // the payload of the frame that is being filled
	output   []byte // checksummed bytes that are not yet written to dst
	accepted int64  // how many bytes Write has been given
}

func newFrameWriter(dst io.Writer) *frameWriter {
	w := &frameWriter{dst: dst}
	w.appendWithSum(binary.BigEndian.AppendUint32([]byte(magic), version))
	return w
}

// Write implements [io.Writer].
func (w *frameWriter) Write(data []byte) (written int, err error) {
	w.accepted += int64(len(data))
	for written < len(data) {
		n := min(len(data)-written, maxPayload-len(w.payload))
		w.payload = append(w.payload, data[written:written+n]...)
		written += n
		if len(w.payload) == maxPayload {
			if err := w.writeFrame(); err != nil {
				return written, err
			}
		}
	}
	return written, nil
}

// Close writes the last frame, and then the empty frame that marks the end.
func (w *frameWriter) Close() error {
	if len(w.payload) > 0 {
		if err := w.writeFrame(); err != nil {
			return err
		}
	}
	return w.writeFrame()
}

func (w *frameWriter) writeFrame() error {
	w.appendWithSum(binary.BigEndian.AppendUint32(nil, uint32(len(w.payload))))
	if len(w.payload) > 0 {
		w.appendWithSum(w.payload)
	}
	n, err := w.dst.Write(w.output)
	if err == nil && n < len(w.output) {
		err = io.ErrShortWrite
	}
	w.payload = w.payload[:0]
	w.output = w.output[:0]
	return err
}

func (w *frameWriter) appendWithSum(data []byte) {
	w.sum = crc32.Update(w.sum, castagnoli, data)
	w.output = append(w.output, data...)
	w.output = binary.BigEndian.AppendUint32(w.output, w.sum)
}

// frameReader joins the payloads of frames. It returns only bytes whose sum it has checked.
type frameReader struct {
	src     io.Reader
	sum     uint32 // the running checksum
	offset  int64  // how many bytes have been read from src
	buffer  []byte // room for the largest payload and its sum
	payload []byte // the unread part of the current frame, in buffer
	err     error  // why no frame follows; io.EOF after a whole snapshot
}

// newFrameReader reads and checks the magic bytes and the version.
func newFrameReader(src io.Reader) (*frameReader, error) {
	r := &frameReader{src: src, buffer: make([]byte, maxPayload+numberSize)}
	header, err := r.readWithSum(len(magic) + numberSize)

	// Wrong magic bytes explain more than err does, even in a file that is too short.
	magicRead := min(r.offset, int64(len(magic)))
	if string(r.buffer[:magicRead]) != magic[:magicRead] {
		return nil, errors.New("not a snapshot, or altered in its first bytes")
	}
	if err != nil {
		return nil, err
	}

	savedVersion := binary.BigEndian.Uint32(header[len(magic):])
	if savedVersion > version {
		return nil, fmt.Errorf("of a later version: it is version %d, and this program reads up to %d", savedVersion, version)
	}
	if savedVersion == 0 {
		return nil, errors.New("altered: there is no version 0")
	}
	return r, nil
}

// Read implements [io.Reader].
func (r *frameReader) Read(p []byte) (int, error) {
	if len(r.payload) == 0 && r.err == nil {
		r.payload, r.err = r.readFrame()
	}
	n := copy(p, r.payload)
	r.payload = r.payload[n:]
	return n, r.err
}

// readFrame returns the next payload, or io.EOF at the end of the snapshot.
func (r *frameReader) readFrame() ([]byte, error) {
	header, err := r.readWithSum(numberSize)
	if err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint32(header)
	if length > maxPayload {
		return nil, fmt.Errorf("altered: a frame claims %d bytes, and the limit is %d", length, maxPayload)
	}
	if length > 0 {
		return r.readWithSum(int(length))
	}
	// An empty frame marks the end, so this read should fail with io.EOF.
	if _, err := io.ReadFull(r.src, r.buffer[:1]); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("altered: there is more after its end, at byte %d", r.offset)
}

// readWithSum reads n bytes, and checks the sum that follows them.
func (r *frameReader) readWithSum(n int) ([]byte, error) {
	read, err := io.ReadFull(r.src, r.buffer[:n+numberSize])
	r.offset += int64(read)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errCutShort
	}
	if err != nil {
		return nil, err
	}
	r.sum = crc32.Update(r.sum, castagnoli, r.buffer[:n])
	if r.sum != binary.BigEndian.Uint32(r.buffer[n:]) {
		return nil, fmt.Errorf("altered: the checksum at byte %d does not match", r.offset-numberSize)
	}
	return r.buffer[:n], nil
}

// reachedEnd reports whether the whole snapshot has been read and checked.
func (r *frameReader) reachedEnd() bool { return errors.Is(r.err, io.EOF) }

// causeOf returns the error to report when decoding fails with err: that of the
// frames if they are damaged or unreadable, and otherwise err.
func (r *frameReader) causeOf(err error) error {
	if r.err != nil && !r.reachedEnd() {
		return r.err
	}
	return fmt.Errorf("cannot be decoded, although its checksums match: %w", err)
}
