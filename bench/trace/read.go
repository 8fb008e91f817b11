package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/lru/lru/bench/trace/internal/build"
	"github.com/lru/lru/bench/trace/internal/format"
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
	return fromKeys(ctx, keys, Options{})
}

// FromKeysAt is [FromKeys] with times: so many requests a second.
func FromKeysAt(ctx context.Context, keys []uint64, rate float64) (*Trace, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	return fromKeys(ctx, keys, Options{Times: true, Rate: rate})
}

func fromKeys(ctx context.Context, keys []uint64, opts Options) (*Trace, error) {
	p := newPipeline(ctx, opts)
	p.selection.Begin(nil)
	key := format.Key{Kind: format.Unsigned}
	for _, key.Number = range keys {
		if err := p.selection.Key(&key); err != nil {
			return nil, err
		}
	}
	t, err := p.finish()
	if err != nil {
		return nil, fmt.Errorf("trace: %w", err)
	}
	return t, nil
}

// source is a reader, or else a file to open.
type source struct {
	name, path string
	r          io.Reader
}

func readAll(ctx context.Context, opts Options, sources ...source) (*Trace, error) {
	fail := func(name string, err error) (*Trace, error) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "trace"), err)
	}
	if err := opts.check(); err != nil {
		return fail(opts.Name, err)
	}
	p := newPipeline(ctx, opts)
	for _, s := range sources {
		closeFile := func() error { return nil }
		if s.r == nil {
			f, err := os.Open(s.path)
			if err != nil {
				return nil, err
			}
			s.r, closeFile = f, f.Close
		}
		err := p.read(ctx, s)
		if _ = closeFile(); errors.Is(err, build.ErrEnough) {
			break
		} else if err != nil {
			return fail(s.name, err)
		}
	}
	t, err := p.finish()
	if err != nil {
		return fail(opts.Name, err)
	}
	return t, nil
}
