package cli

import (
	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

func newCurve() *cobra.Command {
	j := job{input: input{share: 0.65}}
	var limits []string
	var target string
	cmd := &cobra.Command{
		Use:   "curve [TRACE...]",
		Short: "Give the exact LRU hit ratio at every capacity, and the optimum",
		Long: `Curve computes the hits of an exact LRU cache at a range of capacities, and
those of Belady's optimum. If the trace has sizes, it also gives the hits within
limits in bytes, and with --ttl for each lifetime. TRACE is as for compare.`,
		Example: "  lrulab curve access.log --where status=200 --ttl 1m,10m,1h --target 90%\n  lrulab curve keys.csv --size-column size --bytes 128MiB,1GiB",
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var plan study.CurvePlan
			if plan.Limits, err = parseLimits(limits); err != nil {
				return err
			}
			if cmd.Flags().Changed("target") {
				if plan.Target, err = parseRatio(target); err != nil {
					return err
				}
			}
			return j.run(cmd, args, func(source study.Source, capacities []int, progress study.Progress) (*report.Report, error) {
				plan.Source, plan.Capacities, plan.TTLs, plan.Progress = source, capacities, j.lifetimes, progress
				c, err := study.ComputeCurve(cmd.Context(), plan)
				if err != nil {
					return nil, err
				}
				return report.OfCurve(c), nil
			})
		},
	}
	cmd.Flags().StringVar(&target, "target", "", "find the smallest capacity, and a size, that reach this hit `ratio`, such as 90%")
	cmd.Flags().StringSliceVar(&limits, "bytes", nil, "`SIZE[,SIZE...]` limits on the values, such as 128MiB (default: round ones, if sizes are known)")
	cmd.Flags().StringSliceVar(&j.ttl, "ttl", nil, "`LIFETIME[,...]` to try for an entry that states none, such as 1m,10m,1h")
	j.register(cmd, "round numbers up to the number of keys")
	return cmd
}
