//go:build !amd64 || purego

package tagarray

func match(words *block, b uint64) (slots uint64) { return matchPortable(words, b) }

func promote(ranks *block, slot uint64) { promotePortable(ranks, slot) }
