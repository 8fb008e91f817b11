package build

import "github.com/lru/lru/bench/trace/internal/model"

// packedSize is a size in four bytes: three flags, and below them a number of bytes.
type packedSize uint32

const (
	largeFlag    packedSize = 1 << 31 // the number is an index into largeSizes instead
	valueFlag    packedSize = 1 << 30 // the basis is model.ValueSize
	borrowedFlag packedSize = 1 << 29 // the basis is model.BorrowedSize

	sizeMask = borrowedFlag - 1
)

var basisFlags = [...]packedSize{model.ValueSize: valueFlag, model.BorrowedSize: borrowedFlag}

func (b *Builder) packSize(e *model.Event) packedSize {
	flags := basisFlags[e.Basis]
	switch {
	case !e.Sized:
		return flags
	case e.Size <= int64(sizeMask):
		return flags | packedSize(e.Size)
	}
	b.largeSizes = append(b.largeSizes, e.Size)
	return flags | largeFlag | packedSize(len(b.largeSizes)-1)
}

func (t *Trace) unpackSize(size packedSize) int64 {
	if size&largeFlag != 0 {
		return t.largeSizes[size&sizeMask]
	}
	return int64(size & sizeMask)
}

// Sized reports whether the events have sizes.
func (t *Trace) Sized() bool { return t.sizes != nil }

// Size returns the size of a request, or 0 if the trace has no sizes.
func (t *Trace) Size(request int) int64 {
	if t.sizes == nil {
		return 0
	}
	return t.unpackSize(t.sizes[request])
}

// ChangeSize returns the size of a change, or 0 if the trace has no sizes.
func (t *Trace) ChangeSize(c *Change) int64 { return t.unpackSize(c.size) }

// fillBorrowedSizes replaces each borrowed size with the latest size of its key's value,
// or else with the first one later. It counts in UnknownSizes the requests that have
// neither, and would store a value.
func (t *Trace) fillBorrowedSizes() {
	valueSizes := make([]packedSize, t.Keys.Len()) // by key; 0 if there is none
	t.eachSize(func(key uint32, size *packedSize, _ int) {
		if *size&valueFlag != 0 && valueSizes[key] == 0 {
			valueSizes[key] = *size
		}
	})
	t.eachSize(func(key uint32, size *packedSize, request int) {
		switch {
		case *size&valueFlag != 0:
			valueSizes[key] = *size
		case *size&borrowedFlag == 0:
			// The event keeps its own size.
		case valueSizes[key] != 0:
			*size = valueSizes[key]
		case request >= 0 && (t.Flags == nil || t.Flags[request]&model.NoStore == 0):
			t.UnknownSizes++
		}
	})
}

// eachSize visits the sizes of the requests and the writes, in the order of the trace.
// request is the index of a request, or -1 for a write.
func (t *Trace) eachSize(visit func(key uint32, size *packedSize, request int)) {
	changes := t.Changes
	for i := 0; i <= len(t.IDs); i++ {
		for ; len(changes) > 0 && int(changes[0].Before) == i; changes = changes[1:] {
			if c := &changes[0]; c.Op != model.Delete {
				visit(c.Key, &c.size, -1)
			}
		}
		if i < len(t.IDs) {
			visit(t.IDs[i], &t.sizes[i], i)
		}
	}
}
