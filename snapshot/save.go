package snapshot

import (
	"encoding/gob"
	"io"
	"reflect"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/entry"
	"github.com/lru/lru/internal/persist"
)

// save is [Save], without the prefix on its errors.
func save[K comparable, V any](w io.Writer, c lru.Cache[K, V]) error {
	out, err := newBlockWriter(w, reflect.TypeFor[K](), reflect.TypeFor[V](), typeNamesOf[K, V]())
	if err != nil {
		return err
	}
	pending := newBlock[K, V]()

	// Each entry is copied to current, so that reflect can read it without allocating.
	current := new(entry.Entry[K, V])
	currentKey := reflect.ValueOf(&current.Key).Elem()
	currentValue := reflect.ValueOf(&current.Value).Elem()

	persist.Of(c).Export(func(key K, value V, expiry persist.Expiry) bool {
		pending.add(key, value, expiry)
		if out.sizesVary {
			*current = entry.Entry[K, V]{Key: key, Value: value}
			out.addToEstimate(currentKey, currentValue)
		}
		if out.isFull(pending.len()) {
			err = writeBlock(out, pending)
		}
		return err == nil
	})
	if err == nil && pending.len() > 0 {
		err = writeBlock(out, pending)
	}
	if err != nil {
		return err
	}
	return out.frames.Close()
}

// writeBlock checks that the entries of b would come back, writes b, and empties it.
func writeBlock[K comparable, V any](out *blockWriter, b *block[K, V]) error {
	keys := reflect.ValueOf(b.Keys)
	out.checker.checkDynamicKeys(keys)
	out.checker.checkDynamicValues(reflect.ValueOf(b.Values))
	if out.checker.err != nil {
		return out.checker.err
	}
	if out.roundTrip != nil {
		if err := checkRoundTrip(out.roundTrip, b.Keys); err != nil {
			return err
		}
	}
	b.KeyFields = out.checker.takeNewKeyFields()
	b.KeyZones = out.checker.types.recordZones(keys)
	if err := out.encode(b, b.len()); err != nil {
		return err
	}
	b.reset()
	return nil
}

// maxBlockEntries is the most entries that a block holds.
const maxBlockEntries = 4096

// blockWriter encodes blocks, and decides where each ends.
//
// gob holds a whole block in memory while it encodes it, so a block should be about
// the size of a frame. Two limits keep it so: a number of entries, which follows the
// real size of the last block, and an estimate of this block's size, which notices
// large values that come after small ones.
type blockWriter struct {
	frames    *frameWriter
	encoder   *gob.Encoder
	checker   *typeChecker
	roundTrip *gobPipe // nil if the key type alone shows that every key comes back

	sizesVary     bool // whether entries differ in size, and so need the estimate
	entryLimit    int  // for the block that is being filled
	estimatedSize int  // of the block that is being filled, in bytes
}

// newBlockWriter checks the key and value types, and begins the stream.
func newBlockWriter(w io.Writer, keyType, valueType reflect.Type, names typeNames) (*blockWriter, error) {
	checker := newTypeChecker(keyType)
	checker.checkValueType(valueType)
	if checker.err != nil {
		return nil, checker.err
	}
	keyInfo := checker.types.info(keyType)
	valueInfo := checker.types.info(valueType)

	frames := newFrameWriter(w)
	out := &blockWriter{
		frames:     frames,
		encoder:    gob.NewEncoder(frames),
		checker:    checker,
		sizesVary:  keyInfo.sizeVaries || valueInfo.sizeVaries,
		entryLimit: 1,
	}
	if keyInfo.needsRoundTrip {
		out.roundTrip = newGobPipe()
	}
	return out, out.encoder.Encode(names)
}

func (w *blockWriter) addToEstimate(key, value reflect.Value) {
	w.estimatedSize += w.checker.types.estimateSize(key, false, maxPayload)
	w.estimatedSize += w.checker.types.estimateSize(value, false, maxPayload)
}

// isFull reports whether a block with this many entries should be written now.
func (w *blockWriter) isFull(entries int) bool {
	return entries >= w.entryLimit || w.estimatedSize >= maxPayload
}

// encode writes a block that has this many entries, and sets the limits of the next.
func (w *blockWriter) encode(block any, entries int) error {
	before := w.frames.accepted
	if err := w.encoder.Encode(block); err != nil {
		return err
	}
	size := w.frames.accepted - before
	entriesPerFrame := int(int64(entries) * maxPayload / size)
	w.entryLimit = max(1, min(entriesPerFrame, 2*entries, maxBlockEntries))
	w.estimatedSize = 0
	return nil
}
