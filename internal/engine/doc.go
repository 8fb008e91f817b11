// Package engine is the cache behind packages concurrent and expiring. Their comments say
// what each method promises, and this one says how.
//
// # The problem
//
// A strategy such as linkedlist serves one goroutine, and knows nothing of time, weight or
// loading. The engine adds those for any strategy. A hit must stay almost as cheap as it is
// in the strategy, no call may stop the whole cache, and a user's loader or callback must be
// free to call the cache again.
//
// # The data
//
// The hash of a key chooses a shard. A shard is a mutex around one strategy, which the engine
// sees as a [store.Store]. A store keeps each entry in a numbered slot, and whatever else the
// engine knows of an entry is in an array indexed by that slot.
//
//	Cache
//	├── cacheState                 settings, the clock, the weight.Budget, the flight.Group
//	└── shard, shard, …
//	    ├── mu and a bravo.Bias    the lock, and a way for readers to skip it
//	    ├── store.Store            slot → key and value, in order of use
//	    ├── deadline.Schedule      slot → when it expires, and when it is due for a refresh
//	    ├── weight.Account         slot → its weight
//	    ├── flight.Table           key → the load in progress
//	    └── evictionBuffer         removed values, whose callbacks have not run yet
//
// The packages named there know nothing of shards. A third-party cache becomes a store through
// package adapter.
//
// Generic code is compiled again for each of a user's types. So Cache and shard have only what
// needs a key or a value, and cacheState and shardState have the rest. Those are named fields,
// because the methods of an embedded type would be compiled again too.
//
// # A hit
//
// In get.go. The shard's lock is held for the steps marked *.
//
//	  hash the key, and choose the shard
//	* Use the key in the store, and copy the value
//	* if the shard has timers, read the clock and check the deadline
//	* count the hit
//
// In twomap most hits write nothing. After a few of those in a row the shard enables its bias,
// and hits then take no lock at all, until the next write.
//
// # A miss that two callers share
//
// In load.go. Both callers begin as for a hit, and keep the lock when they miss.
//
//	the first caller                       the second
//	* miss, and Start a flight
//	  run the loader                       * miss, and Join the flight
//	                                         wait for it
//	* Complete the flight, and store
//	  the value, which may evict             return the flight's value
//	  run the callbacks, and return
//
// GetOrCompute runs the loader and the later steps in the first caller. GetOrLoad runs them in
// a new goroutine, for which the first caller waits.
//
// # An expiry
//
// In expiry.go. No goroutine watches the clock. A call that reads it, and finds that the
// shard's earliest deadline has passed, sweeps: it removes a few expired entries.
//
//   - read the clock
//   - treat the call's own entry as absent, if it has expired
//   - Drop up to 16 expired entries; the store calls onRemove for each
//   - onRemove stops the timer, takes off the weight, and buffers the value
//     run the callbacks for the buffered values
//
// Every value is removed through onRemove, whatever the reason.
//
// # Locks
//
// lock.go has all locking. No goroutine ever holds the locks of two shards. A method whose name
// ends in Locked needs its shard's lock. A locked section ends in one of two ways: unlock runs
// the buffered callbacks at once, and unlockInto collects them for later. The order is:
//
//	resizeMu or task.mu  →  one shard's mu  →  task.resultMu, and the locks inside a flight.Load
//
// Loaders and callbacks run with no lock held. A goroutine also runs no callback while it has a
// flight that it has yet to complete, so a callback may wait for the load of any key.
//
// # Why not something simpler
//
// Separate wrappers for locking, expiry and loading would each hash the key and keep a map of
// their own. They also could not agree: only under one lock can an expired entry give up its
// room before a live one is evicted, or a removal keep an older load from storing its value.
package engine
