// Lrulab is the library's command, with the peers added to compare.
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

const (
	hashicorp = "github.com/hashicorp/golang-lru/v2"
	freelru   = "github.com/elastic/go-freelru"
)

var imports = map[string]string{
	"hashicorp": hashicorp + "/simplelru", "freelru": freelru, "freelru-roomy": freelru,
	"phuslu": "github.com/phuslu/lru", "groupcache": "github.com/golang/groupcache/lru", "otter": "github.com/maypok86/otter/v2",
}

// builders has the expression that makes each shared cache, from the type of its keys
// and its capacity.
var builders = map[string]string{
	"hashicorp":     "lru.New[%s, []byte](%d)",
	"freelru":       "freelru.NewSharded[%s, []byte](%d, hash)",
	"freelru-roomy": "freelru.NewShardedWithSize[%s, []byte](shards, %d, 4*%[2]d, hash)",
	"phuslu":        "lru.NewLRUCache[%s, []byte](%d), error(nil)",
	"otter":         "otter.New(&otter.Options[%s, []byte]{MaximumSize: %d})",
}

func contenders(ints []bench.Entrant[uint64, uint64], strings []bench.Entrant[string, uint64]) (list []study.Contender) {
	for i, e := range ints {
		build := func(keyType string, capacity int) string { return fmt.Sprintf(builders[e.Name], keyType, capacity) }
		list = append(list, study.Contender{
			Name: e.Name, Import: imports[e.Name], Practical: lru.MaxCapacity, Advised: lru.MaxCapacity,
			Peer: &study.Peer{Ints: e.New, Strings: strings[i].New, Build: build},
		})
	}
	return list
}

func shared[K comparable]() []bench.Entrant[K, uint64] {
	return append(peers.Shared[K, uint64](0), peers.Otter[K, uint64](0))
}

func main() {
	alone := contenders(peers.Unlocked[uint64, uint64](0), peers.Unlocked[string, uint64](0))
	imports["hashicorp"] = hashicorp
	os.Exit(cli.Main(cli.Field{Alone: alone, Shared: contenders(shared[uint64](), shared[string]())}))
}
