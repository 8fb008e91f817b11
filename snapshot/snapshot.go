// Package snapshot saves the entries of a cache, and restores them into any other
// cache of the same key and value types, so that a program can restart warm.
//
// Entries are restored oldest first. So an exact LRU cache comes back in its exact
// order, and a smaller cache keeps the most recently used entries. The shards of a
// sharded cache are interleaved, so this holds roughly for it too. A cache that is
// saved through a wrapper of your own is seen only through the methods of
// [lru.Cache], which show neither shards nor deadlines.
//
// Between expiring caches, an entry keeps its wall-clock deadline, or its lack of
// one, and goes on sliding if both caches have expiring.Sliding. An entry from a
// cache without expiry gets the deadline that Add would give it.
//
// # Keys and values
//
// Keys and values are encoded by [encoding/gob]. One that is itself zero or nil
// comes back as zero or nil, and an empty slice comes back empty. Inside a value,
// gob's own rules apply:
//
//   - Unexported fields, and those of func or chan type, are left out. A struct
//     with no other field is an error, unless it is an [encoding.BinaryMarshaler]
//     or a [encoding/gob.GobEncoder].
//   - A struct that embeds such a marshaler, such as [time.Time], and has no
//     marshaler of its own, is an error if it has another exported field, because
//     gob would leave that field out.
//   - An empty slice comes back nil, and so does a field that points to false, or to
//     a zero number or string. A nil map in a slice comes back empty, and a field
//     that is a negative zero comes back positive.
//   - Pointers to one variable come back as pointers to separate copies. A nil
//     pointer in a slice or map is an error, and a cycle overflows the stack.
//   - The type of a value in an interface needs [encoding/gob.Register], and it
//     comes back as the type that was registered: a *User as a User, or the reverse.
//   - If a struct has gained a field since it was saved, that field is zero.
//
// A key comes back equal, or there is an error. So [Save] refuses a key that has a
// field which gob leaves out, a pointer, or a time with a monotonic reading or a
// named zone. [Restore] refuses keys whose type has lost or renamed a field since
// they were saved. A field that their type has gained is zero.
//
// A time in a key that was in [time.Local] comes back as the same instant in the
// local zone of the restoring program, whatever that zone is, so it equals the key
// that the program would make. A time at a fixed offset keeps its offset. If a
// marshaler hides the time in an unexported field, its zone cannot be corrected, and
// Restore fails if the key would change. An older snapshot, without its keys'
// zones, still opens: there, a time is local if its offset is the local one.
//
// The checksums detect damage, not forgery: restore only what your own program
// wrote. docs/servers.md gives the format.
package snapshot

import (
	"fmt"
	"io"
	"reflect"

	"github.com/lru/lru"
)

// A snapshot has three layers. Checksummed frames (frame.go) carry one gob stream.
// The stream holds a typeNames and then blocks of entries (block.go). Around that,
// check.go, zones.go and gobwire.go make sure that gob changes no key silently.

// Save writes the entries of c to w, as they stood at one moment. It does not count
// as a use of them. No lock is held while they are encoded, so the program must not
// change a value in place until Save returns.
func Save[K comparable, V any](w io.Writer, c lru.Cache[K, V]) error {
	if err := save(w, c); err != nil {
		return fmt.Errorf("snapshot: %w", err)
	}
	return nil
}

// Restore reads r to its end, and adds the entries of that snapshot to c. It
// returns how many it added, even if some were evicted again. It skips a key that
// is in c already, and an entry whose deadline has passed. A load that is in
// progress still stores its value, which is newer.
//
// A snapshot that is cut short, altered, of other types (by name, so int8 is not
// int64) or of a later version is an error that says which, and c is unchanged. To
// promise that, Restore decodes everything before it adds the first entry. So it
// holds the whole snapshot in memory, whatever the capacity or weight limit of c.
//
// An entry keeps its saved deadline even if c has a shorter TTL (time to live). A
// restored value counts as fresh for expiring.RefreshAfter, however old it is.
func Restore[K comparable, V any](r io.Reader, c lru.Cache[K, V]) (restored int, err error) {
	blocks, err := decodeBlocks[K, V](r)
	if err != nil {
		return 0, fmt.Errorf("snapshot: %w", err)
	}
	return addBlocks(blocks, c), nil
}

// typeNames is the first message of the gob stream. Its fields are part of the file format.
type typeNames struct{ Key, Value string }

func typeNamesOf[K comparable, V any]() typeNames {
	return typeNames{Key: reflect.TypeFor[K]().String(), Value: reflect.TypeFor[V]().String()}
}
