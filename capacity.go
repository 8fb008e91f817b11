package lru

import (
	"errors"
	"fmt"
)

// MaxCapacity is the largest capacity of any cache.
const MaxCapacity = 1 << 28

// ErrCapacity is wrapped by every error for a capacity that is out of range. Test for
// it with [errors.Is].
var ErrCapacity = errors.New("lru: invalid capacity")

// CheckCapacity returns nil for a capacity from 1 to [MaxCapacity], and
// otherwise the error that a constructor or Resize should return.
func CheckCapacity(capacity int) error {
	if capacity < 1 || capacity > MaxCapacity {
		return fmt.Errorf("%w %d: must be from 1 to %d", ErrCapacity, capacity, MaxCapacity)
	}
	return nil
}
