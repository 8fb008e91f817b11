// Lrulab helps to choose an LRU cache, and to understand one.
//
// Usage:
//
//	lrulab compare [TRACE]   measure each strategy, and say which to use
//	lrulab curve [TRACE]     the hit ratio at every capacity, and the optimum
//	lrulab explain [SCRIPT]  step through the strategies in a terminal
//	lrulab serve             step through them in a browser
//
// Each takes --help. docs/choosing.md is the manual for the first two.
package main

import (
	"os"

	"github.com/lru/lru/cmd/internal/cli"
)

func main() { os.Exit(cli.Main(cli.Contenders{})) }
