package measure

// gauge finds the largest Len of a cache.
type gauge struct {
	sized interface{ Len() int } // or nil
	every int                    // a power of two
	last  int
	peak  int
}

// newGauge looks only now and then at a cache for goroutines, whose Len may lock
// every shard.
func (s session) newGauge(p Player) gauge {
	g := gauge{every: 1, last: s.requests}
	g.sized, _ = p.Cache().(interface{ Len() int })
	if wrapper, locks := p.Cache().(interface{ Shards() int }); s.Goroutines > 0 || locks && wrapper.Shards() > 1 {
		g.every = 512
	} else if locks && s.requests > 1<<16 {
		g.every = 32
	}
	return g
}

// after is told how many requests have been made.
func (g *gauge) after(requests int) {
	if g.sized != nil && (requests&(g.every-1) == 0 || requests == g.last) {
		g.peak = max(g.peak, g.sized.Len())
	}
}

// playGauged returns all the hits, and those that came after the warm-up.
func (s session) playGauged(p Player, g *gauge, from, to int) (hits, scored int) {
	for from < to {
		next := min((from|(g.every-1))+1, to)
		if from < s.Warmup {
			next = min(next, s.Warmup)
		}
		n := p.Play(from, next)
		if hits += n; from >= s.Warmup {
			scored += n
		}
		g.after(next)
		from = next
	}
	return hits, scored
}
