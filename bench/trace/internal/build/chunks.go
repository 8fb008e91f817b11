package build

import "slices"

// chunks is a list that grows without being copied. One slice that was appended to
// would leave four times its size behind as garbage.
type chunks[T any] struct {
	full [][]T
	last []T
	len  int
}

func chunksOf[T any](all []T) chunks[T] { return chunks[T]{last: all, len: len(all)} }

func (c *chunks[T]) add(n T) {
	if len(c.last) == cap(c.last) {
		c.full, c.last = append(c.full, c.last), make([]T, 0, min(max(c.len, 64), 1<<18))
	}
	c.last = append(c.last, n)
	c.len++
}

// pad adds filler up to a length.
func (c *chunks[T]) pad(length int, filler T) {
	for c.len < length {
		c.add(filler)
	}
}

// join empties c, and returns what it held, or nil.
func (c *chunks[T]) join() []T {
	all := c.last
	if c.full != nil {
		all = slices.Concat(append(c.full, c.last)...)
	}
	*c = chunks[T]{}
	return all
}
