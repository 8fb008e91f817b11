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

// maxZstdWindow is the largest window that the zstd library accepts by default.
const maxZstdWindow = 512 << 20

// compressionOf recognises compressed data by its first bytes, or returns "".
func compressionOf(head []byte) string {
	isSkippableFrame := len(head) > 4 && head[0]>>4 == 5 && scan.HasPrefix(head[1:], "\x2a\x4d\x18")
	switch {
	case scan.HasPrefix(head, "\x1f\x8b\x08"):
		return "gzip"
	case scan.HasPrefix(head, "\xfd7zXZ\x00"):
		return "xz"
	case scan.HasPrefix(head, "\x28\xb5\x2f\xfd"), isSkippableFrame:
		return "zstd"
	case isBzip2(head):
		return "bzip2"
	}
	return ""
}

// isBzip2 also wants the mark of a block or of the end, since a key may begin with "BZh".
func isBzip2(head []byte) bool {
	const blockMark, endMark = "1AY&SY", "\x17rE8P\x90"
	return len(head) > 4 && scan.HasPrefix(head, "BZh") && (scan.HasPrefix(head[4:], blockMark) || scan.HasPrefix(head[4:], endMark))
}

// decompress makes the stream its decompressed content, if it is compressed.
func (in *Stream) decompress(ctx context.Context, memory int64) error {
	in.Compression = compressionOf(in.Head())

	// A decoder allocates whatever window the data asks for. It may have half of the
	// memory, and the rest is for the trace.
	maxWindow := int64(0)
	if memory > 0 {
		maxWindow = max(memory/2, 1<<20)
	}

	var r io.Reader
	var err error
	switch in.Compression {
	case "":
		return nil
	case "gzip":
		r, err = newGzipReader(in.data)
	case "xz":
		if err := checkXZBlock(in.Head(), maxWindow); err != nil {
			return err
		}
		r, err = newXZReader(in.data)
	case "zstd":
		r, err = in.newZstdReader(maxWindow)
	case "bzip2":
		r = bzip2.NewReader(in.data)
	}
	if err != nil {
		return fmt.Errorf("offset 0: %w", in.explain(err, maxWindow))
	}
	in.setSource(readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if err != nil && err != io.EOF { // an error that wraps io.EOF means damage
			return n, in.explain(err, maxWindow)
		}
		if ctx.Err() != nil {
			return n, ctx.Err()
		}
		return n, err
	}))
	return in.HeadError()
}

// explain turns a decoder's error into one that tells the user what to do.
func (in *Stream) explain(err error, maxWindow int64) error {
	windowTooLarge := errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded)
	switch {
	case windowTooLarge && maxWindow > 0 && maxWindow < maxZstdWindow:
		return errors.New("the zstd data was made with a long window (--long), which needs more memory than this process may have: " +
			"pipe it in from zstd -dc --long=31")
	case windowTooLarge:
		return errors.New("the zstd data was made with a long window (--long), which is not supported above 512 MiB: " +
			"pipe it in from zstd -dc --long=31")
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return errors.New("the zstd data was made with a dictionary: pipe it in from zstd -dc -D")
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is cut short", in.Compression)
	}
	return fmt.Errorf("the %s data is damaged or cut short: %w", in.Compression, err)
}

func (in *Stream) newZstdReader(maxWindow int64) (io.Reader, error) {
	options := []zstd.DOption{zstd.WithDecoderConcurrency(1)}
	if maxWindow > 0 && maxWindow < maxZstdWindow {
		options = append(options, zstd.WithDecoderMaxWindow(uint64(maxWindow)))
	}
	decoder, err := zstd.NewReader(in.data, options...)
	if err != nil {
		return nil, err
	}
	in.closeDecoder = decoder.Close
	return decoder, nil
}

// gzipReader reads the members of a gzip file. Unlike gzip.Reader, it allows the zero
// bytes that tapes and dd add after a member.
type gzipReader struct {
	source *bufio.Reader
	member *gzip.Reader
}

func newGzipReader(source *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(source)
	return &gzipReader{source: source, member: member}, err
}

func (g *gzipReader) Read(p []byte) (int, error) {
	for {
		g.member.Multistream(false)
		n, err := g.member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		if n > 0 {
			return n, nil // the next call meets the end of the member again
		}
		if err := g.nextMember(); err != nil {
			return 0, err
		}
	}
}

// nextMember returns io.EOF if only zeros are left.
func (g *gzipReader) nextMember() error {
	for {
		next, err := g.source.Peek(1)
		if err != nil {
			return err
		}
		if next[0] != 0 {
			break
		}
		_, _ = g.source.Discard(1) // cannot fail after Peek
	}
	err := g.member.Reset(g.source)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// checkXZBlock refuses an xz file whose first block needs a filter that the library lacks,
// or a dictionary above maxWindow. It leaves a damaged header for the library to report.
func checkXZBlock(head []byte, maxWindow int64) error {
	const streamHeaderBytes = 12
	if len(head) < streamHeaderBytes+2 {
		return nil
	}
	block := head[streamHeaderBytes:]
	size := 4 * int(block[0])
	if size == 0 || len(block) < size+4 || crc32.ChecksumIEEE(block[:size]) != binary.LittleEndian.Uint32(block[size:]) {
		return nil
	}
	if extraFilters := block[1] & 3; extraFilters > 0 {
		return errors.New("the xz data was made with a filter such as --x86 or --delta, which is not supported: pipe it in from xz -dc")
	}
	if maxWindow > 0 && xzDictionaryBytes(block[:size]) > maxWindow {
		return errors.New("the xz data was made with a dictionary that needs more memory than this process may have: pipe it in from xz -dc")
	}
	return nil
}

// xzDictionaryBytes returns the dictionary size in a block header whose one filter is
// LZMA2, or 0 for any other header.
func xzDictionaryBytes(header []byte) int64 {
	const lzma2Filter = "\x21\x01" // its ID, and the length of its properties
	flags, rest := header[1], header[2:]
	for _, hasSize := range []bool{flags&0x40 != 0, flags&0x80 != 0} { // compressed and uncompressed
		if hasSize {
			_, n := binary.Uvarint(rest)
			rest = rest[max(n, 0):]
		}
	}
	if !scan.HasPrefix(rest, lzma2Filter) || len(rest) == len(lzma2Filter) {
		return 0
	}
	code := rest[len(lzma2Filter)] & 0x3f
	return int64(2|code&1) << (code/2 + 11)
}

// newXZReader also checks that the data ends with xz's footer. The library takes a file
// that is cut between two blocks for a whole one.
func newXZReader(r io.Reader) (io.Reader, error) {
	const footerMagic = "YZ"
	var lastBytes [2]byte // of the input, apart from padding
	source := func(p []byte) (int, error) {
		n, err := r.Read(p)
		read := bytes.TrimRight(p[:n], "\x00")
		for _, b := range read[max(len(read)-2, 0):] {
			lastBytes = [2]byte{lastBytes[1], b}
		}
		return n, err
	}
	decoder, err := xz.NewReader(bufio.NewReader(readerFunc(source)))
	if err != nil {
		return nil, err
	}
	return readerFunc(func(p []byte) (int, error) {
		n, err := decoder.Read(p)
		if errors.Is(err, io.EOF) && string(lastBytes[:]) != footerMagic {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), nil
}
