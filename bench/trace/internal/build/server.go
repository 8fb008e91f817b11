package build

// The log of a cache server shows commands but not their replies. It does show every
// write, though. So this file replays it on a server that has room for every key, and
// learns two things that a replay on a smaller cache needs:
//
//   - Whether a conditional command, such as SET XX or RENAME, took effect. Those that
//     did become plain writes and deletes, and the others are removed.
//   - Which reads had no value to find. A miss on those stores nothing. Any other miss is
//     caused by the smaller cache, and the client is taken to fill it.
//
// The log does not show what the server held when it began. Reads that depend on that
// are flagged as uncertain, and widen the range of hits that the server may have had.

import (
	"math"
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
)

// never is the deadline of a key that has no TTL.
const never = time.Duration(math.MaxInt64)

// A client that misses reads the key once, or twice if it takes a lock in between, and
// then writes it. So the last fillReads reads before a key's first write are replayed as
// misses, if they come within fillTime of it, and do not count towards the warning. The top
// of the warning's range still allows that they hit. Earlier reads may have hit an older value.
const (
	fillReads = 2
	fillTime  = 10 * time.Second
)

// presence is what the log has shown about whether a key exists.
type presence uint8

const (
	unseen   presence = iota // it exists only if the server held its value before the log began
	absent                   // it was deleted, or has expired
	present                  // it was stored
	doubtful                 // a command that is not modelled may have stored or deleted it
)

// serverKey is the state of one key on the server.
type serverKey struct {
	deadline time.Duration
	lastTTL  time.Duration // the last TTL that took effect
	size     packedSize
	// lastReads has the indexes, plus one, of the latest reads while it was unseen.
	lastReads [fillReads]uint32

	presence   presence
	everStored bool // somewhere in the log, a command may store it
	everRead   bool
	unmodelled bool // somewhere in the log, a command that is not modelled touches it
}

// server replays a trace with unlimited room.
type server struct {
	trace *Trace
	keys  []serverKey // by id

	source serverKey // the key of the last Source change, as it was then
	copied bool      // whether the last change that needed a source took effect
}

// commandIndex returns the index of a name in b.commands, and adds it if it is new. The
// names come from a format's own table, which has fewer than 256.
func (b *Builder) commandIndex(name string) uint8 {
	if name == "" {
		return 0
	}
	i := slices.Index(b.commands, name)
	if i < 0 {
		i = len(b.commands)
		b.commands = append(b.commands, name)
	}
	return uint8(i)
}

// resolveCommands leaves only unconditional changes with the operations that package
// trace exports. If the log shows every write, it also sets Flags and ServerHits. If not,
// every command is taken to succeed.
func (t *Trace) resolveCommands(showsWrites bool, commands []string) {
	switch {
	case !showsWrites:
		t.Changes = slices.DeleteFunc(t.Changes, func(c Change) bool { return !c.Op.IsReplayable() })
	case len(t.Changes) == 0:
		t.Flags = slices.Repeat([]model.ReadFlags{model.Uncertain}, len(t.IDs))
		t.ServerHits = model.ServerHits{Most: len(t.IDs), Unwritten: len(t.IDs)}
	default:
		s := server{trace: t, keys: make([]serverKey, t.Keys.Len())}
		s.survey(commands)
		s.replay()
	}
}

// survey records what is true of each key anywhere in the log, and names the commands
// that are not modelled and touch a key that is read.
func (s *server) survey(commands []string) {
	t := s.trace
	for i := range s.keys {
		s.keys[i].deadline = never
		s.keys[i].size = borrowedFlag
	}
	if len(commands) > 0 {
		for _, id := range t.IDs {
			s.keys[id].everRead = true
		}
	}
	matters := make([]bool, len(commands))
	for _, c := range t.Changes {
		key := &s.keys[c.Key]
		stores := c.Op == model.Set || c.Op == model.Update || c.Op == model.MayWrite
		if stores && c.conditions&model.IfPresent == 0 {
			key.everStored = true
		}
		if (c.Op == model.MayDelete || c.Op == model.MayWrite) && key.everRead {
			key.unmodelled = true
			matters[c.command] = true
		}
	}
	for i, name := range commands {
		if matters[i] {
			t.ServerHits.Unmodelled = append(t.ServerHits.Unmodelled, name)
		}
	}
}

// replay goes through the events in order, and keeps the changes that a cache must replay.
func (s *server) replay() {
	t := s.trace
	if t.Flags == nil {
		t.Flags = make([]model.ReadFlags, len(t.IDs))
	}
	pending := t.Changes
	t.Changes = t.Changes[:0]
	for i := 0; i <= len(t.IDs); i++ {
		for ; len(pending) > 0 && int(pending[0].Before) == i; pending = pending[1:] {
			change := pending[0]
			if s.apply(&change) {
				t.Changes = append(t.Changes, change)
			}
		}
		if i < len(t.IDs) {
			s.read(i)
		}
	}
}

// keyAt returns the state of a key at a time.
func (s *server) keyAt(id uint32, now time.Duration) *serverKey {
	key := &s.keys[id]
	if now >= key.deadline {
		key.presence = absent
		key.deadline = never
	}
	return key
}

