package cli

import (
	"time"

	"github.com/spf13/cobra"
)

// useCapturedSettings takes each setting that no flag gave from the captured cache, if the
// trace is a capture. Package study chooses the sizes.
func (job *replayJob) useCapturedSettings(cmd *cobra.Command) {
	t := job.source.Trace
	if t.Capture == nil {
		return
	}
	given := cmd.Flags().Changed
	if !given("ttl") && t.Capture.TTL > 0 {
		job.ttls = []time.Duration{t.Capture.TTL}
	}
	if !given("refresh") {
		job.refresh = t.Capture.Refresh
	}
	if !given("sliding") {
		job.sliding = t.Capture.Sliding && (len(job.ttls) > 0 || t.HasLifetimes())
	}
}
