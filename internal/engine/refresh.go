package engine

// stale reports whether the value in slot is due for a refresh.
func (s *shard[K, V]) stale(slot uint32, now int64) bool {
	d := s.cache.expiry.refreshAfter
	return d > 0 && now-s.timers.stored[slot] >= int64(d)
}

// wantsRefresh reports whether a value that was just used is stale, with no load
// under way for it. It needs the lock.
func (s *shard[K, V]) wantsRefresh(slot uint32, key K) bool {
	if s.timers == nil || s.cache.expiry.refreshAfter == 0 {
		return false
	}
	if s.next == never { // so the use has not read the clock
		s.tick()
	}
	if !s.stale(slot, s.now) {
		return false
	}
	f := s.flights[key]
	return f == nil || f.load.holds.Load() == 0 || f.load.timedOut()
}
