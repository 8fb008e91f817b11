package captured

import (
	"cmp"
	"time"

	"github.com/lru/lru/internal/capture"
)

const (
	// windowEvents is how many events can pass between a read and its result: a
	// second's worth in a very busy cache.
	windowEvents = 1 << 20
	// maxFillTime is how long after a miss an Add of its key counts as filling it.
	maxFillTime = 10 * time.Second
)

// translator follows the recorded cache key by key.
type translator struct {
	summary Summary // with the first settings
	emit    func(*Event) error
	err     error // from emit

	// window holds the latest events. They are numbered from 1, and the next gets number
	// added+1. An event is emitted when its place is needed again.
	window []waitingEvent
	added  uint64
	keys   map[uint64]*keyState

	// latestFill is the Expiry of the last value that was loaded for any key. It stands in
	// for a key that has had no load of its own.
	latestFill Expiry
	// plainMisses counts the reads without a loader that missed a key which once had a
	// value, and fills those that an Add followed.
	plainMisses, fills int
}

// waitingEvent is an event in the window.
type waitingEvent struct {
	Event
	hit bool // it is a Get that hit in the recorded cache
	// needsFill says that its Expiry is to be latestFill, and ifFilled that it stores only
	// if the program fills its misses. Both are left open for as long as possible, so that
	// the first requests of a capture benefit from what the later ones show.
	needsFill, ifFilled bool
}

// keyState is what is known of a key in the recorded cache.
type keyState struct {
	size       int64
	fill       Expiry        // of its latest loaded value, if hasFill
	refreshDue time.Duration // of its present value

	// loaderRead and plainMiss are the numbers of the latest reads that await a result,
	// or 0: a miss or a stale hit with a loader, and a miss without one.
	loaderRead, plainMiss uint64
	// openMisses counts the misses without a loader that no Add has answered. The latest
	// was at missedAt.
	openMisses int
	missedAt   time.Duration

	hasFill    bool
	hadValue   bool // it was stored, and has not been removed since
	loadFailed bool // its latest load failed or found nothing
}

func newTranslator(settings capture.Settings, emit func(*Event) error) *translator {
	return &translator{summary: Summary{Settings: settings}, emit: emit, keys: map[uint64]*keyState{}}
}

func (t *translator) translate(e *capture.Event) {
	if e.Kind == capture.Purge {
		t.add(waitingEvent{Event: Event{Op: Purge, Time: e.Time}})
		return
	}
	k := t.keys[e.Key]
	if k == nil {
		k = new(keyState)
		t.keys[e.Key] = k
	}
	switch e.Kind {
	case capture.Read:
		t.read(e, k)
	case capture.Present:
		t.summary.Entries++
		t.addStore(Store, e, t.noteValue(e, k))
	case capture.Write:
		t.write(e, k)
	case capture.Update:
		t.addStore(Update, e, t.noteValue(e, k))
	case capture.Remove:
		t.remove(e, k)
	default:
		t.endLoad(e, k)
	}
}

func (t *translator) read(e *capture.Event, k *keyState) {
	t.summary.Requests++
	get := waitingEvent{Event: Event{Op: Get, Key: e.Key, Size: k.size, Time: e.Time, Expiry: k.fill}, hit: e.Hit}
	if !e.Hit {
		// Until a result says otherwise, this read only waited for another's load.
		get.NoStore = true
		get.NoLoad = true
		t.miss(e, k, t.add(get))
		return
	}
	t.summary.Hits++
	// Whether a stale hit started a refresh shows only when that ends. It may have found
	// one under way, or been held back by the limit on refreshes.
	stale := e.WithLoader && e.Time >= k.refreshDue
	get.NoLoad = stale || !e.WithLoader
	get.NoStore = k.loadFailed
	get.needsFill = !k.hasFill
	get.ifFilled = !e.WithLoader
	number := t.add(get)
	if stale {
		k.loaderRead = number
	}
}

func (t *translator) miss(e *capture.Event, k *keyState, number uint64) {
	if e.WithLoader {
		k.loaderRead = number
		return
	}
	if e.Time-k.missedAt > maxFillTime {
		k.openMisses = 0
	}
	k.plainMiss = number
	k.openMisses++
	k.missedAt = e.Time
	if k.hadValue {
		t.plainMisses++
	}
}

// programFillsMisses reports whether a miss without a loader is usually followed by an
// Add. If not, an Add that happens to follow one is a write like any other.
func (t *translator) programFillsMisses() bool { return 2*t.fills >= t.plainMisses }