// read flags request i, and counts it in ServerHits.
func (s *server) read(i int) {
	t := s.trace
	hits := &t.ServerHits
	key := s.keyAt(t.IDs[i], t.Times[i])
	if key.unmodelled {
		hits.UnmodelledReads++
	}
	if t.TTLs != nil && key.lastTTL > 0 {
		t.TTLs[i] = key.lastTTL
	}
	logged := t.Flags[i]
	t.Flags[i] = 0
	isUnwritten := key.presence == unseen
	switch {
	case isUnwritten && logged == model.ServerMiss:
		// The server says that it had no value.
		t.Flags[i] = model.NoStore
	case isUnwritten && (logged == model.ServerHit || !key.everStored):
		// The key may be older than the log, so its first miss stores it.
		t.Flags[i] = model.Uncertain
		hits.Unwritten++
		hits.Most++
	case isUnwritten:
		// The log writes the key later. Until then, a miss stores nothing.
		t.Flags[i] = model.NoStore | model.Uncertain
		hits.Unwritten++
		hits.Most++
		copy(key.lastReads[1:], key.lastReads[:])
		key.lastReads[0] = uint32(i + 1)
	case key.presence == absent && logged == model.ServerHit, key.presence == present && logged == model.ServerMiss:
		hits.Contradicted++
		hits.Most++
	case key.presence == absent:
		t.Flags[i] = model.NoStore
	case key.presence == doubtful:
		hits.Most++
	default:
		hits.Least++
		hits.Most++
	}
}

// apply carries a change out, and reports whether it stays in the trace.
func (s *server) apply(c *Change) (keep bool) {
	key := s.keyAt(c.Key, c.Time)
	if c.conditions&model.IfSourcePresent != 0 {
		c.size = s.source.size
		if s.source.deadline != never {
			c.TTL = max(s.source.deadline-c.Time, 1)
		}
	}
	allowed := s.allows(c, key)
	if c.conditions&model.IfSourcePresent != 0 {
		s.copied = allowed
		if s.source.presence == unseen && key.presence == absent {
			// The source may be older than the log, and then this key has its value.
			key.presence = unseen
			key.lastReads = [fillReads]uint32{}
		}
	}
	if !allowed {
		return false
	}
	if c.TTL > 0 {
		key.lastTTL = c.TTL
	}
	if c.size&valueFlag != 0 {
		key.size = c.size
	}
	if c.Op == model.Update && c.conditions&model.IfNoTTL != 0 {
		// There is no deadline to keep, and a Renew does not store a key that was evicted.
		c.Op = model.Renew
	}

	switch c.Op {
	case model.Set, model.Update:
		s.settleFill(key, c.Time)
		if c.Op == model.Set || key.deadline == never {
			key.deadline = c.deadline()
		}
		key.presence = present
	case model.Renew:
		if key.presence != absent {
			key.deadline = c.deadline()
		}
	case model.Delete:
		key.presence = absent
		key.deadline = never
	case model.Source:
		s.source = *key
	case model.MayDelete:
		if key.presence == present {
			key.presence = doubtful
		}
	case model.MayWrite:
		s.settleFill(key, c.Time)
		key.presence = doubtful
		key.deadline = never
	}
	return c.Op.IsReplayable()
}

// deadline returns the time at which the change's TTL runs out.
func (c *Change) deadline() time.Duration {
	if c.TTL == 0 {
		return never
	}
	return c.Time + min(c.TTL, never-1-c.Time)
}

// mayExist reports whether a replay with unlimited room could hold the key. One that the log
// never writes may be older than the log, and the replay stores it at its first miss.
func (k *serverKey) mayExist() bool {
	mayPredateLog := k.presence == unseen && !k.everStored
	return k.presence == present || k.presence == doubtful || mayPredateLog
}

// allows reports whether the conditions of a change hold.
func (s *server) allows(c *Change, key *serverKey) bool {
	if c.conditions == 0 {
		return true
	}
	newDeadline := c.deadline()
	if c.Op == model.Delete { // it was given a deadline in the past
		newDeadline = c.Time
	}
	fails := func(condition model.Conditions, holds bool) bool {
		return c.conditions&condition != 0 && !holds
	}
	switch {
	case fails(model.IfAbsent, key.presence != present),
		fails(model.IfPresent, key.mayExist()),
		fails(model.IfNoTTL, key.deadline == never),
		fails(model.IfHasTTL, key.deadline != never),
		fails(model.IfLater, newDeadline > key.deadline),
		fails(model.IfSooner, newDeadline < key.deadline),
		fails(model.IfSourcePresent, s.source.presence == present || s.source.presence == doubtful),
		fails(model.IfCopied, s.copied):
		return false
	}
	return true
}

// settleFill is called when a key is stored. If this is the first time, the reads that
// led to it are no longer uncertain. See fillReads.
func (s *server) settleFill(key *serverKey, now time.Duration) {
	t := s.trace
	if key.presence != unseen {
		return
	}
	for _, indexPlusOne := range key.lastReads {
		if indexPlusOne != 0 && now-t.Times[indexPlusOne-1] <= fillTime {
			t.Flags[indexPlusOne-1] = model.NoStore
			t.ServerHits.Unwritten--
		}
	}
}
