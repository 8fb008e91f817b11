package build

import (
	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
)

// size is a number of bytes, or if it is large an index into the list of those. The
// other two flags are the [choose.Basis].
type size uint32

const (
	large size = 1 << (31 - iota)
	whole
	borrowed

	sizeBits = borrowed - 1
)

func (b *Builder) pack(e *choose.Event) size {
	s := [...]size{choose.Whole: whole, choose.Borrowed: borrowed}[e.Basis]
	switch {
	case !e.Sized:
		return s
	case e.Size <= int64(sizeBits):
		return s | size(e.Size)
	}
	b.large = append(b.large, e.Size)
	return s | large | size(len(b.large)-1)
}

func (t *Trace) unpack(s size) int64 {
	if s&large != 0 {
		return t.large[s&sizeBits]
	}
	return int64(s & sizeBits)
}

// Size returns that of a request, or 0 if the trace has none.
func (t *Trace) Size(request int) int64 {
	if t.sizes == nil {
		return 0
	}
	return t.unpack(t.sizes[request])
}

// SizeOf is Size for a change.
func (t *Trace) SizeOf(c *Change) int64 { return t.unpack(c.size) }

// Sized reports whether the events have sizes.
func (t *Trace) Sized() bool { return t.sizes != nil }

// lend gives each borrowed size that of its key's latest whole one, or else of the
// first one later. It returns how many requests have neither.
func (t *Trace) lend() (neither int) {
	lenders := make([]size, t.Keys.Len()) // by key; each has the flag whole
	t.eachSize(func(key uint32, s *size, _ bool) {
		if *s&whole != 0 && lenders[key] == 0 {
			lenders[key] = *s
		}
	})
	t.eachSize(func(key uint32, s *size, isRequest bool) {
		switch {
		case *s&whole != 0:
			lenders[key] = *s
		case *s&borrowed == 0:
		case lenders[key] != 0:
			*s = lenders[key]
		case isRequest:
			neither++
		}
	})
	return neither
}

func (t *Trace) eachSize(visit func(key uint32, s *size, isRequest bool)) {
	changes := t.Changes
	for i := 0; i <= len(t.IDs); i++ {
		for ; len(changes) > 0 && int(changes[0].Before) == i; changes = changes[1:] {
			if c := &changes[0]; c.Op != format.Delete {
				visit(c.Key, &c.size, false)
			}
		}
		if i < len(t.IDs) {
			visit(t.IDs[i], &t.sizes[i], true)
		}
	}
}
