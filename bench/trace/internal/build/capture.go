package build

import (
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// WithSizes returns a copy of t, which must be Sized, with each size replaced by what
// convert returns for it. A capture uses it to replay a cache's own weights.
func (t *Trace) WithSizes(convert func(key uint32, size int64) int64) Trace {
	converted := *t
	converted.sizes = slices.Clone(t.sizes)
	converted.Changes = slices.Clone(t.Changes)
	var packer Builder
	converted.eachSize(func(key uint32, size *packedSize, _ int) {
		action := model.Action{Size: convert(key, t.unpackSize(*size)), Sized: true}
		*size = packer.packSize(&model.Event{Action: action})
	})
	converted.largeSizes = packer.largeSizes
	return converted
}
