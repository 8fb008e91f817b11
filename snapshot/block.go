package snapshot

import (
	"errors"
	"iter"
	"reflect"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/persist"
)

// blockSize is the most entries in a block.
const blockSize = 4096

// block is a run of entries, by columns, which gob encodes far faster than a
// struct for each. Its exported fields are stored data. An entry has a byte in
// Flags, and an element in those columns that its flags call for.
type block[K comparable, V any] struct {
	Flags   []byte
	Keys    []K
	Values  []V
	Seconds []int64 // of the deadline, since 1970
	Nanos   []int64
	Spans   []int64 // in nanoseconds

	// KeyFields names the fields of keys that no earlier block has named. It may be
	// absent, and a reader may ignore it.
	KeyFields []string

	keyKind, valueKind reflect.Kind
}

// The flags of an entry.
const (
	zeroKey    = 1 << iota // not in Keys
	zeroValue              // not in Values
	emptyValue             // an empty slice; not in Values
	timed                  // from a cache with expiry
	expires                // in Seconds and Nanos
	slides                 // in Spans
	allFlags   = 1<<iota - 1
)

// item is an entry apart from its key.
type item[V any] struct {
	value V
	persist.Expiry
}

func entries[K comparable, V any](c lru.Cache[K, V]) iter.Seq2[K, item[V]] {
	return func(yield func(K, item[V]) bool) {
		persist.Of(c).Export(func(key K, value V, life persist.Expiry) bool { return yield(key, item[V]{value, life}) })
	}
}

func newBlock[K comparable, V any]() *block[K, V] {
	return &block[K, V]{keyKind: reflect.TypeFor[K]().Kind(), valueKind: reflect.TypeFor[V]().Kind()}
}

func (b *block[K, V]) reset() {
	b.Flags, b.Keys, b.Values = b.Flags[:0], b.Keys[:0], b.Values[:0]
	b.Seconds, b.Nanos, b.Spans = b.Seconds[:0], b.Nanos[:0], b.Spans[:0]
}

func (b *block[K, V]) add(key K, e item[V]) {
	var flags byte
	if b.Keys = append(b.Keys, key); popZero(&b.Keys, b.keyKind) {
		flags |= zeroKey
	}
	if b.Values = append(b.Values, e.value); popZero(&b.Values, b.valueKind) {
		flags |= zeroValue
	} else if last := len(b.Values) - 1; b.valueKind == reflect.Slice && reflect.ValueOf(&b.Values[last]).Elem().Len() == 0 {
		flags, b.Values = flags|emptyValue, b.Values[:last]
	}
	if e.Known {
		flags |= timed
	}
	if !e.Deadline.IsZero() {
		flags |= expires
		b.Seconds, b.Nanos = append(b.Seconds, e.Deadline.Unix()), append(b.Nanos, int64(e.Deadline.Nanosecond()))
	}
	if e.Span > 0 {
		flags |= slides
		b.Spans = append(b.Spans, int64(e.Span))
	}
	b.Flags = append(b.Flags, flags)
}

// popZero removes the last element if it is a zero that gob might refuse or change.
func popZero[T any](column *[]T, kind reflect.Kind) (removed bool) {
	last := len(*column) - 1
	if kind <= reflect.Complex128 || kind == reflect.String || !reflect.ValueOf(&(*column)[last]).Elem().IsZero() {
		return false
	}
	*column = (*column)[:last]
	return true
}

// check returns an error unless the columns of a decoded block fit its flags.
func (b *block[K, V]) check() error {
	count := func(mask byte) (n int) {
		for _, flags := range b.Flags {
			if flags&mask != 0 {
				n++
			}
		}
		return n
	}
	n, deadlines := len(b.Flags), count(expires)
	if len(b.Keys) != n-count(zeroKey) || len(b.Values) != n-count(zeroValue|emptyValue) ||
		len(b.Seconds) != deadlines || len(b.Nanos) != deadlines || len(b.Spans) != count(slides) ||
		count(^byte(allFlags)) > 0 || b.valueKind != reflect.Slice && count(emptyValue) > 0 {
		return errors.New("the columns of a block do not fit its flags")
	}
	return nil
}

// all yields the entries of a block that has been checked.
func (b *block[K, V]) all(yield func(K, item[V]) bool) {
	rest := *b
	for _, flags := range b.Flags {
		var key K
		e := item[V]{Expiry: persist.Expiry{Known: flags&timed != 0}}
		if flags&zeroKey == 0 {
			key = shift(&rest.Keys)
		}
		if flags&emptyValue != 0 {
			e.value, _ = reflect.TypeAssert[V](reflect.MakeSlice(reflect.TypeFor[V](), 0, 0))
		} else if flags&zeroValue == 0 {
			e.value = shift(&rest.Values)
		}
		if flags&expires != 0 {
			e.Deadline = time.Unix(shift(&rest.Seconds), shift(&rest.Nanos))
		}
		if flags&slides != 0 {
			e.Span = time.Duration(shift(&rest.Spans))
		}
		if !yield(key, e) {
			return
		}
	}
}

func shift[T any](column *[]T) (first T) {
	first, *column = (*column)[0], (*column)[1:]
	return first
}
