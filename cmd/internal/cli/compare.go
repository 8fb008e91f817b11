package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

const (
	maxRounds     = 1000
	maxGoroutines = 10_000
)

type compareCommand struct {
	replayFlags
	available          Contenders
	strategies         []string
	rounds, goroutines int
	memory, valueSize  string
	missCost           time.Duration
}

func newCompare(available Contenders) *cobra.Command {
	c := &compareCommand{available: available}
	c.input.memoryShare = 0.4 // Compare holds each request a second time, as a key.
	cmd := &cobra.Command{
		Use:   "compare [TRACE...]",
		Short: "Measure hits, time and memory of each strategy, and say which to use",
		Long: `Compare replays a trace through each strategy: a Get, and an Add on a miss,
with any writes, deletes and TTLs. It then gives each the size that fits the
same memory, and names the winner.

TRACE is a file, or - for standard input, plain or compressed with gzip, zstd,
xz or bzip2. Several are read as one. Without any, a built-in workload is used.
A file from recorder.Capture needs no flags: it holds the cache's own settings.`,
		Example: `  lrulab compare cache.lru
  lrulab compare access.log --where method=GET --capacity 1000,10000 --ttl 10m --goroutines 8
  lrulab compare keys.csv --key-column user --memory 64MiB --value-size 2kB --miss-cost 200us --html report.html`,
		Args: cobra.ArbitraryArgs,
		RunE: c.run,
	}
	f := cmd.Flags()
	f.StringSliceVar(&c.strategies, "strategy", nil, "the strategies to run, as `a,b` (default: all, but array only up to capacity 1024)")
	f.StringVar(&c.memory, "memory", "", "the `size` at which to give the verdict, such as 64MiB (default: what linkedlist takes)")
	f.StringVar(&c.valueSize, "value-size", "", "the `size` that each value keeps alive outside the cache (default: the sizes in the trace, or else 8-byte values)")
	f.DurationVar(&c.missCost, "miss-cost", 0, "what a miss costs, such as 200us (default: say at what cost the winner changes)")
	f.IntVar(&c.goroutines, "goroutines", 0, "run the strategies in concurrent.NewSharded, shared by `N` goroutines")
	f.IntVar(&c.rounds, "rounds", 5, "time each cache `N` times")
	f.StringSliceVar(&c.ttls, "ttl", nil, "the time to live (`TTL`) of an entry that states none, such as 5m")
	c.register(cmd, "about 1% and 10% of the keys, or what fits --memory")
	return cmd
}

func (c *compareCommand) run(cmd *cobra.Command, args []string) error {
	plan, err := c.plan(cmd)
	if err != nil {
		return err
	}
	return c.replay(cmd, args, func(job replayJob) (*report.Report, error) {
		plan.Source = job.source
		plan.Capacities = job.capacities
		plan.Expiry = study.Expiry{Refresh: job.refresh, Sliding: job.sliding}
		if len(job.ttls) > 0 {
			plan.TTL = job.ttls[0]
		}
		plan.Progress = job.progress
		comparison, err := study.Compare(cmd.Context(), plan)
		if err != nil {
			return nil, err
		}
		return report.OfComparison(comparison), nil
	})
}

// plan checks the flags that only compare has.
func (c *compareCommand) plan(cmd *cobra.Command) (plan study.Plan, err error) {
	given := cmd.Flags().Changed
	switch {
	case c.rounds < 1 || c.rounds > maxRounds:
		return plan, fmt.Errorf("invalid --rounds %d: must be from 1 to %d", c.rounds, maxRounds)
	case c.missCost < 0:
		return plan, fmt.Errorf("invalid --miss-cost %v: must not be negative", c.missCost)
	case given("goroutines") && (c.goroutines < 1 || c.goroutines > maxGoroutines):
		return plan, fmt.Errorf("invalid --goroutines %d: must be from 1 to %d", c.goroutines, maxGoroutines)
	case len(c.ttls) > 1:
		return plan, errors.New("compare takes one --ttl; curve takes several")
	}
	plan = study.Plan{Rounds: c.rounds, Goroutines: c.goroutines, Named: len(c.strategies) > 0, Sweep: c.html != ""}
	if given("miss-cost") {
		plan.MissCost = &c.missCost
	}
	if given("memory") {
		plan.Memory, err = parseSize("memory", c.memory, 1, 1<<50)
		if err != nil {
			return plan, err
		}
	}
	if given("value-size") {
		size, err := parseSize("value-size", c.valueSize, 0, 1<<32)
		if err != nil {
			return plan, err
		}
		plan.ValueSize = &size
	}
	contenders := c.available.SingleGoroutine
	if c.goroutines > 0 {
		contenders = c.available.Concurrent
	}
	plan.Contenders, err = pick(contenders, func(who study.Contender) string { return who.Name }, c.strategies)
	return plan, err
}
