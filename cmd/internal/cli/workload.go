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

func (in *input) generate(cmd *cobra.Command, _ []string) (s study.Source, err error) {
	name, exponent, hasExponent := strings.Cut(strings.ToLower(in.workload), ":")
	keys, generate := 5000, map[string]func(requests, keys int, seed uint64) ([]uint64, error){
		"uniform": workload.Uniform, "loop": workload.Loop, "scan": workload.Scan, "shift": workload.Shift,
	}[name]
	if name == "zipf" {
		if !hasExponent {
			exponent = "0.99"
		}
		power, err := strconv.ParseFloat(exponent, 64)
		if err != nil {
			return s, errors.New("the exponent of zipf must be a number, as in zipf:0.8")
		}
		name, keys = "zipf:"+exponent, 100_000
		generate = func(requests, keys int, seed uint64) ([]uint64, error) {
			return workload.Zipf(requests, keys, power, seed)
		}
	} else if generate == nil || hasExponent {
		return s, fmt.Errorf("unknown workload %q: the workloads are zipf, zipf:EXPONENT, uniform, loop, scan, shift", in.workload)
	}
	if cmd.Flags().Changed("keys") {
		keys = in.keys
	}
	timed := len(in.lifetimes) > 0
	if timed && in.rate == 0 {
		return s, errors.New("--ttl needs times, and a workload has none: say how many requests come in a second with --rate")
	}
	requests := cmp.Or(in.limit, workloadRequests)
	distinct := min(keys, requests)
	if name == "scan" || name == "shift" {
		distinct = requests / 4
	}
	each := int64(16)
	if timed {
		each += 16
	}
	if each*int64(requests)+60*int64(distinct) > in.memory {
		return s, fmt.Errorf("%d requests need more memory than this process may have: give a smaller --limit", requests)
	}
	sequence, err := generate(requests, keys, in.seed)
	if err != nil {
		return s, err
	}
	s.Name = fmt.Sprintf("Workload %s over %d keys, seed %d", name, keys, in.seed)
	if timed {
		s.Name += fmt.Sprintf(", at %v a second", in.rate)
		s.Trace, err = trace.FromKeysAt(cmd.Context(), sequence, in.rate)
	} else {
		s.Trace, err = trace.FromKeys(cmd.Context(), sequence)
	}
	return s, err
}
