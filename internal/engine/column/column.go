// Package column has helpers for a slice that lies beside a store and has one
// element for each of the store's slots.
package column

// Grow returns column with a length of at least size, and no spare capacity.
func Grow[T any](column []T, size int) []T {
	if size <= len(column) {
		return column
	}
	longer := make([]T, size)
	copy(longer, column)
	return longer
}

// Renumber returns the column of a store that has moved the entry in slot from[i] to
// slot i. An empty column stays empty.
func Renumber[T any](column []T, from []uint32) []T {
	if len(column) == 0 {
		return nil
	}
	renumbered := make([]T, len(from))
	for slot, old := range from {
		renumbered[slot] = column[old]
	}
	return renumbered
}
