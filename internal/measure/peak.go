package measure

// peakTracker finds the largest Len that a cache reaches during a replay.
type peakTracker struct {
	cache    interface{ Len() int } // nil if the cache has no Len
	interval int                    // requests between calls of Len; a power of two
	requests int                    // in the whole replay, after which Len is always called
	peak     int
}

// newPeakTracker returns a tracker for p. It samples the Len of a wrapper only now and
// then, because that call locks every shard.
func (e experiment) newPeakTracker(p Player) peakTracker {
	t := peakTracker{interval: 1, requests: e.requests}
	t.cache, _ = p.Cache().(interface{ Len() int })
	wrapper, isWrapper := p.Cache().(interface{ Shards() int })
	switch {
	case e.Goroutines > 0, isWrapper && wrapper.Shards() > 1:
		t.interval = 512
	case isWrapper && e.requests > 1<<16:
		t.interval = 32
	}
	return t
}

// sample reads Len if that is due after the given number of requests.
func (t *peakTracker) sample(played int) {
	due := played&(t.interval-1) == 0 || played == t.requests
	if due && t.cache != nil {
		t.peak = max(t.peak, t.cache.Len())
	}
}

// nextSample returns the number of requests after which the next sample is due.
func (t *peakTracker) nextSample(played int) int { return (played | (t.interval - 1)) + 1 }

// playTracked plays a range of requests, stopping for each of the tracker's samples.
// It returns all the hits, and those that came after the warm-up.
func (e experiment) playTracked(p Player, tracker *peakTracker, from, to int) (hits, scored int) {
	for from < to {
		next := min(tracker.nextSample(from), to)
		if from < e.Warmup {
			next = min(next, e.Warmup)
		}
		n := p.Play(from, next)
		hits += n
		if from >= e.Warmup {
			scored += n
		}
		tracker.sample(next)
		from = next
	}
	return hits, scored
}
