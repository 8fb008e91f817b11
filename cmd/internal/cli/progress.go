package cli

import (
	"fmt"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressMeter shows progress on standard error: a bar on a terminal, and otherwise a
// line for each stage. It draws only when step is called, so it has no goroutine that
// could disturb a measurement.
type progressMeter struct {
	quiet bool
	stage string
	bar   *progressbar.ProgressBar // nil unless one is showing
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

// step is a [study.Progress].
func (m *progressMeter) step(stage string, done, total int) {
	if m.quiet {
		return
	}
	if stage != m.stage {
		m.startStage(stage, total)
	}
	if m.bar != nil {
		_ = m.bar.Set(done) // A bar that cannot be drawn is no reason to stop.
	}
}

func (m *progressMeter) startStage(stage string, total int) {
	m.clear()
	m.stage = stage
	if !isTerminal(os.Stderr) {
		fmt.Fprintf(os.Stderr, "%s...\n", stage)
		return
	}
	m.bar = progressbar.NewOptions(max(total, 1),
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(stage),
		progressbar.OptionSetWidth(30),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetElapsedTime(false),
	)
}

// clear erases the bar, if one is showing.
func (m *progressMeter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
