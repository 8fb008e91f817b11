package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// usage is how a program makes a cache with values of type V, and calls it.
type usage struct{ name, imports, code string }

const (
	module    = "github.com/lru/lru/"
	getAndAdd = `; c.Add("k", V{}); c.Get("k")`
)

var usages = []usage{
	{"hashicorp", "github.com/hashicorp/golang-lru/v2", `c, _ := lru.New[string, V](9)` + getAndAdd},
	{"otter", "context time github.com/maypok86/otter/v2",
		`c := otter.Must(&otter.Options[string, V]{MaximumSize: 9, ExpiryCalculator: otter.ExpiryWriting[string, V](time.Hour)})
		c.Set("k", V{})
		c.GetIfPresent("k")
		c.Get(context.TODO(), "k", otter.LoaderFunc[string, V](func(context.Context, string) (V, error) { return V{}, nil }))`},
	{"linkedlist", module + "linkedlist", `c, _ := linkedlist.New[string, V](9)` + getAndAdd},
	{"expiring", "context time " + module + "expiring " + module + "linkedlist",
		`c, _ := expiring.NewSharded[string, V](linkedlist.New, 9, 0, time.Hour)` + getAndAdd + `
		c.GetOrLoad(context.TODO(), "k", func(context.Context, string) (V, error) { return V{}, nil })`},
	{"dropin", module + "dropin", `c, _ := dropin.New[string, V](9)` + getAndAdd},
	{"dropin/expirable", "time " + module + "dropin/expirable", `c := expirable.NewLRU[string, V](9, nil, time.Hour)` + getAndAdd},
}

// source returns a program with so many struct types. No build cache has seen it.
func (u usage) source(types int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "package main // %d\n", rand.Uint64())
	for path := range strings.FieldsSeq(u.imports) {
		fmt.Fprintf(&b, "import %q\n", path)
	}
	b.WriteString("func main() {}\n")
	for i := range types {
		fmt.Fprintf(&b, "type T%d struct { ID int; Name%[1]d string }\nfunc init() { type V = T%[1]d; %s }\n", i, u.code)
	}
	return b.String()
}

// build returns the size of the stripped program, and the processor time that it took.
func (u usage) build(dir string, types int) (kiB, seconds float64) {
	source, program := filepath.Join(dir, "main.go"), filepath.Join(dir, "program")
	must(0, os.WriteFile(source, []byte(u.source(types)), 0o600))
	cmd := exec.Command("go", "build", "-C", *moduleDir, "-ldflags", "-s -w", "-o", program, source)
	if out, err := cmd.CombinedOutput(); err != nil {
		log.Fatalf("building with %s: %v\n%s", u.name, err, out)
	}
	return float64(must(os.Stat(program)).Size()) / 1024, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
}

// compile measures what each value type after the first adds to a user's build.
func compile() {
	const types = 10
	dir := must(os.MkdirTemp("", "grid"))
	defer os.RemoveAll(dir)
	var labels []string
	for _, u := range usages {
		u.build(dir, 1) // so that its imports are compiled
		labels = append(labels, u.name)
	}
	sizes := times{}
	seconds := interleave(labels, min(*rounds, 3), func(i, _ int) float64 {
		oneSize, oneTime := usages[i].build(dir, 1)
		size, time := usages[i].build(dir, types)
		sizes[labels[i]] = (size - oneSize) / (types - 1)
		return (time - oneTime) / (types - 1)
	})
	heading("What a value type adds to a program", "cache", "stripped binary", "times otter's", "compiler time", "times otter's")
	for _, name := range labels {
		row(name, fmt.Sprintf("%.0f KiB", sizes[name]), factor(sizes[name]/sizes["otter"]),
			fmt.Sprintf("%.2f s", seconds[name]), factor(seconds[name]/seconds["otter"]))
	}
}
