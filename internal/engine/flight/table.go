package flight

// Table has the registered flights of one shard. The shard locks it.
//
// It is a hash table with chains. A few flights share a single chain, so that the usual
// case allocates nothing. A key can have several flights, when older ones were abandoned
// or timed out and their loaders have not returned. Only the newest is in the chain, and
// the others hang from it:
//
//	bucket -> a -> b -> c     nextInBucket
//	               |
//	               b          older
type Table struct {
	chain   *Flight  // the only chain, while buckets is nil
	buckets *buckets // or nil
}

type buckets struct {
	chains []*Flight // the length is a power of two
	keys   int
}

// maxChain is the most keys that a Table holds without buckets.
const maxChain = 8

// Empty reports whether no flight is registered.
func (t *Table) Empty() bool { return t.chain == nil && t.buckets == nil }

func (t *Table) chainOf(hash uint32) **Flight {
	if t.buckets == nil {
		return &t.chain
	}
	return &t.buckets.chains[hash&uint32(len(t.buckets.chains)-1)]
}

// Find returns the newest flight of a key, or nil. isKey is asked about each flight that
// has the key's hash.
func (t *Table) Find(hash uint32, isKey func(Owner) bool) *Flight {
	for f := *t.chainOf(hash); f != nil; f = f.nextInBucket {
		if f.Hash == hash && isKey(f.Owner) {
			return f
		}
	}
	return nil
}

// Start registers f as a flight of l, which has not begun to run. newest is the result of
// Find for the same key. If l runs InGoroutine, its caller is the first waiter of f.
func (t *Table) Start(f *Flight, l *Load, owner Owner, hash uint32, newest *Flight) {
	f.Owner = owner
	f.Hash = hash
	f.registered = true
	l.add(f)
	switch l.mode {
	case InCaller:
		f.received = true
	case InGoroutine:
		f.waiters = 1
	}

	if newest == nil {
		t.insert(f)
		return
	}
	// Nobody wants a deserted refresh once another load has taken its place.
	if newest.deserted && newest.Load.mode == Refresh && !newest.released {
		newest.released = true
		newest.Load.Release()
	}
	t.replace(newest, f)
	f.older = newest
	newest.newer = f
}

// Action is what the shard must do with the result of a flight.
type Action uint8

// The actions.
const (
	Ignore     Action = iota // the load failed, left the key out, or was superseded
	Store                    // store the value
	Remove                   // the key does not exist, so remove its entry
	ReportLost               // the value was superseded, and no caller gets it either
)

// Complete unregisters f, whose load has run, and wakes its waiters. If f has a result, the
// older flights of its key are superseded.
func (t *Table) Complete(f *Flight) Action {
	current := f.registered
	hasValue := f.HasValue()
	notFound := !f.Found && f.Load.NotFound()
	if current {
		if hasValue || notFound {
			unregisterOlder(f)
		}
		t.unregister(f)
	}
	f.valueDiscarded = hasValue && !current
	if f.completed != nil {
		close(f.completed)
	}
	switch {
	case current && hasValue:
		return Store
	case current && notFound:
		return Remove
	case f.lost():
		return ReportLost
	}
	return Ignore
}

// Invalidate unregisters all flights of a key. newest is the result of Find, and not nil.
func (t *Table) Invalidate(newest *Flight) {
	unregisterOlder(newest)
	t.unregister(newest)
}

// InvalidateAll unregisters every flight.
func (t *Table) InvalidateAll() {
	for _, f := range t.Newest() {
		t.Invalidate(f)
	}
}

// Newest returns the newest flight of each key.
func (t *Table) Newest() []*Flight {
	chains := []*Flight{t.chain}
	if t.buckets != nil {
		chains = t.buckets.chains
	}
	var flights []*Flight
	for _, chain := range chains {
		for f := chain; f != nil; f = f.nextInBucket {
			flights = append(flights, f)
		}
	}
	return flights
}

func unregisterOlder(f *Flight) {
	for f.older != nil {
		older := f.older
		f.older = older.older
		older.registered = false
		older.older, older.newer = nil, nil
	}
}

// unregister takes f out, and keeps the other flights of its key.
func (t *Table) unregister(f *Flight) {
	f.registered = false
	if f.older == nil && f.newer == nil {
		t.remove(f)
		return
	}
	if f.newer != nil {
		f.newer.older = f.older
	} else {
		t.replace(f, f.older)
	}
	if f.older != nil {
		f.older.newer = f.newer
	}
	f.older, f.newer = nil, nil
}

// linkTo returns the pointer that leads to f in its chain.
func (t *Table) linkTo(f *Flight) **Flight {
	link := t.chainOf(f.Hash)
	for *link != f {
		link = &(*link).nextInBucket
	}
	return link
}

func (t *Table) replace(old, f *Flight) {
	*t.linkTo(old) = f
	f.nextInBucket = old.nextInBucket
	old.nextInBucket = nil
}

func (t *Table) pushFront(f *Flight) {
	chain := t.chainOf(f.Hash)
	f.nextInBucket = *chain
	*chain = f
}

func (t *Table) insert(f *Flight) {
	t.pushFront(f)
	if b := t.buckets; b != nil {
		b.keys++
		if b.keys > len(b.chains) {
			t.rehash(2 * len(b.chains))
		}
		return
	}
	length := 0
	for ; f != nil; f = f.nextInBucket {
		length++
	}
	if length > maxChain {
		t.rehash(2 * maxChain)
	}
}

// remove also shrinks the table, so that one large batch does not hold memory for good.
func (t *Table) remove(f *Flight) {
	*t.linkTo(f) = f.nextInBucket
	f.nextInBucket = nil
	b := t.buckets
	if b == nil {
		return
	}
	b.keys--
	if b.keys == 0 {
		t.buckets = nil
	} else if b.keys < len(b.chains)/8 && len(b.chains) > 2*maxChain {
		t.rehash(len(b.chains) / 2)
	}
}

func (t *Table) rehash(size int) {
	flights := t.Newest()
	t.chain = nil
	t.buckets = &buckets{chains: make([]*Flight, size), keys: len(flights)}
	for _, f := range flights {
		t.pushFront(f)
	}
}
