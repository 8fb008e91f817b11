package build

import (
	"maps"
	"slices"

	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/format"
)

// scopes knows the keys that a flush may have to delete: those that each database
// has been asked for since its last one.
type scopes struct {
	byKey []uint16 // its scope, or 0 if it has been flushed
	keys  map[uint16][]uint32
}

func (s *scopes) touch(id uint32, scope int) {
	if int(id) >= len(s.byKey) || s.byKey[id] != uint16(scope) {
		s.enter(id, uint16(scope))
	}
}

func (s *scopes) enter(id uint32, scope uint16) {
	if s.keys == nil {
		s.keys = map[uint16][]uint32{}
	}
	s.byKey = reach(s.byKey, id)
	s.byKey[id], s.keys[scope] = scope, append(s.keys[scope], id)
}

// flush adds a delete for each of those keys.
func (b *Builder) flush(e *choose.Event) error {
	s, remove, flushed := &b.scopes, *e, []uint16{uint16(e.Scope)}
	if remove.Op = format.Delete; e.Scope == 0 {
		flushed = slices.Sorted(maps.Keys(s.keys))
	}
	for _, scope := range flushed {
		for _, id := range s.keys[scope] {
			if s.byKey[id] != scope {
				continue
			}
			s.byKey[id] = 0
			if err := b.add(id, &remove); err != nil {
				return err
			}
		}
		delete(s.keys, scope)
	}
	return nil
}
