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
// sees as a [store.Store]. A store keeps each entry in a numbered slot. An entry's deadline is a
// field of its value. All else that the engine knows of it is in arrays indexed by the slot.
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
// This is getOrLock, in get.go. The left column says whether the shard's lock is held.
//
//	no lock   hash the key, and choose the shard
//	locked    Use the key in the store, and copy the value
//	locked    if the shard has timers, read the clock and check the deadline
//	locked    count the hit
//
// The strategy twomap works in rounds. It marks each key at its first use in a round, and ends the
// round by evicting the unmarked keys. So most of its hits write nothing to the store. Where writes
// are rare, the shard enables its bias, and hits then go through readShared, with no lock at all.
// The next call that locks the shard disables the bias again.
//
// # A miss that two callers share
//
// This is GetOrLoad, in load.go. Both callers begin as for a hit, and keep the lock when they miss.
//
//	          the first caller                the second
//	locked    miss, and Start a flight
//	locked                                    miss, and Join the flight
//	no lock   run the loader                  wait for the flight
//	locked    Complete the flight, and store
//	          the value, which may evict
//	no lock   run the callbacks, and return   return the flight's value
//
// For the wrappers' GetOrCompute, the first caller runs the loader and the later steps itself. For
// their GetOrLoad a new goroutine does, and the first caller waits for it.
//
// # An expiry
//
// This is in expiry.go. No goroutine watches the clock, and an entry's timer never fires: it is
// only a place in a queue of deadlines. A call that reads the clock, and finds that the shard's
// earliest deadline has passed, sweeps: it removes a few expired entries.
//
//	locked    read the clock
//	locked    treat the call's own entry as absent, if it has expired
//	locked    Drop up to 16 expired entries; the store calls onRemove for each
//	locked    onRemove stops the timer, takes off the weight, and buffers the value
//	no lock   run the callbacks for the buffered values
//
// An entry that is evicted, removed or replaced goes through onRemove in the same way.
//
// # Locks
//
// lock.go has all code that locks a shard. A method whose name ends in Locked needs its shard's
// lock, and one that ends in AndUnlock releases it. A locked section ends in one of two ways: unlock
// runs the buffered callbacks at once, and unlockInto collects them for later.
//
// No goroutine ever holds the locks of two shards. Len, All and Purge must see all shards at one
// moment, and do so through a shardTask. Package flight has locks of its own, for a load's timeout
// and context. Locks are taken in this order:
//
//	first    cacheState.resizeMu, shardTask.mu or timeout.once
//	second   one shard's mu
//	third    shardTask.resultMu, timeout.mu or loadContext.mu
//
// Loaders, OnEvict and OnLoadError run with no lock held. A callback may even wait for a load,
// because a goroutine runs no callback while it has a flight to run or to complete. The exception is
// a loader that calls the cache: that call runs its callbacks inside the loader.
//
// Other code of the user's may run under a shard's lock, and must not call the cache: the functions
// of Update, RemoveIf, MaxWeight, DeadlineFunc and RefreshFunc, the methods of a context, and a
// third-party cache.
//
// # Why not something simpler
//
// Separate wrappers for locking, expiry and loading would each hash the key and keep a map of
// their own. They also could not agree: only under one lock can an expired entry give up its
// room before a live one is evicted, or a removal keep an older load from storing its value.
package engine
