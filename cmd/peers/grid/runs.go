package main

import (
	"bytes"
	"encoding/gob"
	"log"
	"os"
	"os/exec"
	"runtime/pprof"
	"time"
)

// Each run of a section has a process of its own. Some peers leave goroutines and
// memory behind, which would slow every later garbage collection. A new process
// also has new hash seeds and addresses, so their luck shows in the range.

// sectionVariable is the environment variable that tells a child process which
// section to run.
const sectionVariable = "GRID_SECTION"

// runSections runs every section before it repeats any. A machine's speed
// changes in spells of seconds or minutes, so runs that came one after another
// would agree with each other more than they should.
func runSections(chosen []section) *results {
	out := newResults()
	start := time.Now()
	for run := range *runs {
		out.run = run
		for _, s := range chosen {
			if s.once && run > 0 {
				continue
			}
			took := timeCall(func() { out.merge(runInChild(s.name)) })
			log.Printf("run %d of %d: %s took %.1f s", run+1, *runs, s.name, took.Seconds())
		}
	}
	log.Printf("all runs took %v", time.Since(start).Round(time.Second))
	return out
}

// runInChild starts this program again with the same flags, to run one section.
func runInChild(name string) []record {
	cmd := exec.Command(must(os.Executable()), os.Args[1:]...)
	cmd.Env = append(os.Environ(), sectionVariable+"="+name)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		log.Fatalf("section %s: %v", name, err)
	}
	var records []record
	check(gob.NewDecoder(bytes.NewReader(output)).Decode(&records))
	return records
}

// runAsChild runs one section, and writes its records to standard output.
func runAsChild(name string) {
	if *profileFile != "" {
		file := must(os.Create(*profileFile))
		defer file.Close()
		check(pprof.StartCPUProfile(file))
		defer pprof.StopCPUProfile()
	}
	out := newResults()
	for _, s := range must(chooseSections([]string{name})) {
		s.run(out)
	}
	check(gob.NewEncoder(os.Stdout).Encode(out.records))
}
