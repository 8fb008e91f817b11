package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/lru/lru/internal/strategies"
)

// A usage is how a program makes a cache with values of type V, and calls it.
type usage struct {
	name    string
	imports []string
	code    string
}

const callGetAndAdd = `
	c.Add("k", V{})
	c.Get("k")`

// otter is first, since the others are compared with it.
var usages = []usage{{
	name:    "otter",
	imports: []string{"context", "time", "github.com/maypok86/otter/v2"},
	code: `c := otter.Must(&otter.Options[string, V]{MaximumSize: 9, ExpiryCalculator: otter.ExpiryWriting[string, V](time.Hour)})
		c.Set("k", V{})
		c.GetIfPresent("k")
		c.Get(context.TODO(), "k", otter.LoaderFunc[string, V](func(context.Context, string) (V, error) { return V{}, nil }))`,
}, {
	name:    "hashicorp",
	imports: []string{"github.com/hashicorp/golang-lru/v2"},
	code:    `c, _ := lru.New[string, V](9)` + callGetAndAdd,
}, {
	name:    "`linkedlist`",
	imports: []string{strategies.Module + "/linkedlist"},
	code:    `c, _ := linkedlist.New[string, V](9)` + callGetAndAdd,
}, {
	name:    "`expiring`",
	imports: []string{"context", "time", strategies.Module + "/expiring", strategies.Module + "/linkedlist"},
	code: `c, _ := expiring.NewSharded[string, V](linkedlist.New, 9, 0, time.Hour)` + callGetAndAdd + `
		c.GetOrLoad(context.TODO(), "k", func(context.Context, string) (V, error) { return V{}, nil })`,
}, {
	name:    "`dropin`",
	imports: []string{strategies.Module + "/dropin"},
	code:    `c, _ := dropin.New[string, V](9)` + callGetAndAdd,
}, {
	name:    "`dropin/expirable`",
	imports: []string{"time", strategies.Module + "/dropin/expirable"},
	code:    `c := expirable.NewLRU[string, V](9, nil, time.Hour)` + callGetAndAdd,
}}

// runCompile measures what each value type after the first adds to a user's build.
// Go compiles a generic cache again for each struct type that is put in it.
func runCompile(out *results) {
	const types = 10
	dir := must(os.MkdirTemp("", "grid"))
	defer os.RemoveAll(dir)

	summary := out.summary("What a value type adds to a program", "cache")
	var otterBytes float64
	for i, u := range usages {
		// Compiling the imports beforehand keeps them out of the times.
		runGo(append([]string{"build"}, u.imports...)...)
		oneSize, oneTime := u.build(dir, 1)
		allSize, allTime := u.build(dir, types)
		bytes := float64(allSize-oneSize) / (types - 1)
		if i == 0 {
			otterBytes = bytes
		}
		summary.add(u.name, "stripped binary", bytes, asKiB)
		summary.add(u.name, "size relative to otter", bytes/otterBytes, asRatio)
		summary.add(u.name, "compiler time", float64(allTime-oneTime)/(types-1), asTime)
	}
}

// source returns a program that uses the cache with so many struct types. A random
// comment keeps it out of the build cache.
func (u usage) source(types int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "package main // %d\n", rand.Uint64())
	for _, path := range u.imports {
		fmt.Fprintf(&b, "import %q\n", path)
	}
	b.WriteString("func main() {}\n")
	for i := range types {
		fmt.Fprintf(&b, "type T%d struct { ID int; Name%[1]d string }\n", i)
		fmt.Fprintf(&b, "func init() { type V = T%d; %s }\n", i, u.code)
	}
	return b.String()
}

// build returns the size of the stripped program, and the processor time that
// building it took.
func (u usage) build(dir string, types int) (bytes int64, took time.Duration) {
	source := filepath.Join(dir, "main.go")
	program := filepath.Join(dir, "program")
	check(os.WriteFile(source, []byte(u.source(types)), 0o600))
	took = runGo("build", "-ldflags", "-s -w", "-o", program, source)
	return must(os.Stat(program)).Size(), took
}

// runGo runs the go command in this module, and returns its processor time.
func runGo(args ...string) time.Duration {
	cmd := exec.Command("go", args...)
	cmd.Dir = *moduleDir
	output, err := cmd.CombinedOutput()
	if err != nil {
		log.Fatalf("%s: %v\n%s", cmd, err, output)
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}
