// Lrulab is the library's command, with other people's caches added to compare.
package main

import (
	"fmt"
	"os"

	"github.com/lru/lru"
	"github.com/lru/lru/bench"
	"github.com/lru/lru/cmd/internal/cli"
	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/cmd/peers/internal/peers"
)

// A usage is what the report prints if it recommends a peer.
type usage struct {
	importPath string
	// constructor is the expression that makes a shared cache. It is a format for
	// the type of the keys and the capacity.
	constructor string
}

const (
	hashicorp = "github.com/hashicorp/golang-lru/v2"
	freelru   = "github.com/elastic/go-freelru"
	phuslu    = "github.com/phuslu/lru"
)

// unlockedUsages are those of the peers for one goroutine, by name.
var unlockedUsages = map[string]usage{
	"hashicorp":     {importPath: hashicorp + "/simplelru"},
	"freelru":       {importPath: freelru},
	"freelru-roomy": {importPath: freelru},
	"phuslu":        {importPath: phuslu},
	"groupcache":    {importPath: "github.com/golang/groupcache/lru"},
}

// sharedUsages are those of the peers that are safe for concurrent use, by name.
var sharedUsages = map[string]usage{
	"hashicorp":     {hashicorp, "lru.New[%s, []byte](%d)"},
	"freelru":       {freelru, "freelru.NewSharded[%s, []byte](%d, hash)"},
	"freelru-roomy": {freelru, "freelru.NewShardedWithSize[%s, []byte](shards, %d, 4*%[2]d, hash)"},
	"phuslu":        {phuslu, "lru.NewLRUCache[%s, []byte](%d), error(nil)"},
	"otter":         {"github.com/maypok86/otter/v2", "otter.New(&otter.Options[%s, []byte]{MaximumSize: %d})"},
}

// contenders joins two lists of the same peers, one for each type of key.
func contenders(usages map[string]usage, ints []bench.Entrant[uint64, uint64], strings []bench.Entrant[string, uint64]) []study.Contender {
	var list []study.Contender
	for i, e := range ints {
		u := usages[e.Name]
		build := func(keyType string, capacity int) string { return fmt.Sprintf(u.constructor, keyType, capacity) }
		list = append(list, study.Contender{
			Name:               e.Name,
			Import:             u.importPath,
			MaxRunCapacity:     lru.MaxCapacity,
			MaxAdvisedCapacity: lru.MaxCapacity,
			Peer:               &study.Peer{Ints: e.New, Strings: strings[i].New, Build: build},
		})
	}
	return list
}

// The entrants have no capacity of their own here, since compare chooses it.

func unlocked[K comparable]() []bench.Entrant[K, uint64] {
	return peers.Unlocked[K, uint64](0)
}

func shared[K comparable]() []bench.Entrant[K, uint64] {
	return append([]bench.Entrant[K, uint64]{peers.Locked[K, uint64](0)}, peers.Sharded[K, uint64](0)...)
}

func main() {
	os.Exit(cli.Main(cli.Contenders{
		SingleGoroutine: contenders(unlockedUsages, unlocked[uint64](), unlocked[string]()),
		Concurrent:      contenders(sharedUsages, shared[uint64](), shared[string]()),
	}))
}
