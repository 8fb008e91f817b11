// Grid benchmarks this library's caches beside other people's, and prints the
// results as Markdown tables: first the summaries, and then every cell.
//
// Usage:
//
//	grid [flags] [all | SECTION...]
//
// The default section is grid, and -help lists the others. The chosen sections
// are run several times over, and each figure is the median of those runs, with
// their range. The section traces reads the folder named by LRU_TRACES.
//
// To profile one recipe:
//
//	grid -runs 1 -digits 3 -recipes batch -keys uint64 -cpuprofile cpu.prof recipes
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/lru/lru/cmd/internal/report"
)

var (
	runs        = flag.Int("runs", 3, "how many times to run each section")
	rounds      = flag.Int("rounds", 3, "how many times a run times each cache in each case")
	digits      = flag.Int("digits", 2, "significant digits in times and ratios")
	chartFile   = flag.String("chart", "", "draw the section grid as SVG in this `file`")
	csvFile     = flag.String("csv", "", "write each run's figures, unrounded, to this `file`")
	profileFile = flag.String("cpuprofile", "", "write a CPU profile of the last section run to this `file`; its label \"cache\" names the cache")
	moduleDir   = flag.String("module", "cmd/peers", "the `folder` of this module, for the section compile")

	onlyRecipes = newFilter("recipes", "run only these recipes", recipeNames())
	onlyKeys    = newFilter("keys", "run the recipes with only these types of key", []string{"uint64", "string"})
)

// A section is a group of benchmarks that can be chosen by name.
type section struct {
	name string
	run  func(*results)
	// once is true if the section measures sizes, which are the same in every run.
	once bool
}

var sections = []section{
	{name: "grid", run: runGrid},
	{name: "parallel", run: runParallel},
	{name: "recipes", run: runRecipes},
	{name: "large", run: runLarge},
	{name: "between", run: runBetween},
	{name: "kinds", run: runKinds},
	{name: "traces", run: runTraces},
	{name: "dropin", run: runDropin},
	{name: "strides", run: runStrides},
	{name: "wear", run: runWear},
	{name: "memory", run: runMemory, once: true},
	{name: "filling", run: runFilling},
	{name: "pauses", run: runPauses},
	{name: "gc", run: runGC},
	{name: "stalls", run: runStalls},
	{name: "capture", run: runCapture},
	{name: "expiry", run: runExpiry},
	{name: "snapshot", run: runSnapshot},
	{name: "compile", run: runCompile, once: true},
}

// aliases are other names for the sections that hold a subject's benchmarks.
var aliases = map[string][]string{
	"loading":    {"parallel", "recipes"},
	"overwrites": {"parallel"},
	"timed":      {"parallel"},
	"weight":     {"recipes", "memory"},
}

func main() {
	log.SetFlags(0)
	flag.Usage = func() {
		log.Printf("Usage: grid [flags] [all | SECTION...]\n\nSections: %s\n", sectionNames())
		flag.PrintDefaults()
	}
	flag.Parse()
	if *runs < 1 || *rounds < 1 || *digits < 1 {
		log.Fatal("-runs, -rounds and -digits must be at least 1")
	}
	if name := os.Getenv(sectionVariable); name != "" {
		runAsChild(name)
		return
	}
	out := runSections(must(chooseSections(flag.Args())))

	fmt.Printf("%s. Runs: %d. Rounds in a run: %d.\n", report.Machine(), *runs, *rounds)
	fmt.Println("A cell is the median of the runs, with their range if it is not the same figure.")
	fmt.Println("A speed ratio is the peer's time divided by ours, so more is better. Means are geometric.")
	fmt.Print(out.markdown())
	if *csvFile != "" {
		check(os.WriteFile(*csvFile, out.csv(), 0o666))
	}
	if *chartFile != "" {
		check(writeChart(out, *chartFile))
	}
}

// chooseSections returns the sections that the arguments name, each once.
func chooseSections(args []string) ([]section, error) {
	if len(args) == 0 {
		args = []string{"grid"}
	}
	wanted := map[string]bool{}
	for _, name := range args {
		isSection := slices.ContainsFunc(sections, func(s section) bool { return s.name == name })
		if !isSection && name != "all" && aliases[name] == nil {
			return nil, fmt.Errorf("unknown section %q: want all, or some of %s", name, sectionNames())
		}
		wanted[name] = true
		for _, target := range aliases[name] {
			wanted[target] = true
		}
	}
	var chosen []section
	for _, s := range sections {
		if wanted[s.name] || wanted["all"] {
			chosen = append(chosen, s)
		}
	}
	return chosen, nil
}

func sectionNames() string {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	return strings.Join(names, ", ")
}

// A filter holds the names that a flag has chosen. It holds all the valid names
// if the flag was not given.
type filter struct{ chosen []string }

func newFilter(flagName, usage string, valid []string) *filter {
	f := &filter{chosen: valid}
	usage += ", a comma-separated `list` from " + strings.Join(valid, ", ")
	flag.Func(flagName, usage, func(list string) error {
		f.chosen = strings.Split(list, ",")
		for _, name := range f.chosen {
			if !slices.Contains(valid, name) {
				return fmt.Errorf("%q is not one of %s", name, strings.Join(valid, ", "))
			}
		}
		return nil
	})
	return f
}

func (f *filter) includes(name string) bool { return slices.Contains(f.chosen, name) }

// check stops the program on an error. No figure is of use after one.
func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// must returns value, or stops the program on an error.
func must[T any](value T, err error) T {
	check(err)
	return value
}
