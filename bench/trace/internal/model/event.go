// Package model declares what the stages of the trace reader hand to each other.
// Every stage imports it, and it imports none of them.
//
//	format --[Schema, Row]--> choose --[Event]--> build
//
// A [Row] is a line of a log, cut into cells. An [Event] is what that row does to a
// cache. Any stage may tell [Notes] about input that it could not use.
package model

import "time"

// Event is one operation on a cache. It is valid only during the call that receives it.
type Event struct {
	Key
	Action

	// Count is the number of times that the operation is repeated.
	Count uint64
	// Basis says what Size tells about the key's value.
	Basis SizeBasis
	// Uncounted keeps a write out of [Tally.Writes], as for an entry that a cache
	// started with.
	Uncounted bool

	// Time is in nanoseconds since the first event, and never decreases. It is valid
	// only if Timed is set.
	Time  int64
	Timed bool

	// OwnTTLOnly stops a Get from inheriting the TTL that was last stated for its key.
	OwnTTLOnly bool
	// Timing is nil, except for some events of a capture.
	Timing *Timing
}

// EventSink is the stage that receives events.
type EventSink interface {
	Add(*Event) error
}

// Key is the key of an event. Its Kind says which of the other fields hold it.
type Key struct {
	Kind   KeyKind
	Text   []byte
	Number uint64
	Length uint64
}

// KeyKind is the form of a [Key].
type KeyKind uint8

// The kinds of key.
const (
	TextKey     KeyKind = iota // Text
	UnsignedKey                // Number
	NegativeKey                // Number, in two's complement
	KeyRange                   // Length keys, counting up from Number
	StarKey                    // a "*" line: a separator among numeric keys, and a key among others
)

// Action is what is done to a key.
type Action struct {
	Op Op
	// If lists what must be true for a server to carry the operation out.
	If Conditions
	// Flags are set only on a Get.
	Flags ReadFlags
	// Command is the name of a command whose Op is MayDelete or MayWrite.
	Command string

	// Size is the number of bytes in the value. It is valid only if Sized is set.
	Size  int64
	Sized bool
	// TTL is 0 if the row states none.
	TTL time.Duration
	// Scope is the group of keys that a Flush deletes, such as a Redis database. It
	// counts from 1, and a Flush of scope 0 deletes the keys of every scope.
	Scope int
}

// Op is an operation on a cache.
type Op uint8

// The operations of a finished trace. Package trace says how each is replayed.
const (
	Get Op = iota
	Set
	Update
	Renew
	Delete
)

// These operations never reach a finished trace: package build replaces or removes them.
const (
	// Flush deletes every key of a scope.
	Flush Op = Delete + 1 + iota
	// Source names the key whose value the next event copies. See [IfSourcePresent].
	Source
	// MayDelete is a command that deletes its key for some values, such as Redis's HDEL.
	MayDelete
	// MayWrite is a command whose effect on its key the log does not show.
	MayWrite
)

// IsReplayable reports whether op may appear in a finished trace.
func (op Op) IsReplayable() bool { return op <= Delete }

// IsServerHint reports whether op changes no key by itself, and only informs the simulation of a
// cache server.
func (op Op) IsServerHint() bool { return op == Source || op == MayDelete || op == MayWrite }

// Conditions is a set of preconditions, such as the NX of a Redis command.
type Conditions uint8

// The preconditions. For IfLater and IfSooner, a key without a TTL expires last.
const (
	IfAbsent        Conditions = 1 << iota
	IfPresent                  // the key exists
	IfNoTTL                    // it exists, and has no TTL
	IfHasTTL                   // it exists, and has a TTL
	IfLater                    // the new deadline is later than its present one
	IfSooner                   // the new deadline is sooner than its present one
	IfSourcePresent            // the last Source exists; the event takes its size and deadline
	IfCopied                   // the last event with IfSourcePresent was carried out
)

// ReadFlags says what is known about a read.
type ReadFlags uint8

// The flags of a read. The fields of trace.Event with the same names explain the first three.
const (
	NoStore ReadFlags = 1 << iota
	Uncertain
	NoLoad
	ServerHit  // the server's log says that the read hit
	ServerMiss // the server's log says that the read missed
)

// SizeBasis says what the size of an event tells about its key's value.
type SizeBasis uint8

const (
	// OwnSize holds for this event alone, like the size of an error page.
	OwnSize SizeBasis = iota
	// ValueSize is the size of the key's value.
	ValueSize
	// BorrowedSize is for a row that did not carry the value, such as an HTTP 304. It
	// is replaced by a ValueSize of the same key, if the trace has one.
	BorrowedSize
)
