package trace

import (
	"context"

	"github.com/lru/lru/bench/trace/internal/build"
	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
	"github.com/lru/lru/bench/trace/internal/stream"
	"github.com/lru/lru/bench/trace/internal/watch"
)

// pipeline joins the stages, which are packages under internal. Each knows only the
// one before it, and package watch looks on.
//
//	stream   decompress, decode, unwrap, limits   gives lines or binary records
//	format   one file for each, in one table      gives rows with named fields
//	choose   key, filter, operation, size, time   gives events
//	build    number the keys                      gives the trace
type pipeline struct {
	opts      Options
	selection *choose.Selection
	builder   *build.Builder
	watcher   watch.Watcher
	trace     Trace
}

func newPipeline(ctx context.Context, opts Options) *pipeline {
	p := &pipeline{opts: opts}
	p.builder = build.New(ctx, opts.Limit, opts.Memory, p.watcher.Skip)
	p.selection = choose.New(opts.forSelection(), p.builder, &p.watcher)
	return p
}

func (p *pipeline) read(ctx context.Context, s source) error {
	in, err := stream.Open(ctx, s.r)
	if err != nil {
		return err
	}
	defer in.Close()
	file := &format.File{Stream: in, Asked: p.opts.forFormat(s.name), Rows: p.selection, Notes: &p.watcher}
	p.selection.Begin(file)
	before := p.builder.Requests()
	name, err := file.Read()
	if err == nil {
		err = p.builder.EndFile()
	}
	switch t := &p.trace; {
	case p.builder.Requests() == before:
	case t.Format == "":
		t.Format, t.Compression, t.Wrapper = Format(name), in.Compression, in.Wrapper
	case t.Format != Format(name):
		p.watcher.OtherFormat(s.name, name, string(t.Format))
	}
	return err
}

func (p *pipeline) finish() (*Trace, error) {
	if err := p.selection.Check(); err != nil {
		return nil, err
	}
	t, seen := p.trace, p.selection.Tally // a copy, so that the stages can be collected
	if t.events = p.builder.Finish(p.opts.Times); t.Requests() == 0 {
		return nil, p.watcher.ErrNoRequests(seen)
	}
	p.watcher.Finish(p.opts.forSelection(), seen, &t.events)
	t.KeyColumn, t.Writes, t.Deletes, t.HasTimes = seen.KeyColumn, seen.Writes, seen.Deletes, seen.HasTimes || t.Wrapper != "" || p.opts.Rate > 0
	t.Strays, t.Warnings = t.events.Keys.Strays(), p.watcher.Warnings
	for _, s := range p.watcher.Skipped {
		t.Skipped = append(t.Skipped, Skip(s))
	}
	return &t, nil
}
