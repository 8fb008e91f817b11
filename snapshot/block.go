package snapshot

import (
	"errors"
	"reflect"
	"time"

	"github.com/lru/lru/internal/persist"
)

// block holds consecutive entries in columns, which gob encodes far faster than a
// struct for each entry. Every entry has a byte in Flags, and an element in each of
// the other columns that its flags call for.
//
// The exported fields are part of the file format, so their names and types must not change.
type block[K comparable, V any] struct {
	Flags   []byte
	Keys    []K
	Values  []V
	Seconds []int64 // deadlines, in seconds since 1970
	Nanos   []int64 // the nanoseconds to add to Seconds
	Spans   []int64 // sliding TTLs, in nanoseconds

	// KeyFields names the fields of keys that no earlier block has named. It may be
	// absent, and a reader may ignore it.
	KeyFields []string
	// KeyZones has fixedZone or localZone for each time in Keys that is not in UTC.
	// It too may be absent or ignored.
	KeyZones []byte

	keyKind, valueKind reflect.Kind
}

// The flags of an entry are part of the file format too.
const (
	flagZeroKey    = 1 << iota // the key is zero, and is not in Keys
	flagZeroValue              // the value is zero, and is not in Values
	flagEmptySlice             // the value is an empty slice, and is not in Values
	flagExpiring               // the entry comes from a cache with expiry
	flagDeadline               // the entry has a deadline, in Seconds and Nanos
	flagSliding                // the entry has a sliding TTL, in Spans
	knownFlags     = 1<<iota - 1
)

// savedValue is the part of a saved entry that is not its key.
type savedValue[V any] struct {
	value  V
	expiry persist.Expiry
}

func newBlock[K comparable, V any]() *block[K, V] {
	return &block[K, V]{keyKind: reflect.TypeFor[K]().Kind(), valueKind: reflect.TypeFor[V]().Kind()}
}

func (b *block[K, V]) len() int { return len(b.Flags) }

// reset empties the columns, and keeps their memory for the next entries.
func (b *block[K, V]) reset() {
	b.Flags = b.Flags[:0]
	b.Keys = b.Keys[:0]
	b.Values = b.Values[:0]
	b.Seconds = b.Seconds[:0]
	b.Nanos = b.Nanos[:0]
	b.Spans = b.Spans[:0]
}

// add appends an entry. A key or value that gob might refuse or change, such as a
// nil pointer or an empty slice, is stored as a flag instead.
func (b *block[K, V]) add(key K, value V, expiry persist.Expiry) {
	var flags byte

	// Append first and look afterwards: reflect can read an element of a column
	// without allocating, which is not true of a parameter.
	b.Keys = append(b.Keys, key)
	if !isScalar(b.keyKind) && lastElement(b.Keys).IsZero() {
		flags |= flagZeroKey
		b.Keys = b.Keys[:len(b.Keys)-1]
	}

	b.Values = append(b.Values, value)
	switch {
	case !isScalar(b.valueKind) && lastElement(b.Values).IsZero():
		flags |= flagZeroValue
		b.Values = b.Values[:len(b.Values)-1]
	case b.valueKind == reflect.Slice && lastElement(b.Values).Len() == 0:
		flags |= flagEmptySlice
		b.Values = b.Values[:len(b.Values)-1]
	}

	if expiry.Known {
		flags |= flagExpiring
	}
	if !expiry.Deadline.IsZero() {
		flags |= flagDeadline
		b.Seconds = append(b.Seconds, expiry.Deadline.Unix())
		b.Nanos = append(b.Nanos, int64(expiry.Deadline.Nanosecond()))
	}
	if expiry.Span > 0 {
		flags |= flagSliding
		b.Spans = append(b.Spans, int64(expiry.Span))
	}
	b.Flags = append(b.Flags, flags)
}

func lastElement[T any](column []T) reflect.Value {
	return reflect.ValueOf(&column[len(column)-1]).Elem()
}

// validate returns an error unless the columns of a decoded block fit its flags.
func (b *block[K, V]) validate() error {
	deadlines := countFlags(b.Flags, flagDeadline)
	lengthsFit := len(b.Keys) == b.len()-countFlags(b.Flags, flagZeroKey) &&
		len(b.Values) == b.len()-countFlags(b.Flags, flagZeroValue|flagEmptySlice) &&
		len(b.Seconds) == deadlines &&
		len(b.Nanos) == deadlines &&
		len(b.Spans) == countFlags(b.Flags, flagSliding)

	forbidden := ^byte(knownFlags)
	if b.valueKind != reflect.Slice {
		forbidden |= flagEmptySlice
	}
	if !lengthsFit || countFlags(b.Flags, forbidden) > 0 {
		return errors.New("the columns of a block do not fit its flags")
	}
	return nil
}

// countFlags returns how many entries have any of the flags in mask.
func countFlags(column []byte, mask byte) (count int) {
	for _, flags := range column {
		if flags&mask != 0 {
			count++
		}
	}
	return count
}

// all yields the entries of a block that has been validated.
func (b *block[K, V]) all(yield func(K, savedValue[V]) bool) {
	unread := *b
	for _, flags := range b.Flags {
		var key K
		if flags&flagZeroKey == 0 {
			key = popFirst(&unread.Keys)
		}

		var saved savedValue[V]
		if flags&flagEmptySlice != 0 {
			saved.value, _ = reflect.TypeAssert[V](reflect.MakeSlice(reflect.TypeFor[V](), 0, 0))
		} else if flags&flagZeroValue == 0 {
			saved.value = popFirst(&unread.Values)
		}

		saved.expiry.Known = flags&flagExpiring != 0
		if flags&flagDeadline != 0 {
			saved.expiry.Deadline = time.Unix(popFirst(&unread.Seconds), popFirst(&unread.Nanos))
		}
		if flags&flagSliding != 0 {
			saved.expiry.Span = time.Duration(popFirst(&unread.Spans))
		}
		if !yield(key, saved) {
			return
		}
	}
}

func popFirst[T any](column *[]T) T {
	first := (*column)[0]
	*column = (*column)[1:]
	return first
}
