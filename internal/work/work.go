// Package work counts the basic operations that a call costs in the textbook version
// of a strategy. The lessons show these counts.
//
// The count is derived from the state of the shipped cache before and after the call,
// so the shipped code carries no counters. Each strategy's textbook_test.go counts the
// same operations as it performs them, and a test checks that the two agree.
//
// Work that takes constant time in every strategy is not counted: a few operations on
// a hash map, or an append.
package work

import (
	"slices"

	"github.com/lru/lru/internal/inspect"
)

// Call identifies a method of a cache.
type Call uint8

// The methods whose work can be counted.
const (
	Get Call = iota
	Add
	Remove
	Peek
)

// Count is an amount of work, broken down by kind.
type Count struct {
	Links   int // links changed in the linked list
	Scanned int // cells of the array compared with the key
	Shifted int // cells of the array moved by one position
	Swept   int // keys of the old leader map cleared at a turnover
	Read    int // records of the log read by a prune
}

// Total returns the sum of all kinds of work.
func (c Count) Total() int {
	return c.Links + c.Scanned + c.Shifted + c.Swept + c.Read
}

const (
	linksToUnlink = 2 // the node's two neighbours point at each other
	linksToInsert = 4 // the node points at two neighbours, and both point back
)

// Tally adds to count the work of one call for key, given the state of the cache
// before and after that call. It adds nothing for a strategy that it does not know.
func Tally[K comparable, V any](count *Count, call Call, key K, before, after inspect.State[K, V]) {
	cells := before.Rows[0].Cells
	position := slices.IndexFunc(cells, func(cell inspect.Cell[K, V]) bool {
		return !cell.Stale && cell.Key == key
	})
	op := operation{call: call, length: len(cells), position: position}

	switch before.Strategy {
	case "linkedlist":
		count.Links += op.linksChanged(before.Capacity)
	case "array":
		count.Scanned += op.cellsScanned()
		count.Shifted += op.cellsShifted()
	case "twomap":
		count.Swept += op.keysSwept(len(after.Rows[1].Cells))
	case "amortized":
		count.Read += op.recordsRead(len(after.Rows[0].Cells))
	}
}

// operation describes a call by how it meets the cache's main structure: the list,
// the array, the leader map or the log.
type operation struct {
	call     Call
	length   int // the number of cells before the call
	position int // the index of the key's cell, or -1 if the key is absent
}

func (op operation) found() bool {
	return op.position >= 0
}

// isUse reports whether the call makes its key the most recently used.
func (op operation) isUse() bool {
	return op.call == Add || (op.call == Get && op.found())
}

func (op operation) linksChanged(capacity int) int {
	switch {
	case op.call == Get && op.position > 0:
		return linksToUnlink + linksToInsert
	case op.call == Add && (op.found() || op.length == capacity):
		// The node that is unlinked is the key's old one, or the evicted one.
		return linksToUnlink + linksToInsert
	case op.call == Add:
		return linksToInsert
	case op.call == Remove && op.found():
		return linksToUnlink
	}
	return 0
}

func (op operation) cellsScanned() int {
	if op.found() {
		return op.position + 1
	}
	return op.length
}

func (op operation) cellsShifted() int {
	cellsAfterKey := op.length - 1 - op.position
	switch {
	case op.call == Add && op.found():
		// The old entry is removed, and then all the others make room at the front.
		return cellsAfterKey + op.length - 1
	case op.call == Add:
		return op.length
	case op.call == Get && op.found():
		return op.position
	case op.call == Remove && op.found():
		return cellsAfterKey
	}
	return 0
}

// keysSwept recognizes a turnover by the follower, which is empty after a use only
// if that use began a new round.
func (op operation) keysSwept(followerLenAfter int) int {
	if !op.isUse() || followerLenAfter > 0 {
		return 0
	}
	if op.found() {
		return op.length
	}
	return op.length + 1 // The new key entered the leader before the turnover.
}

// recordsRead recognizes a prune by the log, which grows with every other use.
func (op operation) recordsRead(logLenAfter int) int {
	if !op.isUse() || logLenAfter > op.length {
		return 0
	}
	return op.length + 1 // The prune also reads the record that filled the log.
}
