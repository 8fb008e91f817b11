package trace

import (
	"context"
	"io"

	"github.com/lru/lru/bench/trace/internal/build"
	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/stream"
	"github.com/lru/lru/bench/trace/internal/watch"
)

// pipeline joins the stages of the reader, which are packages under internal:
//
//	stream   decompresses, decodes and unwraps      gives lines or binary records
//	format   has a file for each format             gives rows with named fields
//	choose   finds the key, operation, size, time   gives events
//	build    numbers the keys                       gives the trace
//
// Package model declares the rows and events that pass between them. A format reads from
// its stream, and otherwise no stage imports another. Package watch sees what they skip
// and keep, and gives the warnings.
//
// Two kinds of input need more. For the log of a cache server, build also simulates that server,
// to resolve its conditional commands (build/server.go). For a capture, package captured makes
// the events, and choose only counts them.
type pipeline struct {
	opts     Options
	selector *choose.Selector
	builder  *build.Builder
	watcher  watch.Watcher
	// trace has what is known before finish.
	trace Trace
}

func newPipeline(ctx context.Context, opts Options) *pipeline {
	p := &pipeline{opts: opts}
	p.builder = build.New(ctx, opts.Limit, opts.Memory, &p.watcher)
	p.selector = choose.New(opts.forSelector(), p.builder, &p.watcher)
	return p
}

// readFile sends one file through the stages.
func (p *pipeline) readFile(ctx context.Context, name string, r io.Reader) error {
	in, err := stream.Open(ctx, r, p.opts.Memory, &p.watcher)
	if err != nil {
		return err
	}
	defer in.Close()
	opts := p.opts.forFormat(name)
	opts.NearLimit = p.builder.NearLimit
	file, err := format.Open(in, opts, &p.watcher)
	if err != nil {
		return err
	}

	if err := p.checkCapture(file); err != nil {
		return err
	}

	requestsBefore := p.builder.Requests()
	p.selector.BeginFile(name, file.TimeColumn())
	err = file.Read(p.selector)
	if err == nil {
		err = p.builder.EndFile()
	}
	p.trace.Capture = newCapturedCache(file.Capture)
	// The error may only say that the limit is reached, so the format still counts.
	if p.builder.Requests() > requestsBefore {
		p.noteFormat(name, Format(file.Format()), in)
	}
	return err
}

// noteFormat records how the first file with requests was read, and warns if another differs.
func (p *pipeline) noteFormat(name string, f Format, in *stream.Stream) {
	t := &p.trace
	switch {
	case t.Format == "":
		t.Format = f
		t.Compression = in.Compression
		t.Wrapper = in.Wrapper
		t.HasTimes = in.WrapperHasTimes()
	case t.Format != f:
		p.watcher.MixedFormats(name, string(f), string(t.Format))
	}
}

// finish returns the trace.
func (p *pipeline) finish() (*Trace, error) {
	tally, err := p.selector.Finish()
	if err != nil {
		return nil, err
	}
	t := p.trace // a copy, so that the stages can be garbage collected
	t.events = p.builder.Finish(p.opts.Times || tally.KeepTimes, tally.ShowsWrites)
	if t.Requests() == 0 {
		return nil, p.watcher.NoRequestsError(tally)
	}
	p.addWarnings(tally, &t.events)

	t.KeyColumn = tally.KeyColumn
	t.Writes = tally.Writes
	t.Deletes = tally.Deletes
	t.HasTimes = t.HasTimes || tally.HasTimes || p.opts.Rate > 0
	t.span = tally.Span
	t.Strays = t.events.Keys.Strays()
	t.Warnings = p.watcher.Warnings
	for _, skip := range p.watcher.Skipped {
		t.Skipped = append(t.Skipped, Skip(skip))
	}
	return &t, nil
}

func (p *pipeline) addWarnings(tally model.Tally, events *build.Trace) {
	if p.trace.Capture != nil {
		return // They are about misreading a log, and a capture leaves nothing to guess.
	}
	p.watcher.Finish(watch.Result{
		Tally:        tally,
		Server:       events.ServerHits,
		Requests:     len(events.IDs),
		Distinct:     events.Distinct,
		FirstKey:     events.Keys.Text(0),
		TextKeys:     events.Keys.Texts,
		Times:        events.Times,
		UnknownSizes: events.UnknownSizes,
		SizeColumn:   p.opts.SizeColumn,
		AskedWrites:  p.opts.Writes.list() != nil,
		AskedDeletes: p.opts.Deletes.list() != nil,
	})
}
