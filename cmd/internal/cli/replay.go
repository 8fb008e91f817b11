package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

// replayFlags holds the flags that compare and curve share: where the requests come
// from, the cache's settings, and where the report goes.
type replayFlags struct {
	input        inputFlags
	capacities   []string
	ttls         []string // Each command declares this flag itself, with its own help.
	refresh      string
	sliding      bool
	output, html string
	quiet        bool
}

// replayJob is what those flags come to, once they are checked and the trace is read.
type replayJob struct {
	source     study.Source
	capacities []int
	ttls       []time.Duration
	refresh    time.Duration
	sliding    bool
	progress   study.Progress
}

func (r *replayFlags) register(cmd *cobra.Command, defaultCapacities string) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&r.refresh, "refresh", "", "reload a value that is hit at this `age` or later, such as 1m, as expiring.RefreshAfter does; 0 turns off a capture's refresh")
	f.BoolVar(&r.sliding, "sliding", false, "restart an entry's TTL at each hit, as expiring.Sliding does")
	f.StringSliceVar(&r.capacities, "capacity", nil, "`N[,N...]` entries (default: "+defaultCapacities+")")
	r.input.register(cmd)
	f.StringVar(&r.output, "output", "table", strings.Join(report.Outputs, ", "))
	f.StringVar(&r.html, "html", "", "also write a page with plots to `FILE`")
	f.BoolVar(&r.quiet, "quiet", false, "show no progress")
}

// replay reads the trace, has analyze make a report of it, and writes that. Both steps
// are slow, so it first checks all that it can.
func (r *replayFlags) replay(cmd *cobra.Command, args []string, analyze func(replayJob) (*report.Report, error)) error {
	job, err := r.parseSettings(cmd)
	if err != nil {
		return err
	}
	output := strings.ToLower(r.output)
	if !slices.Contains(report.Outputs, output) {
		return fmt.Errorf("unknown output %q: the outputs are %s", output, strings.Join(report.Outputs, ", "))
	}
	if r.html != "" {
		if err := checkPagePath(r.html, args); err != nil {
			return err
		}
	}

	meter := &progressMeter{quiet: r.quiet}
	defer meter.clear()
	job.progress = meter.step
	job.source, err = r.input.load(cmd, args, job.flagNeedingTimes(), meter.step)
	if err != nil {
		return err
	}
	job.useCapturedSettings(cmd)
	if job.sliding && len(job.ttls) == 0 && !job.source.Trace.HasLifetimes() {
		return errors.New("--sliding needs a TTL to restart, and this trace states none: give one with --ttl")
	}
	result, err := analyze(job)
	if err != nil {
		return err
	}
	meter.clear()
	if err := result.Write(os.Stdout, os.Stderr, output); err != nil {
		return err
	}
	if r.html == "" {
		return nil
	}
	return writePage(r.html, result)
}

// parseSettings returns a job with the cache's settings filled in.
func (r *replayFlags) parseSettings(cmd *cobra.Command) (job replayJob, err error) {
	job.sliding = r.sliding
	job.capacities, err = parseList(r.capacities, parseCapacity)
	if err != nil {
		return job, err
	}
	job.ttls, err = parseList(r.ttls, func(text string) (time.Duration, error) { return parseDuration("ttl", text) })
	if err != nil {
		return job, err
	}
	if cmd.Flags().Changed("ttl") && len(job.ttls) == 0 {
		return job, errors.New("--ttl is empty: give a time such as 5m")
	}
	job.ttls = slices.DeleteFunc(job.ttls, func(ttl time.Duration) bool { return ttl == 0 })
	if cmd.Flags().Changed("refresh") {
		job.refresh, err = parseDuration("refresh", r.refresh)
	}
	return job, err
}

// flagNeedingTimes returns a flag for which the trace's times must be read, or "".
func (job replayJob) flagNeedingTimes() string {
	switch {
	case len(job.ttls) > 0:
		return "--ttl"
	case job.refresh > 0:
		return "--refresh"
	}
	return ""
}
