// Package work counts what a call costs the textbook version of a strategy, from the
// state of the shipped cache before and after it. Each textbook_test.go counts the
// same as it goes, and a test compares the two.
//
// What takes constant time in every strategy is left out: a few operations on a hash
// map, or an append.
package work

import (
	"slices"

	"github.com/lru/lru/internal/inspect"
)

// Call is a method of a cache.
type Call uint8

// The calls.
const (
	Get Call = iota
	Add
	Remove
	Peek
)

// Count is work by its kind.
type Count struct {
	Links            int // changed in a list
	Scanned, Shifted int // cells of an array
	Swept            int // keys of the leader that a turnover throws away
	Read             int // records of the log, in a prune
}

// Total weighs every kind alike.
func (c Count) Total() int { return c.Links + c.Scanned + c.Shifted + c.Swept + c.Read }

// A node is taken out by joining its neighbours, and put in by joining it to two.
const unlink, link = 2, 4

// Tally adds the work of a call to c.
func Tally[K comparable, V any](c *Count, call Call, key K, before, after inspect.State[K, V]) {
	cells := before.Rows[0].Cells
	s := step{call, len(cells), slices.IndexFunc(cells, func(c inspect.Cell[K, V]) bool { return !c.Stale && c.Key == key })}
	switch used := call == Add || call == Get && s.found(); before.Strategy {
	case "linkedlist":
		c.Links += s.links(before.Capacity)
	case "array":
		c.Scanned, c.Shifted = c.Scanned+s.scanned(), c.Shifted+s.shifted()
	case "twomap":
		if turnover := used && len(after.Rows[1].Cells) == 0; turnover {
			if c.Swept += s.cells; !s.found() {
				c.Swept++
			}
		}
	case "amortized":
		if prune := used && len(after.Rows[0].Cells) <= s.cells; prune {
			c.Read += s.cells + 1
		}
	}
}

// step is a call on a row of cells.
type step struct {
	call  Call
	cells int
	at    int // where its key is, or -1
}

func (s step) found() bool { return s.at >= 0 }

func (s step) links(capacity int) int {
	switch {
	case s.call == Get && s.at > 0, s.call == Add && (s.found() || s.cells == capacity):
		return unlink + link
	case s.call == Add:
		return link
	case s.call == Remove && s.found():
		return unlink
	}
	return 0
}

func (s step) scanned() int {
	if s.found() {
		return s.at + 1
	}
	return s.cells
}

func (s step) shifted() int {
	switch behind := s.cells - 1 - s.at; {
	case s.call == Add && s.found(): // a Remove, and then an Add
		return behind + s.cells - 1
	case s.call == Add:
		return s.cells
	case s.call == Get && s.found():
		return s.at
	case s.call == Remove && s.found():
		return behind
	}
	return 0
}
