package measure

import (
	"context"
	"sync"
	"sync/atomic"
)

// Parallel shares the requests numbered from up to but not including to among
// goroutines, and returns their hits. Each goroutine takes the next chunk requests,
// calls play on them, and comes back for more. If ctx ends, Parallel returns its error
// within a few thousand requests.
func Parallel(ctx context.Context, goroutines, chunk, from, to int, play func(from, to int) (hits int)) (hits int, err error) {
	var taken, totalHits atomic.Int64
	var wg sync.WaitGroup
	for range goroutines {
		wg.Go(func() {
			hits := 0
			for {
				offset := int(taken.Add(int64(chunk))) - chunk
				start := from + offset
				if start >= to {
					break
				}
				if offset%cancelInterval < chunk && ctx.Err() != nil {
					taken.Store(int64(to)) // This stops the other goroutines too.
					break
				}
				hits += play(start, min(start+chunk, to))
			}
			totalHits.Add(int64(hits))
		})
	}
	wg.Wait()
	return int(totalHits.Load()), ctx.Err()
}
