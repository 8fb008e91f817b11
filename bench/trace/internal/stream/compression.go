package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/lru/lru/bench/trace/internal/scan"
)

func (in *Stream) decompress(ctx context.Context) error {
	var r io.Reader
	var err error
	switch head := in.Head(); {
	case scan.HasPrefix(head, "\x1f\x8b\x08"):
		in.Compression = "gzip"
		r, err = newGzipReader(in.data)
	case scan.HasPrefix(head, "\xfd7zXZ\x00"):
		if hasXZFilter(head) {
			return errors.New("the xz data was made with a filter such as --x86 or --delta, which is not supported: pipe it in from xz -dc")
		}
		in.Compression = "xz"
		r, err = newXZReader(in.data)
	case scan.HasPrefix(head, "\x28\xb5\x2f\xfd"), len(head) > 4 && head[0]>>4 == 5 && scan.HasPrefix(head[1:], "\x2a\x4d\x18"):
		in.Compression = "zstd"
		var d *zstd.Decoder
		if d, err = zstd.NewReader(in.data, zstd.WithDecoderConcurrency(1)); err == nil {
			r, in.close = d, d.Close
		}
	case len(head) > 4 && scan.HasPrefix(head, "BZh") && (scan.HasPrefix(head[4:], "1AY&SY") || scan.HasPrefix(head[4:], "\x17rE8P\x90")):
		in.Compression, r = "bzip2", bzip2.NewReader(in.data)
	default:
		return nil
	}
	if err != nil {
		return fmt.Errorf("offset 0: %w", in.explain(err))
	}
	in.wrap(readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if err != nil && err != io.EOF { // a wrapped EOF is damage
			return n, in.explain(err)
		}
		if ctx.Err() != nil {
			return n, ctx.Err()
		}
		return n, err
	}))
	return in.HeadError()
}

func (in *Stream) explain(err error) error {
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return errors.New("the zstd data was made with a long window (--long), which is not supported above 512 MiB: pipe it in from zstd -dc --long=31")
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return errors.New("the zstd data was made with a dictionary: pipe it in from zstd -dc -D")
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is cut short", in.Compression)
	}
	return fmt.Errorf("the %s data is damaged or cut short: %w", in.Compression, err)
}

// newGzipReader allows zero bytes after a member, which tapes and dd add.
func newGzipReader(r *bufio.Reader) (io.Reader, error) {
	z, err := gzip.NewReader(r)
	return readerFunc(func(p []byte) (int, error) {
		for {
			z.Multistream(false)
			if n, err := z.Read(p); !errors.Is(err, io.EOF) {
				return n, err
			} else if n > 0 {
				return n, nil // and the next call meets the end again
			}
			for next, _ := r.Peek(1); scan.HasPrefix(next, "\x00"); next, _ = r.Peek(1) {
				_, _ = r.Discard(1)
			}
			if _, err := r.Peek(1); err != nil {
				return 0, err
			}
			if err := z.Reset(r); errors.Is(err, io.EOF) {
				return 0, io.ErrUnexpectedEOF
			} else if err != nil {
				return 0, err
			}
		}
	}), err
}

// hasXZFilter reports whether the first block has a sound header with several filters.
func hasXZFilter(head []byte) bool {
	const streamHeader = 12
	if len(head) < streamHeader+2 {
		return false
	}
	block, size := head[streamHeader:], 4*int(head[streamHeader])
	return size > 0 && len(block) >= size+4 && block[1]&3 != 0 && crc32.ChecksumIEEE(block[:size]) == binary.LittleEndian.Uint32(block[size:])
}

// newXZReader also checks that the data ends as an xz stream does. The library
// takes a cut at the edge of a block for the end.
func newXZReader(r io.Reader) (io.Reader, error) {
	var last [2]byte // of the input, apart from padding
	x, err := xz.NewReader(bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		read := bytes.TrimRight(p[:n], "\x00")
		for _, b := range read[max(len(read)-2, 0):] {
			last = [2]byte{last[1], b}
		}
		return n, err
	})))
	return readerFunc(func(p []byte) (int, error) {
		n, err := x.Read(p)
		if errors.Is(err, io.EOF) && string(last[:]) != "YZ" {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), err
}
