// Package flight shares one call of a loader among all callers that miss the same key.
// This is known as singleflight, and it prevents a cache stampede.
//
// A [Load] is one call of a loader. A [Flight] is the part of a Load that is for one key,
// and a [Table] is where callers find it. Loads differ only in how many flights they
// have, and in who runs them:
//
//	call            flights   run by
//	GetOrCompute    one       the caller
//	GetOrLoad       one       a new goroutine, while the caller waits
//	GetOrLoadMany   several   the same
//	a refresh       either    a new goroutine, and nobody waits
//
// Every load takes the same steps. The shard locks the Table for those marked *.
//
//	Start*       A caller that misses, and cannot join a flight, registers a new one.
//	Join*        Later callers find the flight, and Wait for it.
//	Run          The loader is called.
//	Invalidate*  A write or removal of the key unregisters its flights, so that their
//	             values, which may be older, are not stored. They are then superseded.
//	Complete*    The flight is unregistered and its waiters are woken. The shard stores
//	             the value before it unlocks, so a caller finds the flight or the value.
//	Leave*       A caller stops waiting. When the last gives up, the load is abandoned.
//
// A load can come to be unwanted in these ways:
//
//	superseded   a later write, removal or load of the key keeps the value out of the cache
//	abandoned    every caller has given up, so the load's context has ended
//	deserted     every caller that joined has given up, but the load goes on unattended,
//	             because it is a refresh or runs in a caller whose context has ended
//	timed out    it has reached Group.Timeout
//
// Nobody joins such a load. Its value is still stored, unless it is superseded.
//
// The package knows no keys or values. They stay with the flight's [Owner], so that this
// code is not compiled again for each of a user's types.
package flight

// Owner is the generic half of a Flight, which has the key and the value.
type Owner interface {
	// PauseRefresh is called when a refresh of the key has failed, under a refresh limit.
	// No lock is held.
	PauseRefresh()
	// ReportFailure is called once if the load fails, with Group.ReportsFailures. No lock
	// is held.
	ReportFailure(err error)
}

// Flight is the part of a load that is for one key.
type Flight struct {
	// These do not change once the load runs.
	Load    *Load
	Owner   Owner
	sibling *Flight // the next flight of Load
	Hash    uint32

	// Found says that the loader returned a value for the key. The goroutine that runs the
	// load sets it, and others may read it after Wait.
	Found bool

	// The lock of the Table guards the fields below.
	registered     bool
	valueDiscarded bool // the load found a value, but was superseded; final after Complete
	received       bool // some caller has the value, or is sure to get it
	deserted       bool // all that joined have given up, and the load is Unattended
	released       bool // it is a deserted refresh, and no longer holds its load
	waiters        int32
	completed      chan struct{} // made by the first caller to join, and never replaced

	nextInBucket *Flight // only the newest flight of a key is in a bucket
	older, newer *Flight // the other registered flights of the key
}

// First reports whether f is the first flight of its load, by which the load is counted.
func (f *Flight) First() bool { return f.Load.firstFlight == f }

// HasValue reports whether the load succeeded with a value for this key. Call it after
// Run or Wait.
func (f *Flight) HasValue() bool { return f.Found && !f.Load.failed }

// Private reports whether no other goroutine has kept the flight or its load, so that they
// can be reused. Call it after Complete, on a load that ran in the caller.
func (f *Flight) Private() bool { return f.completed == nil && !f.Load.timedOut() }

// Registered reports whether the flight is in its Table. It needs the lock.
func (f *Flight) Registered() bool { return f.registered }

// InProgress reports whether the flight may still bring a value in time, so that a refresh
// would be redundant. It needs the lock.
//
// A load that has passed its deadline stays in progress until its timeout is recorded.
// Otherwise a second refresh could begin before the pause does.
func (f *Flight) InProgress() bool {
	l := f.Load
	return !f.deserted && !l.abandoned() && !l.timedOut()
}

// Join makes the caller a waiter, which holds the load. It reports false if the load has
// been abandoned or has passed its deadline. It needs the lock.
func (f *Flight) Join() (joined bool) {
	if f.deserted || !f.Load.tryHold() {
		return false
	}
	f.waiters++
	if f.completed == nil {
		f.completed = make(chan struct{})
	}
	return true
}

// NeedsLeave reports whether a waiter that is done must Release the load and Leave. It need
// not in the usual case, where it has received the result and the cache has taken that too.
func (f *Flight) NeedsLeave(received bool) bool { return !received || f.valueDiscarded }

// Leave ends the wait of a caller, which has received the result or not. It needs the lock.
// unattended is the result of [Load.Unattended]. The last waiter to leave such a load makes
// the flight deserted.
//
// It reports whether the value is now lost: it was not stored, and no caller has it or will
// get it.
func (f *Flight) Leave(received, unattended bool) (lost bool) {
	f.waiters--
	if received {
		f.received = true
	}
	if unattended && f.waiters == 0 {
		f.deserted = true
	}
	return f.lost()
}

func (f *Flight) lost() bool { return f.valueDiscarded && f.waiters == 0 && !f.received }
