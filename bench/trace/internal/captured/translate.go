package captured

import (
	"cmp"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/internal/capture"
)

const (
	// maxFillTime is how long after a miss an Add of its key counts as filling it.
	maxFillTime = 10 * time.Second
	// maxCountedMisses is how many misses of one key in a row count towards plainMisses.
	// A program with its own singleflight answers a whole stampede with one Add. If every
	// miss counted, it would seem not to fill its misses.
	maxCountedMisses = 4
)

// translator follows the recorded cache key by key.
type translator struct {
	summary Summary // with the first settings
	window  window
	keys    map[uint64]*keyState

	emit    func(*model.Event) error
	emitted model.Event // reused for each call of emit
	err     error       // from emit

	// latestFill is the expiry of the last value that was loaded for any key. It stands in
	// for a key that has had no load of its own.
	latestFill expiry
	// plainMisses counts the reads without a loader that missed a key which once had a
	// value, up to maxCountedMisses in a row. fills counts the Adds that followed such a miss.
	plainMisses, fills int
}

// keyState is what is known of a key in the recorded cache.
type keyState struct {
	size       int64
	fill       expiry        // of its latest loaded value, if hasFill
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

func newTranslator(settings capture.Settings, emit func(*model.Event) error) *translator {
	t := &translator{summary: Summary{Settings: settings}, emit: emit, keys: map[uint64]*keyState{}}
	t.summary.Weights = Weights{}
	t.window.release = t.release
	return t
}

func (t *translator) translate(e *capture.Event) {
	if e.Kind == capture.Purge {
		t.window.add(event{op: model.Flush, time: e.Time})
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
		t.present(e, k)
	case capture.Write:
		t.write(e, k)
	case capture.Update:
		t.update(e, k)
	case capture.Remove:
		t.remove(e, k)
	default:
		t.endLoad(e, k)
	}
}

func (t *translator) present(e *capture.Event, k *keyState) {
	t.summary.Entries++
	t.summary.startWeight += float64(e.Weight)
	set := t.store(e, k)
	set.uncounted = true
	t.window.add(set)
}

func (t *translator) read(e *capture.Event, k *keyState) {
	t.summary.Requests++
	get := event{op: model.Get, key: e.Key, size: k.size, time: e.Time, expiry: k.fill, hit: e.Hit}
	if !e.Hit {
		// Until a result says otherwise, this read only waited for another's load.
		get.noStore = true
		get.noLoad = true
		t.miss(e, k, t.window.add(get))
		return
	}
	t.summary.Hits++
	// Whether a stale hit started a refresh shows only when that ends. It may have found
	// one under way, or been held back by the limit on refreshes.
	stale := e.WithLoader && e.Time >= k.refreshDue
	get.noLoad = stale || !e.WithLoader
	get.noStore = k.loadFailed
	get.usesLatestFill = !k.hasFill
	get.storesIfProgramFills = !e.WithLoader
	number := t.window.add(get)
	if stale {
		k.loaderRead = number
	}
}

func (t *translator) miss(e *capture.Event, k *keyState, number uint64) {
	if e.WithLoader {
		k.loaderRead = number
		return
	}
	storedSinceMiss := k.plainMiss == 0
	if storedSinceMiss || e.Time-k.missedAt > maxFillTime {
		k.openMisses = 0
	}
	k.plainMiss = number
	k.openMisses++
	k.missedAt = e.Time
	if k.hadValue && k.openMisses <= maxCountedMisses {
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
	miss := t.window.at(k.plainMiss)
	set := t.store(e, k)
	if !followsMiss || !t.programFillsMisses() {
		t.window.add(set)
		return
	}
	t.noteFill(k, set.expiry)
	if miss == nil { // Another caller has filled the key already, or the miss has left the window.
		set.uncounted = true
		t.window.add(set)
		return
	}
	t.summary.Loads++
	t.summary.LoadedKeys++
	t.summary.FillTime.add(int64(e.Time - miss.time))
	set.noLoad = true
	t.moveMiss(miss, set)
}

// moveMiss replaces a miss, and the Set that answers it, with one Get in the Set's place.
func (t *translator) moveMiss(miss *event, set event) {
	miss.moved = true
	set.op = model.Get
	t.window.add(set)
}

func (t *translator) update(e *capture.Event, k *keyState) {
	set := t.store(e, k)
	if keepsDeadline(e, &t.summary.Settings) {
		set.op = model.Update
	}
	t.window.add(set)
}

func (t *translator) remove(e *capture.Event, k *keyState) {
	k.hadValue = false
	t.window.add(event{op: model.Delete, key: e.Key, time: e.Time})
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
	read := t.window.at(k.loaderRead)
	if read != nil {
		read.noLoad = false
		read.noStore = true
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

	set := t.store(e, k)
	t.noteFill(k, set.expiry)
	switch {
	case read == nil:
		set.uncounted = true
		t.window.add(set)
	case read.hit:
		// A hit stays where it is, since the old value may expire before the new one comes.
		read.noStore = false
		read.usesLatestFill = false
		read.size = set.size
		read.expiry = set.delayed(e.Time - read.time)
	default:
		t.moveMiss(read, set)
	}
}

// store notes that the cache stored the value of e, and returns the Set that does so.
func (t *translator) store(e *capture.Event, k *keyState) event {
	s := &t.summary
	s.Size.add(e.Size)
	s.Weight.add(e.Weight)
	s.Weights.add(e.Key, e.Size, e.Weight)
	refresh := cmp.Or(e.Refresh, s.RefreshAfter, capture.Forever)
	if refresh != capture.Forever && (e.OwnRefresh || s.RefreshAfter == 0) {
		s.OwnRefresh.add(max(int64(refresh), 1))
	}
	if refresh == capture.Forever && s.OwnRefresh.count > 0 {
		// A replay gives such a cache a refresh time, which must not apply to this value.
		e.Refresh = capture.Forever
	}
	k.refreshDue = e.Time + min(refresh, capture.Forever-e.Time)
	k.size = e.Size
	// Forget any pending miss. If a later Add moved it to after this value, it would replay as a hit.
	k.plainMiss = 0
	k.hadValue = true
	k.loadFailed = false
	return event{op: model.Set, key: e.Key, size: e.Size, time: e.Time, expiry: expiryOf(e, &s.Settings)}
}

func (t *translator) noteFill(k *keyState, fill expiry) {
	k.fill = fill
	k.hasFill = true
	t.latestFill = fill
}

// release settles what was left open of an event, and emits it.
func (t *translator) release(e *event, number uint64) {
	if e.moved || t.err != nil {
		return
	}
	if e.op == model.Get && !e.hit && e.noLoad && t.keys[e.key].loaderRead == number {
		e.noLoad = false // Its load is still under way.
	}
	if e.usesLatestFill {
		e.expiry = t.latestFill
	}
	if e.storesIfProgramFills && !t.programFillsMisses() {
		e.noStore = true
	}
	if e.op == model.Get && !e.noStore && !t.summary.refreshes() {
		// If a replay adds a refresh, each read that would fill a miss can start one, as in a log.
		e.noLoad = false
	}
	e.toModel(&t.emitted, t.summary.Sized)
	t.err = t.emit(&t.emitted)
}
