package recorder

import (
	"context"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/lru/lru/internal/capture"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/observe"
)

const (
	// flushInterval is the longest that the events of a quiet cache wait. Each flush ends
	// a block, whose 13 bytes of framing would outweigh the events if it came more often.
	flushInterval = time.Second
	// clockResolution is the resolution of the times for a cache that has no clock.
	clockResolution = time.Millisecond
	// gracePeriod is how long a capture that has failed goes on writing its backlog. A
	// writer that only stalled gets it all, and a slow one does not hold up the error.
	gracePeriod = time.Second
)

// session is one call of [Capture], apart from the types of its keys and values.
//
//	a call on the cache -> observer -> backlog -> session.run -> capture.Writer -> w
//	     under a shard's lock                     in the goroutine of Capture
type session struct {
	// These do not change, so any goroutine may use them.
	cache    observedCache
	settings capture.Settings // as they were at the start
	backlog  *backlog
	cancel   context.CancelFunc

	failure atomic.Pointer[failure] // the first, or nil

	_ cacheLinePad
	// Only the goroutine of Capture uses the rest.
	out       *capture.Writer
	written   capture.Settings // the latest in the file
	seed      maphash.Seed
	origin    int64 // the time of the first event, on the cache's clock
	hasOrigin bool
	detail    []byte    // of the event that the next records complete
	giveUpAt  time.Time // the end of the grace period, once it has begun
	gaveUp    bool      // some events were not written, so no later one may be
	// keyBytes is the total length of the keys of so many stored values.
	keyBytes, values int64
}

// observedCache is the part of [observe.Target] that has no type parameters.
type observedCache interface {
	Describe() observe.Settings
	Sync()
}

// failure is why a capture stopped before its context ended.
type failure struct {
	ending capture.Ending
	err    error
}

// newSession returns a session for a cache that holds so many entries. It calls cancel if
// it fails. known has the settings that the cache itself cannot give.
func newSession(cache observedCache, cancel context.CancelFunc, entries int, known capture.Settings) *session {
	s := &session{cache: cache, cancel: cancel, seed: maphash.MakeSeed(), settings: known}
	s.settings = s.currentSettings()
	size := s.settings.Capacity
	if s.settings.MaxWeight > 0 { // Its capacity may be far above what it ever holds.
		size = entries
	}
	s.backlog = newBacklog(s.settings.Shards, eventsPerEpochFor(size), backlogLimit(entries), func() {
		s.fail(capture.FellBehind, fmt.Errorf("the writer fell more than %d bytes behind the cache", s.backlog.limit))
	})
	if !s.settings.Expiring {
		// Reading the real clock would double the cost of a hit.
		s.backlog.clock = clock.New(clockResolution)
	}
	return s
}

func (s *session) currentSettings() capture.Settings {
	d := s.cache.Describe()
	settings := capture.Settings{
		Strategy:     d.Strategy,
		Capacity:     d.Capacity,
		Shards:       d.Shards,
		MaxWeight:    d.MaxWeight,
		Expiring:     d.Expiring,
		TTL:          max(d.TTL, 0),
		Sliding:      d.Sliding,
		RefreshAfter: d.RefreshAfter,
		Jitter:       d.Jitter,
		Sized:        s.settings.Sized || d.MaxWeight > 0,
		StringKeys:   s.settings.StringKeys,
	}
	if s.values > 0 {
		settings.KeyBytes = int((s.keyBytes + s.values/2) / s.values)
	}
	return settings
}

// addChange adds an event other than a lookup to the backlog. The caller holds the lock
// of the event's shard.
func (s *session) addChange(e *observe.Event, m measurement) {
	if e.Kind == observe.Purge && e.Shard > 0 {
		return // Every shard reports a purge, and the file has it once.
	}
	var buffer [capture.MaxDetailBytes]byte
	event := toFileEvent(e, m.size, &s.settings)
	r := record{data: e.Hash, length: m.keyBytes, tag: event.Tag()}
	s.backlog.addChange(e.Shard, e.Now, r, event.AppendDetail(buffer[:0]))
}

// fail stops the capture. It does not block, so it may be called under a shard's lock.
func (s *session) fail(ending capture.Ending, err error) {
	s.backlog.stop()
	s.failure.CompareAndSwap(nil, &failure{ending, err})
	s.cancel()
}

