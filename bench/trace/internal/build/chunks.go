package build

import "slices"

// chunks is a list that grows without being copied. Appending to one slice would leave
// four times its size behind as garbage.
type chunks[T any] struct {
	full [][]T
	last []T
	len  int
}

func chunksOf[T any](all []T) chunks[T] { return chunks[T]{last: all, len: len(all)} }

func (c *chunks[T]) add(element T) {
	const minChunk, maxChunk = 64, 1 << 18
	if len(c.last) == cap(c.last) {
		c.full = append(c.full, c.last)
		c.last = make([]T, 0, min(max(c.len, minChunk), maxChunk))
	}
	c.last = append(c.last, element)
	c.len++
}

// pad adds filler until the list has the given length.
func (c *chunks[T]) pad(length int, filler T) {
	for c.len < length {
		c.add(filler)
	}
}

// join empties the list and returns its elements, or nil if it had none.
func (c *chunks[T]) join() []T {
	all := c.last
	if c.full != nil {
		all = slices.Concat(append(c.full, c.last)...)
	}
	*c = chunks[T]{}
	return all
}
