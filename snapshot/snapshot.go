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
//   - An empty slice comes back nil, and so does a field that points to a zero
//     number or string. A nil map in a slice comes back empty, and a field that is
//     a negative zero comes back positive.
//   - Pointers to one thing come back as pointers to copies. A nil pointer in a
//     slice or map is an error, and a cycle overflows the stack.
//   - The type of a value in an interface needs [encoding/gob.Register].
//   - If a struct has gained a field since it was saved, that field is zero.
//
// A key that lost a field would come back as another key, so a key type with a
// field that gob leaves out is an error.
//
// The checksums guard against damage, not against forgery: restore only what your
// own program wrote. docs/servers.md gives the format.
package snapshot

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/port"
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
	if field := leftOut(reflect.TypeFor[K]()); field != "" {
		return fmt.Errorf("cannot save keys of type %v: gob leaves out the field %s", reflect.TypeFor[K](), field)
	}
	frames := newWriter(w)
	encoder := gob.NewEncoder(frames)
	if err := encoder.Encode(typesOf[K, V]()); err != nil {
		return err
	}
	b, room := newBlock[K, V](), 1
	for key, e := range entries(c) {
		if b.add(key, e); len(b.Flags) < room {
			continue
		}
		before := frames.total
		if err := encoder.Encode(b); err != nil {
			return err
		}
		// gob holds a block in memory, so large values get short blocks.
		room = int(max(min(int64(room)*frameSize/(frames.total-before), 2*int64(room), blockSize), 1))
		b.reset()
	}
	if len(b.Flags) > 0 {
		if err := encoder.Encode(b); err != nil {
			return err
		}
	}
	return frames.Close()
}

// Restore reads r to its end, and adds the entries of that snapshot to c. It
// returns how many it added, even if some were evicted again. It leaves out a key
// that is in c already, and an entry whose deadline has passed.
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
	decoder := gob.NewDecoder(frames)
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
			return blocks, nil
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
	cargo := port.Of(c)
	for i, b := range blocks {
		now := time.Now()
		for key, e := range b.all {
			passed := !e.Deadline.IsZero() && !e.Deadline.After(now)
			if !passed && !present[key] && cargo.Import(key, e.value, e.Life) {
				added++
			}
		}
		blocks[i] = nil
	}
	return added
}