// begin writes the start of the file.
func (s *session) begin(w io.Writer) {
	s.out = capture.NewWriter(w, s.settings)
	s.written = s.settings
}

// writePresent writes an entry that the cache held at the start, and reports whether to
// go on. m may be the result of a failed measurement.
func (s *session) writePresent(e *observe.Event, m measurement) bool {
	// Once size has failed, it is not known whether it failed on this entry.
	if f := s.failure.Load(); f != nil && f.ending == capture.Aborted {
		s.gaveUp = true
	}
	if !s.mayWrite() {
		return false
	}
	s.setTime(e.Now)
	s.countKey(m.keyBytes)
	event := toFileEvent(e, m.size, &s.settings)
	event.Key = s.conceal(e.Hash)
	s.out.WriteEvent(&event)
	return true
}

// run writes the backlog as it fills, until ctx ends or the capture fails.
func (s *session) run(ctx context.Context) error {
	ticker := time.NewTicker(flushInterval)
	defer ticker.Stop()
	s.flush()
	for ctx.Err() == nil && s.out.Err() == nil {
		select {
		case <-s.backlog.filled:
			s.writeBacklog()
		case <-ticker.C:
			s.writeBacklog()
			s.flush()
		case <-ctx.Done():
		}
	}
	s.backlog.stop()
	s.writeBacklog()
	s.flush()
	return s.end()
}

// end writes the last block, and returns the result of Capture.
func (s *session) end() error {
	if f := s.failure.Load(); f != nil {
		_ = s.out.Close(f.ending) // The first failure is the one to report.
		return fmt.Errorf("recorder: the capture ended early: %w", f.err)
	}
	if err := s.out.Close(capture.Finished); err != nil {
		return fmt.Errorf("recorder: the capture ended early: the writer failed: %w", err)
	}
	return nil
}

// flush writes out what is buffered, and the settings if they have changed.
func (s *session) flush() {
	s.out.Flush()
	if settings := s.currentSettings(); settings != s.written {
		s.out.WriteSettings(settings)
		s.written = settings
	}
}

func (s *session) writeBacklog() {
	const recordsPerCheck = 4096
	for records := range slices.Chunk(s.backlog.take(s.cache.Sync), recordsPerCheck) {
		if !s.mayWrite() {
			break
		}
		s.writeRecords(records)
	}
	s.backlog.release()
}

// mayWrite reports whether more events should be written. Once false, it stays so.
func (s *session) mayWrite() bool {
	if s.failure.Load() != nil && !s.gaveUp {
		if s.giveUpAt.IsZero() {
			s.giveUpAt = time.Now().Add(gracePeriod)
		}
		s.gaveUp = time.Now().After(s.giveUpAt)
	}
	return !s.gaveUp && s.out.Err() == nil
}

func (s *session) writeRecords(records []record) {
	for i := range records {
		r := &records[i]
		switch {
		case r.tag&^(capture.HitBit|capture.LoaderBit) == capture.Tag(capture.Read):
			s.out.Append(r.tag, s.conceal(r.data), nil)
		case r.tag == timeRecord:
			s.setTime(int64(r.data))
		case r.tag == detailRecord:
			length := len(s.detail) + int(r.length)
			s.detail = binary.LittleEndian.AppendUint64(s.detail, r.data)[:length]
		default:
			s.writeChange(r)
		}
	}
}

func (s *session) writeChange(r *record) {
	key := uint64(0)
	if r.tag != capture.Tag(capture.Purge) {
		key = s.conceal(r.data)
	}
	s.countKey(r.length)
	s.out.Append(r.tag, key, s.detail)
	s.detail = s.detail[:0]
}

// conceal hashes the cache's own hash of a key again. That one is only fast: it could be
// inverted, or help to make keys that collide in the running cache.
func (s *session) conceal(hash uint64) uint64 { return maphash.Comparable(s.seed, hash) }

// setTime gives the time of the events that follow, on the cache's clock.
func (s *session) setTime(now int64) {
	if !s.hasOrigin {
		s.origin = now
		s.hasOrigin = true
	}
	s.out.SetTime(time.Duration(now - s.origin))
}

// countKey adds a key to the mean length. Events without a value give none.
func (s *session) countKey(length uint16) {
	if length > 0 {
		s.keyBytes += int64(length)
		s.values++
	}
}
