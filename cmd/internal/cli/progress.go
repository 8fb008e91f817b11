package cli

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// meter shows progress on standard error: a bar on a terminal, and otherwise a
// line for each stage. It draws only when told of a step, and has no goroutine
// that could disturb a measurement.
type meter struct {
	quiet bool
	stage string
	bar   *progressbar.ProgressBar
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func (m *meter) step(stage string, done, total int) {
	if m.quiet {
		return
	}
	if stage != m.stage {
		m.clear()
		if m.stage = stage; !isTerminal(os.Stderr) {
			fmt.Fprintf(os.Stderr, "%s...\n", stage)
			return
		}
		m.bar = progressbar.NewOptions(max(total, 1), progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	if m.bar != nil {
		_ = m.bar.Set(done) // a bar that cannot be drawn is no reason to stop
	}
}

func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
