package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// adviceProgram replays the log on the cache of each line, as a user's server would.
const adviceProgram = `package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"MODULE"
	"MODULE/amortized"
	"MODULE/concurrent"
	"MODULE/expiring"
	"MODULE/linkedlist"
	"MODULE/twomap"
)

var _, _ = twomap.New[string, []byte], amortized.New[string, []byte]

func replay(cache lru.Cache[string, []byte], err error) {
	log, _ := os.ReadFile("log.csv")
	hits := 0
	for _, line := range strings.Split(strings.TrimSpace(string(log)), "\n")[1:] {
		var op, key string
		var size int
		fmt.Sscan(strings.ReplaceAll(line, ",", " "), &op, &key, &size)
		if time.Sleep(time.Second); op == "del" {
			cache.Remove(key)
		} else if op == "set" {
			cache.Add(key, make([]byte, size))
		} else if _, ok := cache.Get(key); ok {
			hits++
		} else {
			cache.Add(key, make([]byte, size))
		}
	}
	fmt.Println("hits", hits, err)
}

func TestLines(t *testing.T) {
`

func TestPrintedLinesCompileAndScoreAsReported(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	const module = "github.com/lru/lru"
	dir, r, text := t.TempDir(), rand.New(rand.NewPCG(1, 1)), "op,key,size\n"
	for range 3000 {
		text += fmt.Sprintf("%s,k%d,%d\n", []string{"set", "del", "get"}[min(r.IntN(20), 2)], r.IntN(1+r.IntN(200)), 500+r.IntN(3000))
	}
	write := func(name, text string) string {
		cachetest.Must(0, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	log, program, want := write("log.csv", text), strings.ReplaceAll(adviceProgram, "MODULE", module), ""
	add := func(advice string, hits int, exact bool) {
		_, line, _ := strings.Cut(advice, "\n")
		use := "_, _ = cache, err"
		if exact {
			use, want = "replay(cache, err)", want+fmt.Sprintln("hits", hits, nil)
		}
		program += "synctest.Test(t, func(*testing.T) {\n" + line + "\n" + use + "\n})\n"
	}
	const events = " --writes op=set --deletes op=del --rate 1 "
	for _, flags := range []string{"", "--ttl 90s", "--size-column size", "--size-column size --ttl 1h"} {
		target := lrulab(t, "curve", log, events+flags+" --target 30%").last().Target
		if target.Bytes > 0 {
			add(target.Text, lrulab(t, "curve", log, fmt.Sprint(events, flags, " --bytes ", target.Bytes)).last().BytePoints[0].LRU, true)
		} else {
			add(target.Text, lrulab(t, "curve", log, fmt.Sprint(events, flags, " --capacity ", target.Capacity)).last().Points[0].LRU, true)
		}
	}
	for _, flags := range []string{
		"--strategy linkedlist --capacity 50 --ttl 2m", "--strategy twomap --capacity 30 --ttl 100500ms", "--strategy amortized --size-column size --memory 100kB",
		"--strategy twomap --size-column size --memory 100kB --ttl 3m", "--strategy linkedlist --size-column size --memory 100kB --ttl 3m --goroutines 2",
		"--strategy linkedlist --capacity 50 --goroutines 2", "--strategy linkedlist --capacity 50 --goroutines 2 --ttl 1d",
	} {
		got := lrulab(t, "compare", log, events+flags+" --rounds 1")
		results := got.EqualMemory[0].Results
		winner := slices.IndexFunc(results, func(r result) bool { return r.Strategy == got.Verdicts[0].Winner })
		add(got.Verdicts[0].Text, results[winner].Hits, !strings.Contains(flags, "--goroutines")) // there the order is by chance
	}

	write("lines_test.go", program+"}\n")
	write("go.mod", fmt.Sprintf("module lines\ngo 1.26.0\nrequire %s v0.0.0\nreplace %[1]s => %q\n", module, cachetest.Must(filepath.Abs("../.."))))
	cmd := exec.CommandContext(t.Context(), "go", "test", "-vet=off")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
	if out, err := cmd.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), want) {
		t.Errorf("got %v:\n%s\nwant\n%s\nfrom\n%s", err, out, want, program)
	}
}

func TestSizesOfRowsThatSentNoValue(t *testing.T) {
	text, path := "", filepath.Join(t.TempDir(), "access.log")
	for i := range 100 {
		text += fmt.Sprintf(`10.0.0.1 - - [03/Mar/2026:09:00:10 +0000] "GET /%d HTTP/1.1" %s`+"\n", i%5, []string{"304 0", "200 50000"}[min(i/5, 1)])
	}
	cachetest.Must(0, os.WriteFile(path, []byte(text), 0o600))
	if got := lrulab(t, "curve", path, "--target 90%").Target; got.Bytes != 250_000 {
		t.Errorf("got %+v", got)
	}
	// At a memory, compare is curve but for the keys and the cache's own bytes.
	for memory, hits := range map[string]int{"240000": 0, "260000": 95} {
		if r := lrulab(t, "compare", path, "--rounds 1 --strategy linkedlist --memory "+memory).EqualMemory[0].Results[0]; r.Hits != hits || r.MaxWeight < 230_000 {
			t.Errorf("in %s bytes: got %+v, want %d hits", memory, r, hits)
		}
	}
}

func TestSizesThatAreAllZeroAreNone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "access.log")
	cachetest.Must(0, os.WriteFile(path, []byte(strings.Repeat(`10.0.0.1 - - [03/Mar/2026:09:00:10 +0000] "GET /a HTTP/1.1" 200 -`+"\n", 20)), 0o600))
	if got := lrulab(t, "curve", path, "--target 90%").Target; got.Capacity != 1 || got.Bytes != 0 || strings.Contains(got.Text, "MaxWeight") {
		t.Errorf("got %+v", got)
	}
	if r := lrulab(t, "compare", path, "--rounds 1 --memory 1MB").Results[0]; r.Hits != 19 || r.MaxWeight != 0 {
		t.Errorf("got %+v", r)
	}
}
