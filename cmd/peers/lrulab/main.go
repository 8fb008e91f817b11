// Lrulab is the library's command, with the peers added to compare.
package main

import (
	"os"

	"github.com/lru/lru"
	"github.com/lru/lru/cmd/internal/cli"
	"github.com/lru/lru/cmd/internal/study"
	"github.com/lru/lru/cmd/peers/internal/peers"
)

var imports = map[string]string{
	"hashicorp":     "github.com/hashicorp/golang-lru/v2/simplelru",
	"freelru":       "github.com/elastic/go-freelru",
	"freelru-roomy": "github.com/elastic/go-freelru",
	"phuslu":        "github.com/phuslu/lru",
	"groupcache":    "github.com/golang/groupcache/lru",
}

func main() {
	var extra []study.Contender
	forStrings := peers.Unlocked[string, uint64](0)
	for i, e := range peers.Unlocked[uint64, uint64](0) {
		extra = append(extra, study.Contender{
			Name: e.Name, Import: imports[e.Name], Practical: lru.MaxCapacity, Ints: e.New, Strings: forStrings[i].New,
		})
	}
	os.Exit(cli.Main(extra...))
}
