// Package capture is the file format of recorder.Capture: a [Writer] and a [Reader].
// docs/traces.md specifies it byte by byte.
//
// A file is a header and a sequence of checksummed blocks:
//
//	header  settings  events  events  ...  settings  events  ...  end
//
// Each block is written with one call, and checked before any of it is used. So a file
// that was cut short can be told from a damaged one, and reads up to its last whole
// block. The settings are repeated whenever they change.
//
// block.go has the framing, and event.go the encoding of one event.
package capture

import (
	"bytes"
	"errors"
	"math"
	"time"
)

const (
	// Magic begins every capture. Its first byte cannot begin UTF-8 text.
	Magic   = "\x89LRUCAP\n"
	version = 1
)

// hasMagic reports whether head, the start of a file, is that of a capture. A file that
// ends within the magic bytes counts, so that it is reported as cut short.
func hasMagic(head []byte) bool {
	n := min(len(head), len(Magic))
	return n > 0 && bytes.Equal(head[:n], []byte(Magic[:n]))
}

// Settings describes the captured cache. Its JSON is part of the format.
type Settings struct {
	Strategy     string        `json:"strategy,omitempty"` // empty for a third-party cache
	Capacity     int           `json:"capacity"`
	Shards       int           `json:"shards"`
	MaxWeight    int64         `json:"max_weight,omitempty"`
	Expiring     bool          `json:"expiring,omitempty"`
	TTL          time.Duration `json:"ttl_ns,omitempty"`
	Sliding      bool          `json:"sliding,omitempty"`
	RefreshAfter time.Duration `json:"refresh_ns,omitempty"`
	Jitter       float64       `json:"jitter,omitempty"`

	// Sized says that the events give the sizes of values.
	Sized bool `json:"sized,omitempty"`
	// StringKeys says that the keys are strings, and KeyBytes is then their mean length.
	StringKeys bool `json:"string_keys,omitempty"`
	KeyBytes   int  `json:"key_bytes,omitempty"`
}

// The limits of the caches that can be captured, and of what is recorded of them.
const (
	maxShards = 1 << 16
	// MaxKeyBytes is the most that one key counts for in Settings.KeyBytes.
	MaxKeyBytes = math.MaxUint16
)

// check refuses settings that no cache can have, so that a replay can rely on them.
func (s *Settings) check() error {
	switch {
	case s.Capacity < 1 || s.Capacity > math.MaxInt32:
		return errors.New("the capacity is out of range")
	case s.Shards < 1 || s.Shards > maxShards:
		return errors.New("the number of shards is out of range")
	case s.Jitter < 0 || s.Jitter >= 1:
		return errors.New("the jitter is out of range")
	case s.KeyBytes < 0 || s.KeyBytes > MaxKeyBytes:
		return errors.New("the length of the keys is out of range")
	case s.MaxWeight < 0 || s.TTL < 0 || s.RefreshAfter < 0:
		return errors.New("a setting is negative")
	}
	return nil
}

// Ending says why a capture ended.
type Ending uint8

// The endings. All but CutShort are stored in the file's last block.
const (
	Finished   Ending = iota // its context ended
	FellBehind               // the writer was too slow
	Aborted                  // the function that gives sizes failed
	CutShort                 // the file has no last block
)
