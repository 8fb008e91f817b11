package linkedlist

import (
	"testing"

	"github.com/lru/lru/conformance"
)

func FuzzConformance(f *testing.F) { conformance.Fuzz(f, New[string, int]) }
