package snapshot

import (
	"bytes"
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
// number is believed before it is checked, and no frame can be moved or lost.
const (
	magic     = "LRUSNAP\n"
	version   = 1
	frameSize = 64 << 10 // the longest payload
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errCutShort = fmt.Errorf("cut short: %w", io.ErrUnexpectedEOF)
)

type writer struct {
	w       io.Writer
	sum     uint32
	payload []byte
	out     []byte // sealed, and not yet written
	total   int64  // bytes given to Write
}

func newWriter(w io.Writer) *writer {
	f := &writer{w: w}
	f.seal(binary.BigEndian.AppendUint32([]byte(magic), version))
	return f
}

func (f *writer) seal(data []byte) {
	f.sum = crc32.Update(f.sum, castagnoli, data)
	f.out = binary.BigEndian.AppendUint32(append(f.out, data...), f.sum)
}

func (f *writer) Write(p []byte) (n int, err error) {
	f.total += int64(len(p))
	for n < len(p) && err == nil {
		part := p[n:min(len(p), n+frameSize-len(f.payload))]
		if f.payload, n = append(f.payload, part...), n+len(part); len(f.payload) == frameSize {
			err = f.flush()
		}
	}
	return n, err
}

// flush writes the payload as a frame. An empty one is the end.
func (f *writer) flush() error {
	if f.seal(binary.BigEndian.AppendUint32(nil, uint32(len(f.payload)))); len(f.payload) > 0 {
		f.seal(f.payload)
	}
	_, err := bytes.NewReader(f.out).WriteTo(f.w)
	f.payload, f.out = f.payload[:0], f.out[:0]
	return err
}

func (f *writer) Close() error {
	if len(f.payload) > 0 {
		if err := f.flush(); err != nil {
			return err
		}
	}
	return f.flush()
}

// reader gives out only bytes whose sum it has checked.
type reader struct {
	r       io.Reader
	sum     uint32
	offset  int64
	buffer  []byte
	payload []byte // what is left of this frame
	err     error  // io.EOF after a whole snapshot
}

func newReader(r io.Reader) (*reader, error) {
	f := &reader{r: r, buffer: make([]byte, frameSize+4)}
	head, err := f.sealed(len(magic) + 4)
	if n := min(f.offset, int64(len(magic))); string(f.buffer[:n]) != magic[:n] {
		return nil, errors.New("not a snapshot, or altered in its first bytes")
	}
	if err != nil {
		return nil, err
	}
	switch v := binary.BigEndian.Uint32(head[len(magic):]); {
	case v > version:
		return nil, fmt.Errorf("of a later version: it is version %d, and this program reads up to %d", v, version)
	case v == 0:
		return nil, errors.New("altered: there is no version 0")
	}
	return f, nil
}

// sealed reads n bytes and their sum.
func (f *reader) sealed(n int) ([]byte, error) {
	got, err := io.ReadFull(f.r, f.buffer[:n+4])
	if f.offset += int64(got); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errCutShort
	} else if err != nil {
		return nil, err
	}
	if f.sum = crc32.Update(f.sum, castagnoli, f.buffer[:n]); f.sum != binary.BigEndian.Uint32(f.buffer[n:]) {
		return nil, fmt.Errorf("altered: the checksum at byte %d does not match", f.offset-4)
	}
	return f.buffer[:n], nil
}

func (f *reader) next() ([]byte, error) {
	head, err := f.sealed(4)
	if err != nil {
		return nil, err
	}
	switch length := binary.BigEndian.Uint32(head); {
	case length > frameSize:
		return nil, fmt.Errorf("altered: a frame claims %d bytes, and the most is %d", length, frameSize)
	case length > 0:
		return f.sealed(int(length))
	}
	if _, err := io.ReadFull(f.r, f.buffer[:1]); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("altered: there is more after its end, at byte %d", f.offset)
}

func (f *reader) Read(p []byte) (int, error) {
	if len(f.payload) == 0 && f.err == nil {
		f.payload, f.err = f.next()
	}
	n := copy(p, f.payload)
	f.payload = f.payload[n:]
	return n, f.err
}

func (f *reader) ended() bool { return errors.Is(f.err, io.EOF) }

// explain returns the cause of an error in decoding.
func (f *reader) explain(err error) error {
	if f.err != nil && !f.ended() {
		return f.err
	}
	return fmt.Errorf("cannot be decoded, although its checksums match: %w", err)
}
