package curve

// keyList is a circular doubly linked list of some of a trace's keys, from oldest to
// newest. The links of a key are at the key's number, and the last element is the
// sentinel that joins the two ends.
type keyList []struct{ older, newer uint32 }

// notListed is the older link of a key that is not in the list.
const notListed = ^uint32(0)

func newKeyList(keys int) keyList {
	l := make(keyList, keys+1)
	for key := range keys {
		l[key].older = notListed
	}
	sentinel := l.sentinel()
	l[sentinel].older = sentinel
	l[sentinel].newer = sentinel
	return l
}

func (l keyList) sentinel() uint32    { return uint32(len(l) - 1) }
func (l keyList) has(key uint32) bool { return l[key].older != notListed }
func (l keyList) isEmpty() bool       { return l.oldest() == l.sentinel() }
func (l keyList) oldest() uint32      { return l[l.sentinel()].newer }
func (l keyList) newest() uint32      { return l[l.sentinel()].older }

func (l keyList) remove(key uint32) {
	links := l[key]
	l[links.older].newer = links.newer
	l[links.newer].older = links.older
	l[key].older = notListed
}

func (l keyList) pushNewest(key uint32) {
	newest := l.newest()
	l[key].older = newest
	l[key].newer = l.sentinel()
	l[newest].newer = key
	l[l.sentinel()].older = key
}
