package snapshot

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"reflect"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/persist"
)

// decodeBlocks reads a whole snapshot, and checks it.
func decodeBlocks[K comparable, V any](r io.Reader) ([]*block[K, V], error) {
	frames, err := newFrameReader(r)
	if err != nil {
		return nil, err
	}
	var prefix streamPrefix
	decoder := gob.NewDecoder(io.TeeReader(frames, &prefix))

	var saved typeNames
	if err := decoder.Decode(&saved); err != nil {
		return nil, frames.causeOf(err)
	}
	if want := typeNamesOf[K, V](); saved != want {
		return nil, fmt.Errorf("type mismatch: it maps %.200q to %.200q, and the cache maps %q to %q",
			saved.Key, saved.Value, want.Key, want.Value)
	}

	var blocks []*block[K, V]
	for {
		b := newBlock[K, V]()
		err := decoder.Decode(b)
		if errors.Is(err, io.EOF) && frames.reachedEnd() {
			break
		}
		if err == nil {
			err = b.validate()
		}
		if err != nil {
			return nil, frames.causeOf(err)
		}
		blocks = append(blocks, b)
	}
	return blocks, restoreKeys(blocks, prefix)
}

// restoreKeys makes the decoded keys equal to the saved ones, or returns an error.
func restoreKeys[K comparable, V any](blocks []*block[K, V], prefix streamPrefix) error {
	keyType := reflect.TypeFor[K]()
	checker := newTypeChecker(keyType)
	var savedFields []string
	for _, b := range blocks {
		checker.checkDynamicKeys(reflect.ValueOf(b.Keys))
		savedFields = append(savedFields, b.KeyFields...)
	}
	// If the snapshot does not list the fields of its keys, gob's own definitions do.
	if len(savedFields) == 0 && !isScalar(keyType.Kind()) {
		if field := prefix.lostKeyField(keyType); field != "" {
			return lostFieldError(keyType.String() + field)
		}
	}
	if checker.err != nil {
		return checker.err
	}
	if err := checker.requireKeyFields(savedFields); err != nil {
		return err
	}
	for _, b := range blocks {
		if err := checker.types.restoreZones(reflect.ValueOf(b.Keys), b.KeyZones); err != nil {
			return err
		}
	}
	return nil
}

// addBlocks adds the entries of blocks to c, and returns how many it added.
func addBlocks[K comparable, V any](blocks []*block[K, V], c lru.Cache[K, V]) (added int) {
	// Find the keys that are present before adding any. Otherwise an earlier entry
	// could evict one of them, and it would come back with its older value.
	present := keysPresent(blocks, c)
	target := persist.Of(c)
	for i, b := range blocks {
		now := time.Now()
		for key, saved := range b.all {
			expired := !saved.expiry.Deadline.IsZero() && !saved.expiry.Deadline.After(now)
			if expired || present[key] {
				continue
			}
			if target.Import(key, saved.value, saved.expiry) {
				added++
			}
		}
		blocks[i] = nil // The collector may now free the entries that c did not keep.
	}
	return added
}

// keysPresent returns the set of the saved keys that c has already.
func keysPresent[K comparable, V any](blocks []*block[K, V], c lru.Cache[K, V]) map[K]bool {
	if c.Len() == 0 {
		return nil
	}
	present := map[K]bool{}
	for _, b := range blocks {
		for key := range b.all {
			if c.Contains(key) {
				present[key] = true
			}
		}
	}
	return present
}
