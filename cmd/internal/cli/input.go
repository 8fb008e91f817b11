package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/bench/workload"
	"github.com/lru/lru/cmd/internal/study"
)

// input is the flags that say where the requests come from.
type input struct {
	format, keyColumn, workload string
	header                      bool
	limit, warmup, keys         int
	seed                        uint64
}

const workloadRequests = 300_000

func (in *input) register(cmd *cobra.Command) {
	var formats []string
	for _, f := range trace.Formats() {
		formats = append(formats, string(f))
	}
	f := cmd.Flags()
	f.StringVar(&in.format, "format", "", strings.Join(formats, ", ")+" (default: from the name and content)")
	f.StringVar(&in.keyColumn, "key-column", "", "`name` or number of the CSV column or JSON field (default: the only one, or \"key\")")
	f.BoolVar(&in.header, "header", false, "the CSV has a header row; --header=false if not (default: from the content)")
	f.IntVar(&in.limit, "limit", 0, fmt.Sprintf("take only the first `N` requests (default: all of a trace, %d of a workload)", workloadRequests))
	f.IntVar(&in.warmup, "warmup", 0, "leave the first `N` requests out of the score")
	f.StringVar(&in.workload, "workload", "zipf", "without a trace: zipf, zipf:EXPONENT, uniform, loop, scan or shift")
	f.IntVar(&in.keys, "keys", 0, "the workload's keys, or its hot set (default: 100000 for zipf, else 5000)")
	f.Uint64Var(&in.seed, "seed", 1, "the workload's seed")
}

func (in *input) load(cmd *cobra.Command, args []string, progress study.Progress) (s study.Source, err error) {
	if cmd.Flags().Changed("limit") && in.limit < 1 {
		return s, fmt.Errorf("invalid --limit %d: must be at least 1", in.limit)
	}
	foreign, reason, load := []string{"workload", "keys", "seed"}, "is for a workload, and a trace was given", in.read
	if len(args) == 0 {
		foreign, reason, load = []string{"format", "key-column", "header"}, "needs a trace: give a file, or - for standard input", in.generate
	}
	for _, flag := range foreign {
		if cmd.Flags().Changed(flag) {
			return s, fmt.Errorf("--%s %s", flag, reason)
		}
	}
	progress("reading", 0, 0)
	if s, err = load(cmd, args); err != nil {
		return s, err
	}
	if s.Warmup = in.warmup; s.Warmup < 0 || s.Warmup >= s.Trace.Requests() {
		return s, fmt.Errorf("invalid --warmup %d: must be from 0 to %d, to leave a request to score", s.Warmup, s.Trace.Requests()-1)
	}
	return s, nil
}

func (in *input) read(cmd *cobra.Command, args []string) (s study.Source, err error) {
	opts := trace.Options{Name: args[0], Format: trace.Format(in.format), KeyColumn: in.keyColumn, Limit: in.limit}
	if cmd.Flags().Changed("header") {
		opts.Header = &in.header
	}
	if args[0] == "-" {
		opts.Name = "standard input"
		s.Trace, err = trace.Read(cmd.Context(), os.Stdin, opts)
	} else {
		s.Trace, err = trace.Open(cmd.Context(), args[0], opts)
	}
	s.Name = opts.Name
	return s, withHint(err)
}

// withHint names the flag that an error from package trace asks for.
func withHint(err error) error {
	for phrase, flag := range map[string]string{"give the key column": "--key-column", "give the format,": "--format", "with a limit": "--limit"} {
		if err != nil && strings.Contains(err.Error(), phrase) {
			return fmt.Errorf("%w (see %s)", err, flag)
		}
	}
	return err
}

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
	sequence, err := generate(cmp.Or(in.limit, workloadRequests), keys, in.seed)
	if err != nil {
		return s, err
	}
	s.Name = fmt.Sprintf("Workload %s over %d keys, seed %d", name, keys, in.seed)
	s.Trace, err = trace.FromKeys(cmd.Context(), sequence)
	return s, err
}
