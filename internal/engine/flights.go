package engine

// flights is where a shard files its flights: a hash table with chains, newest
// first. For a few it is one chain, and allocates nothing. The shard's lock guards it.
type flights[K comparable, V any] struct {
	chain *flight[K, V]
	table *buckets[K, V] // in place of chain, or nil
}

type buckets[K comparable, V any] struct {
	chains []*flight[K, V] // a power of two of them
	len    int
}

// longestChain is the most flights that do without a table.
const longestChain = 8

func (t *flights[K, V]) any() bool { return t.chain != nil || t.table != nil }

func (t *flights[K, V]) bucket(hash uint32) **flight[K, V] {
	if t.table == nil {
		return &t.chain
	}
	return &t.table.chains[hash&uint32(len(t.table.chains)-1)]
}

func (t *flights[K, V]) newest(hash uint32, key K) *flight[K, V] {
	f := *t.bucket(hash)
	for f != nil && (f.hash != hash || f.key != key) {
		f = f.next
	}
	return f
}

func (t *flights[K, V]) file(f *flight[K, V]) {
	head := t.bucket(f.hash)
	if f.next, *head = *head, f; t.table != nil {
		t.counted(1)
		return
	}
	for n := 0; f != nil; f = f.next {
		if n++; n > longestChain {
			t.spread(2 * longestChain)
			return
		}
	}
}

// unfile takes out f, and if asked the older flights of its key. It reports
// whether f was filed.
func (t *flights[K, V]) unfile(f *flight[K, V], andOlder bool) (filed bool) {
	link := t.bucket(f.hash)
	for ; *link != f; link = &(*link).next {
		if *link == nil {
			return false
		}
	}
	*link, f.next = f.next, nil
	n := 1
	if andOlder && *link != nil {
		n += cut(link, f.hash, f.key)
	}
	if t.table != nil {
		t.counted(-n)
	}
	return true
}

// outdate keeps the loads of key that are under way from storing their results.
func (t *flights[K, V]) outdate(hash uint32, key K) {
	if n := cut(t.bucket(hash), hash, key); t.table != nil {
		t.counted(-n)
	}
}

func (s *shard[K, V]) outdateAll() {
	for _, f := range s.flights.all() {
		f.next = nil
	}
	s.flights = flights[K, V]{}
}

// cut takes the flights of key out of the rest of a chain.
func cut[K comparable, V any](link **flight[K, V], hash uint32, key K) (n int) {
	for f := *link; f != nil; f = *link {
		if f.hash == hash && f.key == key {
			*link, f.next, n = f.next, nil, n+1
		} else {
			link = &f.next
		}
	}
	return n
}

// counted keeps the table in proportion to the flights.
func (t *flights[K, V]) counted(change int) {
	b := t.table
	switch b.len += change; {
	case b.len == 0:
		t.table = nil
	case b.len > len(b.chains):
		t.spread(2 * len(b.chains))
	case b.len < len(b.chains)/8 && len(b.chains) > 2*longestChain:
		t.spread(len(b.chains) / 2)
	}
}

func (t *flights[K, V]) spread(size int) {
	all := t.all()
	t.chain, t.table = nil, &buckets[K, V]{make([]*flight[K, V], size), len(all)}
	for i := len(all) - 1; i >= 0; i-- {
		head := t.bucket(all[i].hash)
		all[i].next, *head = *head, all[i]
	}
}

// all returns the flights, the newest of a key first.
func (t *flights[K, V]) all() (all []*flight[K, V]) {
	chains := []*flight[K, V]{t.chain}
	if t.table != nil {
		chains = t.table.chains
	}
	for _, f := range chains {
		for ; f != nil; f = f.next {
			all = append(all, f)
		}
	}
	return all
}
