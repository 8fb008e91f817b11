// Package captured turns what a capture recorded into events that can be replayed on a
// cache of any size.
//
// A capture says what one cache did: a read missed, others joined it, and later a load
// stored a value. A replay needs what was asked: a Get that stores at once if it misses.
// So each result is matched with the read that it answers:
//
//	recorded                        replayed
//	miss, miss, loaded              a Get that stores nothing, and one that stores
//	miss, Add                       a Get that stores
//	miss, not found or failed       a Get that stores nothing
//	stale hit, refreshed            a Get that refreshes
//	hit                             a Get that, in a smaller cache, misses and stores
//	                                as the key's latest load did
//
// The Get that stores is moved to the moment when the value arrived. With the recorded
// settings, a replay then has the same entries and deadlines as the real cache, however
// long the loads took, and callers who shared a load all miss, as they did.
//
// To match them, events wait in a window of fixed size. A result that comes later than
// that is replayed as a Set.
package captured

import (
	"errors"
	"io"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/internal/capture"
)

// Summary is what a capture says beside its events.
type Summary struct {
	capture.Settings      // the latest
	Resized          bool // the capacity or the weight limit changed during the capture
	Ending           capture.Ending

	// Entries is the number of entries at the start, and startWeight is their weight.
	Entries     int
	startWeight float64

	Requests, Hits int
	// Loads counts the calls of a loader, and the Adds that filled a miss. LoadedKeys is
	// the same with each key of a batch counted.
	Loads, LoadedKeys int
	// LoadTime is that of a loader's call, and FillTime that from a miss to its Add.
	LoadTime, FillTime Mean
	// Size and Weight are those of the values stored. OwnRefresh is the time until a
	// refresh, of the values that had their own.
	Size, Weight, OwnRefresh Mean
	Weights                  Weights
}

// HadRoom reports whether the cache was in use at the start, and far from its limits. The
// margin is wide because shards do not fill evenly.
func (s *Summary) HadRoom() bool {
	const nearlyFull = 0.75
	return s.Entries > 0 && float64(s.Entries) < nearlyFull*float64(s.Capacity) &&
		(s.MaxWeight == 0 || s.startWeight < nearlyFull*float64(s.MaxWeight))
}

// refreshes reports whether the cache refreshes any of its values.
func (s *Summary) refreshes() bool { return s.RefreshAfter > 0 || s.OwnRefresh.count > 0 }

// Mean is a running mean.
type Mean struct {
	sum   float64
	count int
}

func (m *Mean) add(x int64) {
	m.sum += float64(x)
	m.count++
}

// Value returns the mean, or 0 if there is nothing in it.
func (m Mean) Value() float64 { return m.sum / float64(max(m.count, 1)) }

// Read gives the events of a capture to emit. If limit is above
// zero, it stops after that many requests. It returns a Summary even if emit fails.
func Read(r *capture.Reader, limit int, emit func(*model.Event) error) (*Summary, error) {
	t := newTranslator(r.Settings, emit)
	var e capture.Event
	for t.err == nil && (limit <= 0 || t.summary.Requests < limit) {
		err := r.Next(&e)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		t.translate(&e)
	}
	t.window.releaseAll()

	summary := t.summary // A copy lets the translator be collected.
	summary.Resized = r.Settings.Capacity != summary.Capacity || r.Settings.MaxWeight != summary.MaxWeight
	summary.Settings = r.Settings
	summary.Ending = r.Ending
	return &summary, t.err
}
