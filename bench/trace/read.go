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
	"github.com/lru/lru/bench/trace/internal/model"
)

// Open reads the file at path, which is also the default for opts.Name.
func Open(ctx context.Context, path string, opts Options) (*Trace, error) {
	opts.Name = cmp.Or(opts.Name, path)
	return readAll(ctx, opts, source{name: opts.Name, path: path})
}

// OpenAll reads several files as one trace, in the order given. The path "-" is
// standard input. Each file may be compressed and saved in its own way, and its path
// takes the place of opts.Name. The trace's Format and Compression are those of the
// first file that has a request.
func OpenAll(ctx context.Context, paths []string, opts Options) (*Trace, error) {
	var sources []source
	var names []string
	for _, path := range paths {
		s := source{name: path, path: path}
		if path == "-" {
			s = source{name: "standard input", reader: os.Stdin}
		} else if _, err := os.Stat(path); err != nil {
			return nil, err // found now, and not after the earlier files have been read
		}
		sources = append(sources, s)
		names = append(names, s.name)
	}
	opts.Name = strings.Join(names, ", ")
	return readAll(ctx, opts, sources...)
}

// Read reads a trace from r. An error gives the name, the line or offset, and
// the cause. A trace with no requests is an error too.
func Read(ctx context.Context, r io.Reader, opts Options) (*Trace, error) {
	return readAll(ctx, opts, source{name: opts.Name, reader: r})
}

// FromKeys returns a trace of the given keys, such as those of a workload.
func FromKeys(ctx context.Context, keys []uint64) (*Trace, error) {
	return fromKeys(ctx, keys, Options{})
}

// FromKeysAt is like [FromKeys], but gives the requests times: rate of them a second.
func FromKeysAt(ctx context.Context, keys []uint64, rate float64) (*Trace, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	return fromKeys(ctx, keys, Options{Times: true, Rate: rate})
}

func fromKeys(ctx context.Context, keys []uint64, opts Options) (*Trace, error) {
	p := newPipeline(ctx, opts)
	p.selector.BeginFile("", "")
	row := model.Row{Key: model.Key{Kind: model.UnsignedKey}}
	for _, key := range keys {
		row.Key.Number = key
		if err := p.selector.AddKey(&row); err != nil {
			return nil, err
		}
	}
	t, err := p.finish()
	if err != nil {
		return nil, fmt.Errorf("trace: %w", err)
	}
	return t, nil
}

// source is one input of a trace: a reader, or if that is nil, a file to open.
type source struct {
	name   string
	reader io.Reader
	path   string
}

func (s source) open() (io.ReadCloser, error) {
	if s.reader != nil {
		return io.NopCloser(s.reader), nil
	}
	return os.Open(s.path)
}

func readAll(ctx context.Context, opts Options, sources ...source) (*Trace, error) {
	if err := opts.check(); err != nil {
		return nil, readError(ctx, opts.Name, err)
	}
	p := newPipeline(ctx, opts)
	for _, s := range sources {
		r, err := s.open()
		if err != nil {
			return nil, err
		}
		err = p.readFile(ctx, s.name, r)
		_ = r.Close() // it was only read
		if errors.Is(err, build.ErrLimitReached) {
			break
		}
		if err != nil {
			return nil, readError(ctx, s.name, err)
		}
	}
	t, err := p.finish()
	if err != nil {
		return nil, readError(ctx, opts.Name, err)
	}
	return t, nil
}

// readError puts the input's name before err. If ctx has ended, that is the real cause.
func readError(ctx context.Context, name string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("%s: %w", cmp.Or(name, "trace"), err)
}
