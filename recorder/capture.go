package recorder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"sync"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/capture"
	"github.com/lru/lru/internal/observe"
	"github.com/lru/lru/internal/persist"
)

// Capture records the traffic of a running cache, as a CPU profile does a running
// program. It attaches to c, writes to w from the calling goroutine until ctx ends,
// detaches, and returns nil. "lrulab curve" and "lrulab compare" need no flags for the
// result, and docs/traces.md gives its format.
//
// c must come from package concurrent or expiring. Any other cache is an error, and so
// is a second capture of c at the same time. Nothing is written then.
//
// A capture has the cache's settings, the entries that it held at the start, every read
// with its outcome, every write, removal and purge, and every load with its duration and
// result. It has no key or value: a key is a 64-bit hash under a random seed that is
// never written. Of string keys, it keeps the mean length.
//
// size gives the bytes that a value takes. It may be nil, which means the weight under
// concurrent.MaxWeight, and otherwise no sizes. It runs in several goroutines at once,
// and usually under a lock, so it must be quick and must not call the cache. For the entries
// at the start it runs with no lock, as the body of a loop over All does. If it panics or
// returns a negative number, the capture ends with an error, and the call that stored the
// value is not affected.
//
// No call on the cache waits for w. Events wait in memory, at 16 bytes for a read, and
// reach w within a second if it keeps up. If w fails, or falls 64 MiB behind, the capture
// ends with an error, and what was written is a shorter capture with no holes. For a
// cache of over two million entries, which take a while to write at the start, the
// limit is 32 bytes an entry, up to 1 GiB.
//
// Capture cannot return while a Write hangs, but it still detaches from c when ctx ends
// or the limit is reached. Give w a deadline if that can happen.
func Capture[K comparable, V any](ctx context.Context, c lru.Cache[K, V], w io.Writer, size func(K, V) int) error {
	target, ok := persist.Of(c).(observe.Target[K, V])
	if !ok {
		return fmt.Errorf("recorder: cannot capture a %T: it must be a cache from package concurrent or expiring", c)
	}
	if w == nil {
		return errors.New("recorder: the writer is nil")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := newSession(target, cancel, c.Len(), capture.Settings{
		Sized:      size != nil,
		StringKeys: reflect.TypeFor[K]().Kind() == reflect.String,
	})
	o := &observer[K, V]{backlog: s.backlog, session: s, size: size}
	entries, err := target.Observe(o)
	if err != nil { // It is observe.ErrBusy.
		return errors.New("recorder: another capture of this cache is running")
	}

	// Detaching does not wait for this goroutine, which may be stuck in a Write. The
	// backlog stops first, because that happens in all shards at the same moment.
	detach := sync.OnceFunc(func() {
		s.backlog.stop()
		target.Detach()
	})
	defer detach()
	context.AfterFunc(ctx, detach)

	s.begin(w)
	entries(func(event observe.Event, key K, value V) bool {
		return s.writePresent(&event, o.measure(&event, key, value))
	})
	return s.run(ctx)
}

// minBacklogLimit is a variable so that tests can reach it quickly.
var minBacklogLimit int64 = 64 << 20

// backlogLimit returns the bytes by which the writer may fall behind a cache that holds
// so many entries.
func backlogLimit(entries int) int64 {
	const bytesPerEntry = 32
	return max(minBacklogLimit, bytesPerEntry*int64(entries))
}
