package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// Open reads the file at path, which is also the default for opts.Name.
func Open(ctx context.Context, path string, opts Options) (*Trace, error) {
	opts.Name = cmp.Or(opts.Name, path)
	return readAll(ctx, opts, source{name: opts.Name, path: path})
}

// OpenAll reads several files as one trace, in the order given. The path "-" is
// standard input. Each file may be compressed and saved in its own way, and its path
// takes the place of opts.Name. The trace's Format and Compression are those of the
// first that has a request.
func OpenAll(ctx context.Context, paths []string, opts Options) (*Trace, error) {
	var sources []source
	var names []string
	for _, path := range paths {
		s := source{name: path, path: path}
		if path == "-" {
			s = source{name: "standard input", r: os.Stdin}
		} else if _, err := os.Stat(path); err != nil { // before the slow work
			return nil, err
		}
		sources, names = append(sources, s), append(names, s.name)
	}
	opts.Name = strings.Join(names, ", ")
	return readAll(ctx, opts, sources...)
}

// Read reads a trace from r. An error gives the name, the line or offset, and
// the cause. A trace with no requests is an error too.
func Read(ctx context.Context, r io.Reader, opts Options) (*Trace, error) {
	return readAll(ctx, opts, source{name: opts.Name, r: r})
}

// FromKeys returns a trace of the given keys, such as those of a workload.
func FromKeys(ctx context.Context, keys []uint64) (*Trace, error) {
	b := newBuilder(ctx, Options{})
	if len(keys) == 0 {
		return nil, fmt.Errorf("trace: %w", b.errNoRequests())
	}
	for _, key := range keys {
		if err := b.addInt(key, false); err != nil {
			return nil, err
		}
	}
	return b.finish(), nil
}

// source is a reader, or else a file to open.
type source struct {
	name, path string
	r          io.Reader
}

// parser is what a format's parse function works with. It lasts for all the files.
type parser struct {
	*input
	*builder
	selection
	opts          Options
	guessed       bool // the format of this file was judged from its content
	warnedOfLines bool
}

func readAll(ctx context.Context, opts Options, sources ...source) (*Trace, error) {
	fail := func(name string, err error) (*Trace, error) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "trace"), err)
	}
	if opts.Limit < 0 {
		return fail(opts.Name, fmt.Errorf("invalid limit %d: must not be negative", opts.Limit))
	}
	p := &parser{builder: newBuilder(ctx, opts), opts: opts}
	for _, s := range sources {
		closeFile := func() error { return nil }
		if s.r == nil {
			f, err := os.Open(s.path)
			if err != nil {
				return nil, err
			}
			s.r, closeFile = f, f.Close
		}
		err := p.read(s)
		if _ = closeFile(); errors.Is(err, errEnough) {
			break
		} else if err != nil {
			return fail(s.name, err)
		}
	}
	if err := p.checkSelection(); err != nil {
		return fail(opts.Name, err)
	}
	if p.dropMarks(); p.requests() == 0 {
		return fail(opts.Name, p.errNoRequests())
	}
	p.warnOfRows()
	p.warnOfSkips(cmp.Or(p.rows, p.requests()))
	return p.finish(), nil
}

func (p *parser) read(s source) (err error) {
	if p.input, err = openInput(p.ctx, s.r); err != nil {
		return err
	}
	defer p.close()
	p.opts.Name, p.size, p.noKey = s.name, 0, skipEmptyKey
	l, err := p.chooseLayout()
	if err != nil {
		return err
	}
	before := p.requests()
	err = l.parse(p)
	switch t := &p.trace; {
	case p.requests() == before:
	case t.Format == "":
		t.Format, t.Compression = l.format, p.compression
	case t.Format != l.format:
		p.warn("%q was read as %s, and the files before it as %s. If they are alike, give --format %[3]s.", s.name, l.format, t.Format)
	}
	return err
}
