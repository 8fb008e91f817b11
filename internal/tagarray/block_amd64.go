//go:build !purego

package tagarray

//go:noescape
func match(words *block, b uint64) (slots uint64)

//go:noescape
func promote(ranks *block, slot uint64)
