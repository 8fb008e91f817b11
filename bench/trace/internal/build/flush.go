package build

import (
	"maps"
	"slices"

	"github.com/lru/lru/bench/trace/internal/model"
)

// scopes tracks the keys that a flush has to delete: for each scope, those that were
// used since it was last flushed.
type scopes struct {
	scopeOf []uint16 // by key; 0 if it has been flushed
	keysOf  map[uint16][]uint32
}

// touch records that a key was used in a scope.
func (s *scopes) touch(id uint32, scope int) {
	if int(id) >= len(s.scopeOf) || s.scopeOf[id] != uint16(scope) {
		s.move(id, uint16(scope))
	}
}

// move puts a key in a scope. It stays in the list of its old one, where addFlush skips it.
func (s *scopes) move(id uint32, scope uint16) {
	if s.keysOf == nil {
		s.keysOf = map[uint16][]uint32{}
	}
	s.scopeOf = growToFit(s.scopeOf, id)
	s.scopeOf[id] = scope
	s.keysOf[scope] = append(s.keysOf[scope], id)
}

// addFlush appends a delete for each key that the flush removes.
func (b *Builder) addFlush(flush *model.Event) error {
	s := &b.scopes
	flushed := []uint16{uint16(flush.Scope)}
	if flush.Scope == 0 {
		flushed = slices.Sorted(maps.Keys(s.keysOf))
	}
	deletion := *flush
	deletion.Op = model.Delete
	for _, scope := range flushed {
		for _, id := range s.keysOf[scope] {
			if s.scopeOf[id] != scope {
				continue
			}
			s.scopeOf[id] = 0
			if err := b.appendEvent(id, &deletion); err != nil {
				return err
			}
		}
		delete(s.keysOf, scope)
	}
	return nil
}
