// Package snapshot saves the entries of a cache, and restores them into any other
// of the same key and value types, so that a program can restart warm.
//
// Entries are added oldest first. So an exact cache comes back in its exact order,
// and a smaller one keeps the most recent. Shards are interleaved, so that this
// holds roughly for them too. A wrapper such as recorder hides shards and deadlines.
//
// Between expiring caches an entry keeps its wall-clock deadline, or its lack of
// one, and goes on sliding if both have expiring.Sliding. An entry from a cache
// without expiry gets its deadline as from Add. For expiring.RefreshAfter, a
// restored value is new.
//
// # Keys and values
//
// They are encoded by [encoding/gob]. One that is itself zero or nil comes back
// so, and so does an empty slice. Inside a value, gob has its own rules:
//
//   - Unexported fields, and those of func or chan type, are left out. A struct
//     with no other field is an error, unless it is an [encoding.BinaryMarshaler]
//     or a [encoding/gob.GobEncoder].
//   - A struct that embeds such a marshaler, as of [time.Time], and has none of its
//     own, is an error if it has another exported field, which gob would leave out.
//   - An empty slice comes back nil, and so does a field that points to false, or to
//     a zero number or string. A nil map in a slice comes back empty, and a field that is
//     a negative zero comes back positive.
//   - Pointers to one thing come back as pointers to copies. A nil pointer in a
//     slice or map is an error, and a cycle overflows the stack.
//   - The type of a value in an interface needs [encoding/gob.Register], and it
//     comes back as the type that was registered: a *User as a User, or the reverse.
//   - If a struct has gained a field since it was saved, that field is zero.
//
// A key comes back equal, or it is an error. So Save refuses a key with a field that
// gob leaves out, with a pointer, or with a time that has a monotonic reading or a
// zone of its own. Restore refuses keys that have lost a field since they were
// saved, as by a new name. A field that they have gained is zero.
//
// The checksums guard against damage, not against forgery: restore only what your
// own program wrote. docs/servers.md gives the format.
package snapshot

import (
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/persist"
)

// types is the first message of a snapshot.
type types struct{ Key, Value string }

func typesOf[K comparable, V any]() types {
	return types{reflect.TypeFor[K]().String(), reflect.TypeFor[V]().String()}
}

// Save writes the entries of c to w, as they stood at one moment, without using
// them. No lock is held while they are encoded, so a value that the program changes
// in place must be left alone meanwhile.
func Save[K comparable, V any](w io.Writer, c lru.Cache[K, V]) error {
	if err := save(w, c); err != nil {
		return fmt.Errorf("snapshot: %w", err)
	}
	return nil
}

func save[K comparable, V any](w io.Writer, c lru.Cache[K, V]) error {
	g := newGuard(reflect.TypeFor[K]())
	if g.meetValue(reflect.TypeFor[V]()); g.err != nil {
		return g.err
	}
	frames := newWriter(w)
	encoder := gob.NewEncoder(frames)
	if err := encoder.Encode(typesOf[K, V]()); err != nil {
		return err
	}
	keys, values := g.of(reflect.TypeFor[K]()), g.of(reflect.TypeFor[V]())
	b, trial, named := newBlock[K, V](), newTrial(), 0
	flush := func() error {
		g.eachHeld(reflect.ValueOf(b.Keys), g.meetKey)
		if g.eachHeld(reflect.ValueOf(b.Values), g.meetValue); g.err != nil {
			return g.err
		}
		if keys.inexact {
			if err := try(trial, b.Keys); err != nil {
				return err
			}
		}
		b.KeyFields, named = g.fields[named:], len(g.fields)
		defer b.reset()
		return encoder.Encode(b)
	}
	// gob holds a block in memory, so one ends at about the size of a frame: by an
	// estimate, and by how large the last one turned out.
	room, size, last := 1, 0, new(entry.Entry[K, V])
	parts := reflect.ValueOf(last).Elem()
	for key, e := range entries(c) {
		if b.add(key, e); keys.variable || values.variable {
			last.Key, last.Value = key, e.value
			size += g.weigh(parts.Field(0), false, frameSize) + g.weigh(parts.Field(1), false, frameSize)
		}
		if n := len(b.Flags); n >= room || size >= frameSize {
			before := frames.total
			if err := flush(); err != nil {
				return err
			}
			room, size = int(max(min(int64(n)*frameSize/(frames.total-before), 2*int64(n), blockSize), 1)), 0
		}
	}
	if len(b.Flags) > 0 {
		if err := flush(); err != nil {
			return err
		}
	}
	return frames.Close()
}

// Restore reads r to its end, and adds the entries of that snapshot to c. It
// returns how many it added, even if some were evicted again. It leaves out a key
// that is in c already, and an entry whose deadline has passed. A load that is under
// way still stores its value, which is newer.
//
// A snapshot that is cut short, altered, of other types (by name, so int8 is not
// int64) or of a later version is an error that says which, and c is unchanged. For
// that, all of it is decoded before the first entry is added.
func Restore[K comparable, V any](r io.Reader, c lru.Cache[K, V]) (restored int, err error) {
	blocks, err := decode[K, V](r)
	if err != nil {
		return 0, fmt.Errorf("snapshot: %w", err)
	}
	return add(blocks, c), nil
}

func decode[K comparable, V any](r io.Reader) (blocks []*block[K, V], err error) {
	frames, err := newReader(r)
	if err != nil {
		return nil, err
	}
	var start head
	decoder := gob.NewDecoder(io.TeeReader(frames, &start))
	var saved types
	if err := decoder.Decode(&saved); err != nil {
		return nil, frames.explain(err)
	}
	if want := typesOf[K, V](); saved != want {
		return nil, fmt.Errorf("of other types: it maps %.200q to %.200q, and the cache maps %q to %q", saved.Key, saved.Value, want.Key, want.Value)
	}
	for {
		b := newBlock[K, V]()
		err := decoder.Decode(b)
		if errors.Is(err, io.EOF) && frames.ended() {
			return blocks, checkKeys(blocks, start)
		}
		if err == nil {
			err = b.check()
		}
		if err != nil {
			return nil, frames.explain(err)
		}
		blocks = append(blocks, b)
	}
}

// checkKeys returns an error if the keys are not those that were saved.
func checkKeys[K comparable, V any](blocks []*block[K, V], start head) error {
	t := reflect.TypeFor[K]()
	g := newGuard(t)
	var saved []string
	for _, b := range blocks {
		g.eachHeld(reflect.ValueOf(b.Keys), g.meetKey)
		saved = append(saved, b.KeyFields...)
	}
	if len(saved) == 0 && t.Kind() > reflect.Complex128 && t.Kind() != reflect.String {
		if field := start.lostField(t); field != "" {
			return errLost(t.String() + field)
		}
	}
	return cmp.Or(g.err, g.keeps(saved))
}

func add[K comparable, V any](blocks []*block[K, V], c lru.Cache[K, V]) (added int) {
	// The keys are noted first. One that an earlier entry evicts must not come back
	// with its older value.
	present := map[K]bool{}
	if c.Len() > 0 {
		for _, b := range blocks {
			for key := range b.all {
				if c.Contains(key) {
					present[key] = true
				}
			}
		}
	}
	cargo := persist.Of(c)
	for i, b := range blocks {
		now := time.Now()
		for key, e := range b.all {
			passed := !e.Deadline.IsZero() && !e.Deadline.After(now)
			if !passed && !present[key] && cargo.Import(key, e.value, e.Expiry) {
				added++
			}
		}
		blocks[i] = nil
	}
	return added
}
