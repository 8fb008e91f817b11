package cli

import (
	"math/big"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

func newCurve() *cobra.Command {
	var j job
	var target string
	cmd := &cobra.Command{
		Use:   "curve [TRACE]",
		Short: "Give the exact LRU hit ratio at every capacity, and the optimum",
		Long: `Curve computes the hits of an exact LRU cache at every capacity in one pass,
and those of Belady's optimum at the capacities shown. TRACE is as for compare.`,
		Example: "  lrulab curve access.log --target 90%",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			var ratio *big.Rat
			if cmd.Flags().Changed("target") {
				if ratio, err = parseRatio(target); err != nil {
					return err
				}
			}
			return j.run(cmd, args, func(source study.Source, capacities []int, progress study.Progress) (*report.Report, error) {
				c, err := study.ComputeCurve(cmd.Context(), source, capacities, ratio, progress)
				if err != nil {
					return nil, err
				}
				return report.OfCurve(c), nil
			})
		},
	}
	cmd.Flags().StringVar(&target, "target", "", "find the smallest capacity that reaches this hit `ratio`, such as 90%")
	j.register(cmd, "round numbers up to the number of keys")
	return cmd
}
