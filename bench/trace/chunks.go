package trace

import "slices"

// chunks is a list that grows without being copied. One slice that was appended to
// would leave four times its size behind as garbage.
type chunks struct {
	full [][]uint32
	last []uint32
	len  int
}

func chunksOf(all []uint32) chunks { return chunks{last: all, len: len(all)} }

func (c *chunks) add(n uint32) {
	if len(c.last) == cap(c.last) {
		c.full, c.last = append(c.full, c.last), make([]uint32, 0, min(max(c.len, 64), 1<<18))
	}
	c.last, c.len = append(c.last, n), c.len+1
}

// join empties c, and returns what it held, or nil.
func (c *chunks) join() []uint32 {
	all := c.last
	if c.full != nil {
		all = slices.Concat(append(c.full, c.last)...)
	}
	*c = chunks{}
	return all
}
