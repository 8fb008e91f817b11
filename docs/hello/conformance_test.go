//go:build thorough

// This runs the README's three lines. The quick tests leave it out, since they run the
// suite on every strategy already.

package main

import (
	"testing"

	"github.com/lru/lru/conformance"
	"github.com/lru/lru/twomap"
)

func TestConformance(t *testing.T) {
	conformance.Test(t, twomap.New[string, int])
}
