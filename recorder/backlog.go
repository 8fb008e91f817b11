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
// stamped with a shared tick, which is read far more often than it is written. A shard
// advances the tick after every eventsPerTick of its own events, and also whenever the
// time has moved on by timeResolution. It then adds a record of the new tick's time.
//
// Sorting by tick keeps the exact order within a shard, and so for each key. Across
// shards, an event moves by about eventsPerTick places.
//
// # Taking the events
//
// Each shard has two sides, and the stamp says which one to fill:
//
//	calls ---> side 0: [chunk][chunk][chu..      the writer switches sides, waits until
//	           side 1: [chunk][ch..  ---> sort   each shard's lock has been free, and
//	                                             then has the old side to itself
//
// All shards switch at the same moment, and stop at the same moment. So what has been
// taken is always all that happened up to some point, with no holes.
type backlog struct {
	shards        []shardBuffer
	limit         int64 // on bytes
	eventsPerTick int
	// clock gives the times for a cache that has no clock of its own. Otherwise it is nil.
	clock *clock.Clock
	// filled is signalled when there is enough to be worth taking.
	filled chan struct{}
	// overflow is called, with a shard's lock held, when bytes exceeds limit.
	overflow func()

	_ cacheLinePad
	// stamp is the stopped bit, the side bit and the tick.
	stamp atomic.Uint32
	// tickTime is about the time of the current tick.
	tickTime atomic.Int64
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
	tickMask   = sideBit - 1
	// tickStep leaves a number free below each tick for the record of its time, which
	// thus sorts before the tick's events.
	tickStep = 2

	// maxLimit keeps the tick from reaching sideBit, since each tick adds a record.
	maxLimit = 1 << 30
	// takeAt is the backlog at which the writer is woken. Waking it, and its visit to each
	// shard, cost the callers time too.
	takeAt = 1 << 20
)

// record is one event, or a part of one. It has no pointers, so the backlog keeps no
// key or value alive, and costs the garbage collector nothing.
type record struct {
	data uint64 // the hash of a key, a time, or eight bytes of a detail
	tick uint32
	// length is that of a string key, or for a detailRecord the bytes of data in use.
	length uint16
	tag    capture.Tag
}

// The tags of the records that are not events. No event has either.
const (
	timeRecord   capture.Tag = 0    // the time of a tick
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
	untilTick int         // events
	current   [2][]record // by side: the used part of a chunk, or nil
	full      [2][]*chunk // by side: the chunks before the current one
	_         [24]byte    // up to two cache lines
}

func newBacklog(shards, eventsPerTick int, limit int64, overflow func()) *backlog {
	b := &backlog{
		shards:        make([]shardBuffer, shards),
		limit:         min(limit, maxLimit),
		eventsPerTick: eventsPerTick,
		filled:        make(chan struct{}, 1),
		overflow:      overflow,
	}
	b.tickTime.Store(math.MinInt64 / 2) // The first event starts a tick.
	for i := range b.shards {
		// Shards that all started from the same count would all tick together.
		b.shards[i].untilTick = 1 + i*eventsPerTick/shards
	}
	return b
}

// eventsPerTickFor returns the eventsPerTick for a cache of so many entries. A tick costs
// each processor a cache miss, and the larger the cache, the less the exact order matters.
func eventsPerTickFor(entries int) int { return min(max(entries/16, 32), 512) }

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
	if b.tickIsDue(s, now) {
		b.advanceTick(s, now)
	}
	stamp := b.stamp.Load()
	current := &s.current[stamp>>sideShift&1]
	if n := len(*current); n < cap(*current) && stamp&stoppedBit == 0 {
		*current = (*current)[:n+1]
		(*current)[n] = record{data: hash, tick: stamp & tickMask, tag: tag}
		return
	}
	b.add(s, stamp, record{data: hash, tag: tag})
}

// addChange adds any other event, after its detail. The caller holds the shard's lock.
func (b *backlog) addChange(shard int, now int64, event record, detail []byte) {
	if b.clock != nil {
		now = b.clock.Now()
	}
	s := &b.shards[shard]
	// A purge concerns every shard, so no other event may share its tick.
	isPurge := event.tag == capture.Tag(capture.Purge)
	if b.tickIsDue(s, now) || isPurge {
		b.advanceTick(s, now)
	}
	stamp := b.stamp.Load() // One stamp keeps the records together.
	for part := range slices.Chunk(detail, 8) {
		var word [8]byte
		copy(word[:], part)
		b.add(s, stamp, record{data: binary.LittleEndian.Uint64(word[:]), length: uint16(len(part)), tag: detailRecord})
	}
	b.add(s, stamp, event)
	if isPurge {
		b.advanceTick(s, now)
	}
}

// tickIsDue counts an event, and reports whether it should start a new tick.
func (b *backlog) tickIsDue(s *shardBuffer, now int64) bool {
	s.untilTick--
	return s.untilTick <= 0 || now-b.tickTime.Load() >= timeResolution
}

func (b *backlog) advanceTick(s *shardBuffer, now int64) {
	s.untilTick = b.eventsPerTick
	if b.stamp.Load()&stoppedBit != 0 {
		return
	}
	// The stamp changes first, so that whoever sees the new time also gets the new tick.
	stamp := b.stamp.Add(tickStep)
	if now > b.tickTime.Load() {
		b.tickTime.Store(now)
	}
	b.add(s, stamp-1, record{data: uint64(now), tag: timeRecord})
}

// add appends r to the side that stamp names, unless the backlog had stopped by then.
func (b *backlog) add(s *shardBuffer, stamp uint32, r record) {
	if stamp&stoppedBit != 0 {
		return
	}
	side := stamp >> sideShift & 1
	current := &s.current[side]
	if len(*current) == cap(*current) {
		b.startChunk(s, side)
	}
	r.tick = stamp & tickMask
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
func (b *backlog) stop() { b.stamp.Or(stoppedBit) }

// take returns the records that were added since the last call, in order. They count
// against the limit until [backlog.release]. waitForShards must return only when every
// call of Read or addChange that began before it has returned.
func (b *backlog) take(waitForShards func()) []record {
	stamp := b.switchSides()
	side := stamp >> sideShift & 1
	waitForShards()

	// This is a counting sort. It is stable, so each shard's records keep their order.
	ticks := int(stamp&tickMask) + 1
	starts := slices.Grow(b.starts[:0], ticks+1)[:ticks+1]
	clear(starts)
	b.eachChunk(side, func(records []record) {
		for i := range records {
			starts[records[i].tick+1]++
		}
	})
	for tick := range ticks {
		starts[tick+1] += starts[tick]
	}
	total := int(starts[ticks])
	sorted := slices.Grow(b.sorted[:0], total)[:total]
	b.eachChunk(side, func(records []record) {
		for i := range records {
			next := &starts[records[i].tick]
			sorted[*next] = records[i]
			*next++
		}
	})
	b.starts = starts
	b.sorted = sorted
	b.empty(side)
	return sorted
}

// switchSides starts the other side at tick 0, and returns the last stamp of the old one.
func (b *backlog) switchSides() uint32 {
	for {
		old := b.stamp.Load()
		if b.stamp.CompareAndSwap(old, (old^sideBit)&^tickMask) {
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
