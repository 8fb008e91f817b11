package capture

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
)

// Reader decodes a capture.
type Reader struct {
	// Settings are the latest that have been read. A call of Next may change them.
	Settings Settings
	// Ending says why the capture ended, once Next has returned io.EOF.
	Ending Ending

	in     io.Reader
	sum    checksum
	offset int64 // of the next byte of in
	buffer []byte

	events      payload // what is left of the current block
	blockOffset int64   // where that block begins
	ended       bool
	recent      recentKeys
	now         time.Duration
}

// errCutShort is the error of input that ends anywhere but after the last block.
var errCutShort = errors.New("the capture is cut short")

// NewReader reads the header of a capture and its first settings.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{in: in, buffer: make([]byte, maxPayload+checksumBytes)}
	err := r.readStart()
	if errors.Is(err, errCutShort) {
		return nil, fmt.Errorf("%w, after %d bytes and before its first event", err, r.offset)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reader) readStart() error {
	head, err := r.readChecked(fileHeadBytes)
	if r.offset > 0 && !hasMagic(r.buffer[:r.offset]) {
		return errors.New("this is not a capture: it does not begin like one")
	}
	if err != nil {
		return err
	}
	if v := byteOrder.Uint32(head[len(Magic):]); v != version {
		return fmt.Errorf("the capture has version %d, and this release reads version %d: use a newer one", v, version)
	}
	blockType, body, err := r.readBlock()
	if err != nil {
		return err
	}
	if blockType != settingsBlock {
		return r.damaged(errors.New("the settings are missing"))
	}
	return r.readSettings(body)
}

// Next decodes the next event into e. It returns io.EOF after the last whole block, also
// in a file that was cut short; see Ending. Any other error means that the file cannot
// be trusted.
func (r *Reader) Next(e *Event) error {
	for len(r.events.rest) == 0 {
		if r.ended {
			return io.EOF
		}
		err := r.nextBlock()
		if errors.Is(err, errCutShort) {
			r.ended = true
			r.Ending = CutShort
		} else if err != nil {
			return err
		}
	}
	r.decode(e)
	if r.events.err != nil {
		return r.damaged(r.events.err)
	}
	return nil
}

func (r *Reader) decode(e *Event) {
	p := &r.events
	tag := Tag(p.uint8())
	if tag&timeBit != 0 {
		limit := (Forever - r.now) / time.Microsecond
		r.now += time.Duration(p.uvarint(uint64(limit))) * time.Microsecond
	}
	*e = Event{Kind: Kind(tag & kindMask), Time: r.now, Hit: tag&HitBit != 0, WithLoader: tag&LoaderBit != 0}
	if tag&recentBit != 0 {
		e.Key = r.recent[p.uint8()]
	} else {
		e.Key = p.uint64()
		r.recent[uint8(e.Key)] = e.Key
	}
	if e.Kind < Read || e.Kind > Failed {
		p.fail()
	} else if e.Kind != Read {
		e.readDetail(p)
	}
}

func (r *Reader) nextBlock() error {
	blockType, body, err := r.readBlock()
	if err != nil {
		return err
	}
	switch blockType {
	case eventsBlock:
		r.events = payload{rest: body}
		return nil
	case settingsBlock:
		return r.readSettings(body)
	case endBlock:
		return r.readEnd(body)
	}
	return r.damaged(fmt.Errorf("a block has the unknown type %q", blockType))
}

func (r *Reader) readSettings(body []byte) error {
	var settings Settings
	if err := json.Unmarshal(body, &settings); err != nil {
		return r.damaged(fmt.Errorf("the settings are malformed: %w", err))
	}
	if err := settings.check(); err != nil {
		return r.damaged(err)
	}
	r.Settings = settings
	return nil
}

func (r *Reader) readEnd(body []byte) error {
	if len(body) != 1 || Ending(body[0]) >= CutShort {
		return r.damaged(errors.New("the last block is malformed"))
	}
	r.ended = true
	r.Ending = Ending(body[0])
	if r.Ending != Finished {
		// Capture returned an error, which an HTTP handler may well have appended.
		return nil
	}
	n, err := io.ReadFull(r.in, r.buffer[:1])
	if n > 0 {
		return fmt.Errorf("offset %d: there is data after the end of the capture; two captures cannot be joined", r.offset)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil
	}
	return err
}

// readBlock returns a block whose checksums are right. The body is valid until the
// next read.
func (r *Reader) readBlock() (blockType byte, body []byte, err error) {
	r.blockOffset = r.offset
	head, err := r.readChecked(blockHeadBytes)
	if err != nil {
		return 0, nil, err
	}
	blockType = head[0]
	length := byteOrder.Uint32(head[1:])
	if length > maxPayload {
		return 0, nil, r.damaged(fmt.Errorf("a block has %d bytes, and the limit is %d", length, maxPayload))
	}
	body, err = r.readChecked(int(length))
	return blockType, body, err
}

// readChecked reads n bytes and the checksum that follows them.
func (r *Reader) readChecked(n int) ([]byte, error) {
	data := r.buffer[:n+checksumBytes]
	got, err := io.ReadFull(r.in, data)
	r.offset += int64(got)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errCutShort
	}
	if err != nil {
		return nil, err
	}
	if r.sum.add(data[:n]) != byteOrder.Uint32(data[n:]) {
		return nil, r.damaged(errors.New("a checksum is wrong"))
	}
	return data[:n], nil
}

func (r *Reader) damaged(cause error) error {
	return fmt.Errorf("offset %d: the capture is damaged: %w", r.blockOffset, cause)
}
