package curve

import (
	"context"
	"errors"
	"fmt"
)

// ByteHits is what an exact LRU cache scores within a limit on the sizes of its values.
type ByteHits struct {
	// Hits counts requests.
	Hits int
	// ByteRatio is the bytes of the requests that hit, over the bytes of all.
	ByteRatio float64
}

// Bytes returns just what concurrent.MaxWeight round linkedlist scores with that
// limit. So a hit keeps the size that was stored, and a value above the limit misses
// and evicts nothing. A larger limit may therefore hit less, and each takes a pass
// over the trace, which must have sizes.
func (c *Curve) Bytes(ctx context.Context, limit int64) (ByteHits, error) {
	t := c.trace
	if !t.Sized() {
		return ByteHits{}, errors.New("curve: the trace has no sizes")
	}
	if limit <= 0 {
		return ByteHits{}, fmt.Errorf("curve: invalid limit %d: must be above zero", limit)
	}
	var hits int
	var hitBytes, allBytes float64
	order, room := newRing(t.Distinct()), limit
	for i, id := range t.IDs() {
		if i%stride == 0 && ctx.Err() != nil {
			return ByteHits{}, ctx.Err()
		}
		key, size := id+1, t.Size(i)
		hit := order[key].cached()
		switch {
		case hit:
			order.unlink(key)
			order.pushNewest(key)
		case size <= limit:
			for room < size {
				oldest := order[0].newer
				room += order[oldest].size
				order.unlink(oldest)
			}
			order[key].size, room = size, room-size
			order.pushNewest(key)
		}
		if i < c.warmup {
			continue
		}
		if allBytes += float64(size); hit {
			hits, hitBytes = hits+1, hitBytes+float64(size)
		}
	}
	return ByteHits{hits, hitBytes / max(allBytes, 1)}, nil
}

// ring is the order of use, with a node for each key after one that joins its ends.
type ring []node

type node struct {
	older, newer uint32
	size         int64
}

const absent = ^uint32(0)

func newRing(keys int) ring {
	r := make(ring, 1+keys)
	for i := range r[1:] {
		r[1+i].older = absent
	}
	return r
}

func (n node) cached() bool { return n.older != absent }

func (r ring) unlink(key uint32) {
	n := &r[key]
	r[n.older].newer, r[n.newer].older, n.older = n.newer, n.older, absent
}

func (r ring) pushNewest(key uint32) {
	newest := r[0].older
	r[key].older, r[key].newer, r[newest].newer, r[0].older = newest, 0, key, key
}
