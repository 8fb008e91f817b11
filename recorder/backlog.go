package recorder

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lru/lru/internal/capture"
	"github.com/lru/lru/internal/clock"
	"github.com/lru/lru/internal/observe"
)

// backlog holds the events of a capture between the calls that cause them and the
// goroutine that writes them.
//
// # Adding an event
//
// A hit takes about as long as one contended atomic operation, so an event can afford
// neither a lock nor a shared counter. Each shard of the cache has buffers of its own
// here, and the lock of that shard, which the caller holds anyway, guards them.
//
// # The order across shards
//
// The clock cannot order events: it may be coarse, or stand still. So each event is
// stamped with a shared epoch, which is read far more often than it is written. A shard
// advances the epoch after every eventsPerEpoch of its own events, and also whenever the
// time has moved on by timeResolution. It then adds a record of the new epoch's time.
//
// Sorting by epoch keeps the exact order within a shard, and so for each key. Across
// shards, an event moves by about eventsPerEpoch places.
//
// # Taking the events
//
// Each shard has two sides, and the state says which one to fill:
//
//	calls ---> side 0: [chunk][chunk][chu..      the writer switches sides, waits until
//	           side 1: [chunk][ch..  ---> sort   each shard's lock has been free, and
//	                                             then has the old side to itself
//
// All shards switch at the same moment, and stop at the same moment. So what has been
// taken is always all that happened up to some point, with no holes.
type backlog struct {
	shards         []shardBuffer
	limit          int64 // on bytes
	eventsPerEpoch int
	// clock gives the times for a cache that has no clock of its own. Otherwise it is nil.
	clock *clock.Clock
	// filled is signalled when there is enough to be worth taking.
	filled chan struct{}
	// overflow is called, with a shard's lock held, each time that bytes exceeds limit.
	overflow func()

	_ cacheLinePad
	// state is the stopped bit, the side bit and the epoch.
	state atomic.Uint32
	// epochTime is about the time of the current epoch.
	epochTime atomic.Int64
	// bytes is the memory of the full chunks that have not been written yet.
	bytes atomic.Int64
	_     cacheLinePad

	// Only the writing goroutine uses these.
	starts []int32  // for sorting
	sorted []record // what take returned
	taken  int64    // the part of bytes that sorted stands for
}

// cacheLinePad keeps fields that different processors write out of one cache line.
type cacheLinePad [64]byte

const (
	timeResolution = int64(10 * time.Microsecond)

	stoppedBit = 1 << 31
	sideShift  = 30
	sideBit    = 1 << sideShift
	epochMask  = sideBit - 1
	// epochStep leaves a number free below each epoch for the record of its time, which
	// thus sorts before the epoch's events.
	epochStep = 2

	// maxLimit keeps the epoch from reaching sideBit, since each epoch adds a record.
	maxLimit = 1 << 30
	// takeAt is the backlog at which the writer is woken. Waking it, and its visit to each
	// shard, cost the callers time too.
	takeAt = 1 << 20
)

// record is one event, or a part of one. It has no pointers, so the backlog keeps no
// key or value alive, and costs the garbage collector nothing.
type record struct {
	data  uint64 // the hash of a key, a time, or eight bytes of a detail
	epoch uint32
	// length is that of a string key, or for a detailRecord the bytes of data in use.
	length uint16
	tag    capture.Tag
}

// The tags of the records that are not events. No event has either.
const (
	timeRecord   capture.Tag = 0    // the time of an epoch
	detailRecord capture.Tag = 0xff // a part of the detail of the next event
)

const (
	recordBytes  = 16
	chunkRecords = 128
	chunkBytes   = chunkRecords * recordBytes
)

// chunk is the unit in which buffers grow, so that growing never copies under a lock.
type chunk [chunkRecords]record

var chunkPool = sync.Pool{New: func() any { return new(chunk) }}

// shardBuffer holds the events of one shard.
type shardBuffer struct {
	untilEpoch int         // events
	current    [2][]record // by side: the used part of a chunk, or nil
	full       [2][]*chunk // by side: the chunks before the current one
	_          [24]byte    // up to two cache lines
}

func newBacklog(shards, eventsPerEpoch int, limit int64, overflow func()) *backlog {
	b := &backlog{
		shards:         make([]shardBuffer, shards),
		limit:          min(limit, maxLimit),
		eventsPerEpoch: eventsPerEpoch,
		filled:         make(chan struct{}, 1),
		overflow:       overflow,
	}
	b.epochTime.Store(math.MinInt64 / 2) // The first event starts an epoch.
	for i := range b.shards {
		// Shards that all started from the same count would all advance the epoch together.
		b.shards[i].untilEpoch = 1 + i*eventsPerEpoch/shards
	}
	return b
}

// eventsPerEpochFor returns the eventsPerEpoch for a cache of so many entries. An epoch costs
// each processor a CPU cache miss. The larger the captured cache, the less the exact order matters.
func eventsPerEpochFor(entries int) int { return min(max(entries/16, 32), 512) }

// readTags gives the tag of each kind of lookup.
var readTags = [...]capture.Tag{
	0:                                capture.Tag(capture.Read),
	observe.Hit:                      capture.Tag(capture.Read) | capture.HitBit,
	observe.WithLoader:               capture.Tag(capture.Read) | capture.LoaderBit,
	observe.Hit | observe.WithLoader: capture.Tag(capture.Read) | capture.HitBit | capture.LoaderBit,
}

