package build

import (
	"math"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// starID stands for a "*" line until the other keys show what it means. Research traces
// of block numbers use it as a separator, but among text keys it is a key like any other.
const starID = math.MaxUint32

// addStar adds a "*" line.
func (b *Builder) addStar(e *model.Event) error {
	switch {
	case b.keys.textIDs != nil:
		return b.appendEvent(b.keys.textID([]byte("*")), e)
	case e.Timed || b.hasSizes || b.hasTimes || b.changes.len > 0:
		// With more than one column, it could not be taken out again.
		b.notes.Skip(model.SkipStar, 1)
		return nil
	}
	b.stars++
	return b.appendEvent(starID, e)
}

// resolveStars is called before e is appended. It drops the stars if e needs a second
// column, and makes them requests if the keys have turned out to be text.
func (b *Builder) resolveStars(e *model.Event) error {
	if e.Sized || e.Timed || e.Flags != 0 || e.Op != model.Get {
		b.dropStars()
	}
	if b.stars == 0 || b.keys.textIDs == nil {
		return nil
	}
	ids := b.ids.join()
	star := b.keys.textID([]byte("*"))
	for i, id := range ids {
		if id == starID {
			ids[i] = star
		}
	}
	b.ids = chunksOf(ids[:min(len(ids), b.maxRequests)])
	b.stars = 0
	b.needsRenumbering = true
	if b.Requests() == b.maxRequests {
		return ErrLimitReached
	}
	return nil
}

// dropStars takes the stars for separators.
func (b *Builder) dropStars() {
	if b.stars == 0 {
		return
	}
	b.notes.Skip(model.SkipStar, b.stars)
	ids := slices.DeleteFunc(b.ids.join(), func(id uint32) bool { return id == starID })
	b.ids = chunksOf(ids)
	b.stars = 0
}