func (t *translator) write(e *capture.Event, k *keyState) {
	followsMiss := k.openMisses > 0 && e.Time-k.missedAt <= maxFillTime
	if followsMiss {
		k.openMisses--
		if k.hadValue {
			t.fills++
		}
	}
	miss := t.waiting(k.plainMiss)
	expiry := t.noteValue(e, k)
	if !followsMiss || !t.programFillsMisses() {
		t.addStore(Set, e, expiry)
		return
	}
	t.noteFill(k, expiry)
	if miss == nil { // Several callers missed, and another has filled the key already.
		t.addStore(Store, e, expiry)
		return
	}
	t.summary.Loads++
	t.summary.LoadedKeys++
	t.summary.FillTime.add(int64(e.Time - miss.Time))
	miss.Op = moved
	t.add(waitingEvent{Event: Event{Op: Get, NoLoad: true, Key: e.Key, Size: e.Size, Time: e.Time, Expiry: expiry}})
}

func (t *translator) remove(e *capture.Event, k *keyState) {
	k.hadValue = false
	t.add(waitingEvent{Event: Event{Op: Delete, Key: e.Key, Time: e.Time}})
}

// endLoad gives the result of a load to the latest read that awaited it.
func (t *translator) endLoad(e *capture.Event, k *keyState) {
	t.summary.LoadedKeys++
	if e.First {
		t.summary.Loads++
		if e.Duration > 0 {
			t.summary.LoadTime.add(int64(e.Duration))
		}
	}
	read := t.waiting(k.loaderRead)
	if read != nil {
		read.NoLoad = false
		read.NoStore = true
	}
	if e.Superseded { // The read may be that of a newer load, so it goes on waiting.
		return
	}
	k.loaderRead = 0
	if e.Kind != capture.Loaded {
		k.loadFailed = true
		if e.Kind == capture.NotFound && e.Background {
			t.remove(e, k)
		}
		return
	}

	expiry := t.noteValue(e, k)
	t.noteFill(k, expiry)
	switch {
	case read == nil:
		t.addStore(Store, e, expiry)
	case read.hit:
		// A hit stays where it is, since the old value may expire before the new one comes.
		read.NoStore = false
		read.needsFill = false
		read.Size = e.Size
		read.Expiry = expiry.delayed(e.Time - read.Time)
	default:
		read.Op = moved
		t.add(waitingEvent{Event: Event{Op: Get, Key: e.Key, Size: e.Size, Time: e.Time, Expiry: expiry}})
	}
}

// noteValue records that the cache stored the value of e, and returns its Expiry.
func (t *translator) noteValue(e *capture.Event, k *keyState) Expiry {
	s := &t.summary
	s.Size.add(e.Size)
	s.Weight.add(e.Weight)
	refresh := cmp.Or(e.Refresh, s.RefreshAfter, capture.Forever)
	if refresh != capture.Forever && (e.OwnRefresh || s.RefreshAfter == 0) {
		s.OwnRefresh.add(max(int64(refresh), 1))
	}
	k.refreshDue = e.Time + min(refresh, capture.Forever-e.Time)
	k.size = e.Size
	k.plainMiss = 0 // Moved past this value, the miss would hit.
	k.hadValue = true
	k.loadFailed = false
	return expiryOf(e, &s.Settings)
}

func (t *translator) noteFill(k *keyState, expiry Expiry) {
	k.fill = expiry
	k.hasFill = true
	t.latestFill = expiry
}

func (t *translator) addStore(op Op, e *capture.Event, expiry Expiry) {
	t.add(waitingEvent{Event: Event{Op: op, Key: e.Key, Size: e.Size, Time: e.Time, Expiry: expiry}})
}

// add puts an event into the window, and returns its number. That may emit an older
// event, and move the others, so no pointer from waiting outlives this call.
func (t *translator) add(e waitingEvent) uint64 {
	if len(t.window) < windowEvents {
		t.window = append(t.window, e)
	} else {
		place := &t.window[t.added%windowEvents]
		t.release(place, t.added+1-windowEvents)
		*place = e
	}
	t.added++
	return t.added
}

// waiting returns the event with that number, or nil if it is not in the window.
func (t *translator) waiting(number uint64) *waitingEvent {
	if number == 0 || t.added-number >= windowEvents {
		return nil
	}
	return &t.window[(number-1)%windowEvents]
}

// release settles what was left open of an event, and emits it.
func (t *translator) release(e *waitingEvent, number uint64) {
	if e.Op == moved || t.err != nil {
		return
	}
	if e.Op == Get && !e.hit && e.NoLoad && t.keys[e.Key].loaderRead == number {
		e.NoLoad = false // Its load is still under way.
	}
	if e.needsFill {
		e.Expiry = t.latestFill
	}
	if e.ifFilled && !t.programFillsMisses() {
		e.NoStore = true
	}
	t.err = t.emit(&e.Event)
}

// finish emits the events that are still in the window.
func (t *translator) finish() {
	for i := t.added - uint64(len(t.window)); i < t.added; i++ {
		t.release(&t.window[i%windowEvents], i+1)
	}
}
