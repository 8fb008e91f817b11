// Grid measures the strategies beside the peers, and prints Markdown tables.
//
// Usage:
//
//	grid [-rounds N] [-chart FILE] [all | SECTION...]
//
// The first section is the default. The section traces reads the folder named
// by LRU_TRACES.
package main

import (
	"flag"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/lru/lru/cmd/internal/report"
)

var (
	rounds    = flag.Int("rounds", 9, "how many times each cache is timed")
	chartFile = flag.String("chart", "", "draw the grid as SVG in this `file`")
	moduleDir = flag.String("module", "cmd/peers", "the `folder` of this module, for the section compile")
)

var sections = []struct {
	name string
	run  func()
}{
	{"grid", grid},
	{"between", between},
	{"memory", memory},
	{"kinds", kinds},
	{"traces", traces},
	{"strides", strides},
	{"wear", wear},
	{"filling", filling},
	{"pauses", pauses},
	{"gc", collection},
	{"parallel", parallel},
	{"timed", timed},
	{"loading", loading},
	{"overwrites", overwrites},
	{"expiry", expiry},
	{"weight", weight},
	{"snapshot", snapshots},
	{"dropin", dropinGrid},
	{"compile", compile},
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	known := []string{"all"}
	for _, s := range sections {
		known = append(known, s.name)
	}
	wanted := flag.Args()
	if len(wanted) == 0 {
		wanted = known[1:2]
	}
	if *rounds < 1 || slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(known, name) }) {
		log.Fatalf("want at least one round, and sections from: %s", strings.Join(known, ", "))
	}
	fmt.Printf("%s; median of %d rounds\n", report.Machine(), *rounds)
	for _, s := range sections {
		if slices.Contains(wanted, s.name) || slices.Contains(wanted, "all") {
			s.run()
		}
	}
}

func heading(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	row(columns...)
	fmt.Println("| ---" + strings.Repeat(" | --:", len(columns)-1) + " |")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// rowOf prints a label, and a cell for each name that has a figure.
func rowOf(label string, names []string, figures times, format func(float64) string) {
	cells := []string{label}
	for _, name := range names {
		cell := ""
		if x, ok := figures[name]; ok {
			cell = format(x)
		}
		cells = append(cells, cell)
	}
	row(cells...)
}

func tenths(x float64) string { return fmt.Sprintf("%.1f", x) }
func factor(x float64) string { return fmt.Sprintf("%.2fx", x) }
