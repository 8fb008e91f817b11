//go:build !purego

package tagarray

// match is [matchPortable] in assembly.
//
//go:noescape
func match(words *block, b uint64) (slots uint64)

// promote is [promotePortable] in assembly.
//
//go:noescape
func promote(ranks *block, slot uint64)
