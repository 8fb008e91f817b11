package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/internal/study"
)

const defaultWorkloadRequests = 300_000

// generator is one of the built-in workloads.
type generator struct {
	name        string
	generate    func(requests, keys int, seed uint64) ([]uint64, error)
	defaultKeys int
	// addsKeys says that new keys keep coming, for up to a quarter of the requests.
	addsKeys bool
	// tableBytes is what generate itself takes for each key, requested or not.
	tableBytes int64
}

func parseWorkload(text string) (generator, error) {
	name := strings.ToLower(text)
	switch name {
	case "uniform":
		return generator{name: name, generate: workload.Uniform, defaultKeys: 5000}, nil
	case "loop":
		return generator{name: name, generate: workload.Loop, defaultKeys: 5000}, nil
	case "scan":
		return generator{name: name, generate: workload.Scan, defaultKeys: 5000, addsKeys: true}, nil
	case "shift":
		return generator{name: name, generate: workload.Shift, defaultKeys: 5000, addsKeys: true}, nil
	case "zipf":
		name = "zipf:0.99"
	}
	exponentText, isZipf := strings.CutPrefix(name, "zipf:")
	if !isZipf {
		return generator{}, fmt.Errorf("unknown workload %q: the workloads are zipf, zipf:EXPONENT, uniform, loop, scan, shift", text)
	}
	exponent, err := strconv.ParseFloat(exponentText, 64)
	if err != nil {
		return generator{}, errors.New("the exponent of zipf must be a number, as in zipf:0.8")
	}
	zipf := func(requests, keys int, seed uint64) ([]uint64, error) {
		return workload.Zipf(requests, keys, exponent, seed)
	}
	return generator{name: name, generate: zipf, defaultKeys: 100_000, tableBytes: 8}, nil
}

// checkMemory returns an error if generating the trace would take more than memory.
func (g generator) checkMemory(requests, keys int, timed bool, memory int64) error {
	const keyBytes = 60 // while the trace numbers its keys
	requestBytes := int64(16)
	if timed {
		requestBytes += 16
	}
	distinct := min(keys, requests)
	if g.addsKeys {
		distinct = min(distinct+requests/4, requests)
	}
	// Floating point cannot overflow, whatever numbers the user gave.
	traceBytes := float64(requestBytes)*float64(requests) + keyBytes*float64(distinct)
	switch {
	case traceBytes > float64(memory):
		return fmt.Errorf("%d requests need more memory than this process may have: give a smaller --limit", requests)
	case traceBytes+float64(g.tableBytes)*float64(keys) > float64(memory):
		return fmt.Errorf("%d keys need more memory than this process may have: give a smaller --keys", keys)
	}
	return nil
}

// generate makes the workload that the flags describe, within so many bytes of memory.
// If the requests need times, timesFor names the flag that needs them.
func (in *inputFlags) generate(cmd *cobra.Command, timesFor string, memory int64) (source study.Source, err error) {
	g, err := parseWorkload(in.workload)
	if err != nil {
		return source, err
	}
	keys := g.defaultKeys
	if cmd.Flags().Changed("keys") {
		keys = in.keys
	}
	timed := timesFor != ""
	if timed && in.rate == 0 {
		return source, fmt.Errorf("%s needs times, and a workload has none: say how many requests come in a second with --rate", timesFor)
	}
	requests := cmp.Or(in.limit, defaultWorkloadRequests)
	if err := g.checkMemory(requests, keys, timed, memory); err != nil {
		return source, err
	}
	sequence, err := g.generate(requests, keys, in.seed)
	if err != nil {
		return source, err
	}

	source.Name = fmt.Sprintf("Workload %s over %d keys, seed %d", g.name, keys, in.seed)
	if timed {
		source.Name += fmt.Sprintf(", at %v a second", in.rate)
		source.Trace, err = trace.FromKeysAt(cmd.Context(), sequence, in.rate)
	} else {
		source.Trace, err = trace.FromKeys(cmd.Context(), sequence)
	}
	return source, err
}