// Read adds a lookup, as [observe.Observer] asks. The caller holds the shard's lock. This
// is all that a capture adds to a hit, so it usually makes no further call.
func (b *backlog) Read(shard int, hash uint64, now int64, kind observe.ReadKind) {
	if b.clock != nil {
		now = b.clock.Now()
	}
	tag := readTags[kind]
	s := &b.shards[shard]
	if b.epochIsDue(s, now) {
		b.advanceEpoch(s, now)
	}
	state := b.state.Load()
	current := &s.current[state>>sideShift&1]
	if n := len(*current); n < cap(*current) && state&stoppedBit == 0 {
		*current = (*current)[:n+1]
		(*current)[n] = record{data: hash, epoch: state & epochMask, tag: tag}
		return
	}
	b.add(s, state, record{data: hash, tag: tag})
}

// addChange adds any other event, after its detail. The caller holds the shard's lock.
func (b *backlog) addChange(shard int, now int64, event record, detail []byte) {
	if b.clock != nil {
		now = b.clock.Now()
	}
	s := &b.shards[shard]
	// A purge concerns every shard, so no other event may share its epoch.
	isPurge := event.tag == capture.Tag(capture.Purge)
	if b.epochIsDue(s, now) || isPurge {
		b.advanceEpoch(s, now)
	}
	state := b.state.Load() // One reading keeps the records together.
	for part := range slices.Chunk(detail, 8) {
		var word [8]byte
		copy(word[:], part)
		b.add(s, state, record{data: binary.LittleEndian.Uint64(word[:]), length: uint16(len(part)), tag: detailRecord})
	}
	b.add(s, state, event)
	if isPurge {
		b.advanceEpoch(s, now)
	}
}

// epochIsDue counts an event, and reports whether it should start a new epoch.
func (b *backlog) epochIsDue(s *shardBuffer, now int64) bool {
	s.untilEpoch--
	return s.untilEpoch <= 0 || now-b.epochTime.Load() >= timeResolution
}

func (b *backlog) advanceEpoch(s *shardBuffer, now int64) {
	s.untilEpoch = b.eventsPerEpoch
	if b.state.Load()&stoppedBit != 0 {
		return
	}
	// The state changes first, so that whoever sees the new time also gets the new epoch.
	state := b.state.Add(epochStep)
	if now > b.epochTime.Load() {
		b.epochTime.Store(now)
	}
	b.add(s, state-1, record{data: uint64(now), tag: timeRecord})
}

// add appends r to the side that state names, unless the backlog had stopped by then.
func (b *backlog) add(s *shardBuffer, state uint32, r record) {
	if state&stoppedBit != 0 {
		return
	}
	side := state >> sideShift & 1
	current := &s.current[side]
	if len(*current) == cap(*current) {
		b.startChunk(s, side)
	}
	r.epoch = state & epochMask
	*current = append(*current, r)
}

func (b *backlog) startChunk(s *shardBuffer, side uint32) {
	previous := s.current[side]
	next := chunkPool.Get().(*chunk)
	// The writing goroutine used this memory last, probably on another processor. Clearing
	// it fetches all its cache lines at once, where every fourth event would wait for one.
	clear(next[:])
	s.current[side] = next[:0]
	if previous == nil {
		return
	}
	s.full[side] = append(s.full[side], (*chunk)(previous))
	bytes := b.bytes.Add(chunkBytes)
	if bytes > b.limit {
		b.overflow()
	} else if bytes >= takeAt {
		select {
		case b.filled <- struct{}{}:
		default:
		}
	}
}

// stop makes every shard ignore the events that follow.
func (b *backlog) stop() { b.state.Or(stoppedBit) }

// take returns the records that were added since the last call, in order. They count
// against the limit until [backlog.release]. waitForShards must return only when every
// call of Read or addChange that began before it has returned.
func (b *backlog) take(waitForShards func()) []record {
	state := b.switchSides()
	side := state >> sideShift & 1
	waitForShards()

	// This is a counting sort. It is stable, so each shard's records keep their order.
	epochs := int(state&epochMask) + 1
	starts := slices.Grow(b.starts[:0], epochs+1)[:epochs+1]
	clear(starts)
	b.eachChunk(side, func(records []record) {
		for i := range records {
			starts[records[i].epoch+1]++
		}
	})
	for epoch := range epochs {
		starts[epoch+1] += starts[epoch]
	}
	total := int(starts[epochs])
	sorted := slices.Grow(b.sorted[:0], total)[:total]
	b.eachChunk(side, func(records []record) {
		for i := range records {
			next := &starts[records[i].epoch]
			sorted[*next] = records[i]
			*next++
		}
	})
	b.starts = starts
	b.sorted = sorted
	b.empty(side)
	return sorted
}

// switchSides starts the other side at epoch 0, and returns the last state of the old one.
func (b *backlog) switchSides() uint32 {
	for {
		old := b.state.Load()
		if b.state.CompareAndSwap(old, (old^sideBit)&^epochMask) {
			return old
		}
	}
}

// eachChunk visits the records of one side, shard by shard.
func (b *backlog) eachChunk(side uint32, visit func([]record)) {
	for i := range b.shards {
		s := &b.shards[i]
		for _, c := range s.full[side] {
			visit(c[:])
		}
		visit(s.current[side])
	}
}

// empty recycles the chunks of one side.
func (b *backlog) empty(side uint32) {
	for i := range b.shards {
		s := &b.shards[i]
		for _, c := range s.full[side] {
			chunkPool.Put(c)
			b.taken += chunkBytes
		}
		clear(s.full[side])
		s.full[side] = s.full[side][:0]
		if s.current[side] != nil {
			chunkPool.Put((*chunk)(s.current[side][:chunkRecords]))
			s.current[side] = nil
		}
	}
}

// release says that the records from the last take have been written.
func (b *backlog) release() {
	b.bytes.Add(-b.taken)
	b.taken = 0
}
