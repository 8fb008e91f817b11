package model

import (
	"slices"
	"strings"
)

// The words that logs use for the operations on a cache.
var (
	readVerbs  = strings.Fields("get gets read head load")
	writeVerbs = strings.Fields("set add replace cas append prepend delete del incr decr write put post store")
)

// IsVerb reports whether a word in lower case names an operation on a cache.
func IsVerb(word string) bool {
	return slices.Contains(readVerbs, word) || slices.Contains(writeVerbs, word)
}
