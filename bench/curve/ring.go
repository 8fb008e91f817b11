package curve

// ring is an order of some keys. Node 0 joins its ends, and each key has the node
// after its number.
type ring []struct{ older, newer uint32 }

const absent = ^uint32(0)

func newRing(keys int) ring {
	r := make(ring, 1+keys)
	for i := range r[1:] {
		r[1+i].older = absent
	}
	return r
}

func (r ring) has(node uint32) bool { return r[node].older != absent }
func (r ring) oldest() uint32       { return r[0].newer }
func (r ring) newest() uint32       { return r[0].older }

func (r ring) remove(node uint32) {
	n := &r[node]
	r[n.older].newer, r[n.newer].older, n.older = n.newer, n.older, absent
}

func (r ring) pushNewest(node uint32) {
	newest := r[0].older
	r[node].older, r[node].newer, r[newest].newer, r[0].older = newest, 0, node, node
}
