package cli

import (
	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

type curveCommand struct {
	replayFlags
	limits []string
	target string
}

func newCurve() *cobra.Command {
	c := &curveCommand{}
	c.input.memoryShare = 0.65
	cmd := &cobra.Command{
		Use:   "curve [TRACE...]",
		Short: "Give the exact LRU hit ratio at every capacity, and the optimum",
		Long: `Curve computes the hits of an exact LRU cache at a range of capacities, and
those of Belady's optimum. If the trace has sizes, it also gives the hits within
limits in bytes, and with --ttl those for each time to live. With --target it
says how large a cache must be.

TRACE is as for compare. For a file from recorder.Capture, curve also says what
half and twice the memory would do.`,
		Example: `  lrulab curve cache.lru
  lrulab curve access.log --where status=200 --ttl 1m,10m,1h --target 90%
  lrulab curve keys.csv --size-column size --bytes 128MiB,1GiB`,
		Args: cobra.ArbitraryArgs,
		RunE: c.run,
	}
	f := cmd.Flags()
	f.StringVar(&c.target, "target", "", "find the smallest capacity, and a size, that reach this hit `ratio`, such as 90%")
	f.StringSliceVar(&c.limits, "bytes", nil, "`SIZE[,SIZE...]` limits on the values, such as 128MiB (default: round ones, if sizes are known)")
	f.StringSliceVar(&c.ttls, "ttl", nil, "`TTL[,TTL...]` to try for an entry that states none, such as 1m,10m,1h")
	c.register(cmd, "round numbers up to the number of keys")
	return cmd
}

func (c *curveCommand) run(cmd *cobra.Command, args []string) error {
	var plan study.CurvePlan
	var err error
	plan.Limits, err = parseList(c.limits, parseLimit)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("target") {
		plan.Target, err = parseRatio(c.target)
		if err != nil {
			return err
		}
	}
	return c.replay(cmd, args, func(job replayJob) (*report.Report, error) {
		plan.Source = job.source
		plan.Capacities = job.capacities
		plan.TTLs = job.ttls
		plan.Refresh = job.refresh
		plan.Sliding = job.sliding
		plan.Progress = job.progress
		curve, err := study.ComputeCurve(cmd.Context(), plan)
		if err != nil {
			return nil, err
		}
		return report.OfCurve(curve), nil
	})
}
