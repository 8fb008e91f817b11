package cli

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

type compareFlags struct {
	strategies         []string
	rounds, goroutines int
	memory, valueSize  string
	missCost           time.Duration
}

const mostRounds, mostGoroutines = 1000, 10_000

func newCompare(field Field) *cobra.Command {
	j := job{input: input{share: 0.4}} // it holds each request again, as a key
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "compare [TRACE...]",
		Short: "Measure hits, time and memory of each strategy, and say which to use",
		Long: `Compare replays a trace through each strategy: a Get, and an Add on a miss,
with any writes, deletes and lifetimes. It then gives each the capacity that
fits the same memory, and names the winner.

TRACE is a file, or - for standard input, plain or compressed with gzip, zstd,
xz or bzip2. Several are read as one. Without any, a built-in workload is used.`,
		Example: `  lrulab compare access.log --where method=GET --capacity 1000,10000 --ttl 10m --goroutines 8
  lrulab compare keys.csv --key-column user --memory 64MiB --value-size 2kB --miss-cost 200us --html report.html`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			plan, err := flags.plan(cmd, field)
			if err != nil {
				return err
			}
			if len(j.ttl) > 1 {
				return errors.New("compare takes one --ttl; curve takes several")
			}
			return j.run(cmd, args, func(source study.Source, capacities []int, progress study.Progress) (*report.Report, error) {
				plan.Source, plan.Capacities, plan.Progress, plan.Sweep = source, capacities, progress, j.html != ""
				plan.TTL = cmp.Or(j.lifetimes...)
				c, err := study.Compare(cmd.Context(), plan)
				if err != nil {
					return nil, err
				}
				return report.OfComparison(c), nil
			})
		},
	}
	f := cmd.Flags()
	f.StringSliceVar(&flags.strategies, "strategy", nil, "the `a,b` to run (default: all, but array only up to capacity 1024)")
	f.StringVar(&flags.memory, "memory", "", "the `size` at which to give the verdict, such as 64MiB (default: what linkedlist takes)")
	f.StringVar(&flags.valueSize, "value-size", "", "the `size` that each value keeps alive outside the cache (default: the sizes in the trace, or 0)")
	f.DurationVar(&flags.missCost, "miss-cost", 0, "what a miss costs, such as 200us (default: say at what cost the winner changes)")
	f.IntVar(&flags.goroutines, "goroutines", 0, "race the strategies in concurrent.NewSharded, shared by `N` goroutines")
	f.IntVar(&flags.rounds, "rounds", 5, "time each cache `N` times")
	f.StringSliceVar(&j.ttl, "ttl", nil, "the `lifetime` of an entry that states none, such as 5m")
	j.register(cmd, "about 1% and 10% of the keys, or what fits --memory")
	return cmd
}

func (f *compareFlags) plan(cmd *cobra.Command, field Field) (plan study.Plan, err error) {
	plan.Rounds, plan.Named = f.rounds, len(f.strategies) > 0
	if f.rounds < 1 || f.rounds > mostRounds {
		return plan, fmt.Errorf("invalid --rounds %d: must be from 1 to %d", f.rounds, mostRounds)
	}
	if f.missCost < 0 {
		return plan, fmt.Errorf("invalid --miss-cost %v: must not be negative", f.missCost)
	}
	if cmd.Flags().Changed("miss-cost") {
		plan.MissCost = &f.missCost
	}
	if cmd.Flags().Changed("memory") {
		if plan.Memory, err = parseSize("memory", f.memory, 1, 1<<50); err != nil {
			return plan, err
		}
	}
	if cmd.Flags().Changed("value-size") {
		size, err := parseSize("value-size", f.valueSize, 0, 1<<32)
		if plan.ValueSize = &size; err != nil {
			return plan, err
		}
	}
	contenders := field.Alone
	if cmd.Flags().Changed("goroutines") {
		if f.goroutines < 1 || f.goroutines > mostGoroutines {
			return plan, fmt.Errorf("invalid --goroutines %d: must be from 1 to %d", f.goroutines, mostGoroutines)
		}
		contenders, plan.Goroutines = field.Shared, f.goroutines
	}
	plan.Contenders, err = pick(contenders, func(c study.Contender) string { return c.Name }, f.strategies)
	return plan, err
}
