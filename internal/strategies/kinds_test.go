//go:build thorough

package strategies_test

import "testing"

// The tag spares other runs from compiling every strategy for each of these types.
func TestConformanceOfOtherKeyKinds(t *testing.T) {
	type (
		id     uint16
		name   string
		padded struct {
			A uint8
			B uint64
		}
		mixed struct {
			Name  string
			Score float32
		}
	)
	conform[any, *int](t, "interface")
	conform[id, int](t, "named integer")
	conform[name, int](t, "named string")
	conform[padded, int](t, "padded struct")
	conform[mixed, int](t, "struct with a string")
	conform[[3]uint32, []byte](t, "array")
	conform[*int, int](t, "pointer")
	conform[float64, int](t, "float")
}
