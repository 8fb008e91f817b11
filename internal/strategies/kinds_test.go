//go:build thorough

package strategies_test

import "testing"

// The build tag saves other runs from compiling every strategy for each of these types.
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
	testConformance[any, *int](t, "interface")
	testConformance[id, int](t, "named integer")
	testConformance[name, int](t, "named string")
	testConformance[padded, int](t, "padded struct")
	testConformance[mixed, int](t, "struct with a string")
	testConformance[[3]uint32, []byte](t, "array")
	testConformance[*int, int](t, "pointer")
	testConformance[float64, int](t, "float")
}
