package captured

// Weights holds the weights that are not their values' sizes. A trace has room only for
// the sizes, and a cache under MaxWeight evicts by the weights.
type Weights map[storedValue]int64

// storedValue identifies a value as well as a capture can.
type storedValue struct {
	key  uint64
	size int64
}

func (w Weights) add(key uint64, size, weight int64) {
	if weight != size {
		w[storedValue{key, size}] = weight
	}
}

// Of returns the weight of the value that has that key and size.
func (w Weights) Of(key uint64, size int64) int64 {
	if weight, ok := w[storedValue{key, size}]; ok {
		return weight
	}
	return size
}
