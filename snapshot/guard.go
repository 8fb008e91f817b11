package snapshot

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"reflect"

	"github.com/lru/lru/internal/keyhash"
)

// guard refuses what would come back as something else. It meets the types of keys
// and values, and those that their interfaces hold, and keeps the first objection.
type guard struct {
	atlas
	keyTypes map[reflect.Type]bool
	fields   []string // of keyTypes, in the order met
	err      error
}

func newGuard(key reflect.Type) *guard {
	g := &guard{atlas: atlas{}, keyTypes: map[reflect.Type]bool{}}
	g.meetKey(key)
	return g
}

func (g *guard) meetKey(t reflect.Type) {
	if g.keyTypes[t] {
		return
	}
	g.keyTypes[t] = true
	s := g.of(t)
	for _, field := range s.fields {
		g.fields = append(g.fields, t.String()+field)
	}
	if field := cmp.Or(s.hidden, s.dropped); field != "" && g.err == nil {
		g.err = fmt.Errorf("a key of type %v would come back as another: gob leaves out the field %s", t, field)
	}
}

func (g *guard) meetValue(t reflect.Type) {
	if field := g.of(t).dropped; field != "" && g.err == nil {
		g.err = fmt.Errorf("cannot save a value of type %v: the marshaler of an embedded field leaves out the field %s; give the embedded field a name", t, field)
	}
}

// keeps returns an error unless the keys that were met have every saved field.
func (g *guard) keeps(saved []string) error {
	has := map[string]bool{}
	for _, field := range g.fields {
		has[field] = true
	}
	for _, field := range saved {
		if !has[field] {
			return errLost(field)
		}
	}
	return nil
}

func errLost(field string) error {
	return fmt.Errorf("of other types: its keys have the field %.200q, and those of the cache do not", field)
}

// trial sends keys through gob, and sees whether they come back equal.
type trial struct {
	pipe    bytes.Buffer
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newTrial() *trial {
	t := new(trial)
	t.encoder, t.decoder = gob.NewEncoder(&t.pipe), gob.NewDecoder(&t.pipe)
	return t
}

func try[K comparable](t *trial, keys []K) error {
	var back []K
	if err := t.encoder.Encode(keys); err != nil {
		return err
	}
	if err := t.decoder.Decode(&back); err != nil {
		return fmt.Errorf("keys of type %v would not come back: %w", reflect.TypeFor[K](), err)
	}
	for i, key := range keys {
		if back[i] != key && (!keyhash.Unfindable(key) || !keyhash.Unfindable(back[i])) {
			return fmt.Errorf("a key of type %T would come back as another, as one does with a pointer, a monotonic time or a marshaler that loses something", key)
		}
	}
	return nil
}
