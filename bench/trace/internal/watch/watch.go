// Package watch gives the trace reader's warnings. It is shown the lines that are
// skipped, the rows that are kept and the finished trace. It says what looks wrong, and
// which flag fixes that.
package watch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string
	Lines  int
}

// Watcher is the [model.Observer] of a trace. The zero Watcher is ready to use.
type Watcher struct {
	Skipped  []Skip
	Warnings []string

	rejected      int
	firstRejected string // that line in quotes, with the reason

	// stepBackWarning waits for Finish, which knows whether the times matter.
	stepBackWarning string

	columns []*column // every column that has been watched
	current []*column // the columns of the current schema
}

// Skip implements [model.Notes].
func (w *Watcher) Skip(reason string, lines int) {
	for i := range w.Skipped {
		if w.Skipped[i].Reason == reason {
			w.Skipped[i].Lines += lines
			return
		}
	}
	w.Skipped = append(w.Skipped, Skip{Reason: reason, Lines: lines})
}

// Reject implements [model.Notes].
func (w *Watcher) Reject(reason string, line []byte) {
	if w.rejected == 0 {
		w.firstRejected = phrase.Excerpt(line) + " (" + reason + ")"
	}
	w.rejected++
	w.Skip(reason, 1)
}

// Warn implements [model.Notes]. Several files may give the same warning with different
// examples, so a warning is dropped if an earlier one begins alike, up to its first quote.
func (w *Watcher) Warn(text string) {
	start, _, _ := strings.Cut(text, `"`)
	isRepeat := slices.ContainsFunc(w.Warnings, func(other string) bool { return strings.HasPrefix(other, start) })
	if !isRepeat {
		w.Warnings = append(w.Warnings, text)
	}
}

func (w *Watcher) warnf(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

// A single early row may be a slow request. These are signs that the clock itself went
// back, as when daylight saving time ends or one server's log follows another's.
const (
	longStepBack = 45 * time.Minute
	longEarlyRun = 20
)

// TimeStepsBack implements [model.Observer].
func (w *Watcher) TimeStepsBack(file string, line int, by time.Duration, run int) {
	if w.stepBackWarning != "" || by < longStepBack && run < longEarlyRun {
		return
	}
	place := fmt.Sprintf("At line %d of %q", line, file)
	if line == 0 {
		place = "At one row"
	} else if file == "" {
		place = fmt.Sprintf("At line %d", line)
	}
	w.stepBackWarning = fmt.Sprintf("%s the time steps back by %v, and nothing expires until it has caught up. "+
		"Give the files oldest first, sort the rows, or name another field with --time-column. "+
		"If the clocks were changed, log the times in UTC or with their offset.", place, by.Round(time.Second))
}

// MixedFormats is told of a file whose format differs from that of the first file.
func (w *Watcher) MixedFormats(file, format, firstFormat string) {
	w.warnf("%q was read as %s, and the files before it as %s. If they are alike, give --format %[3]s.", file, format, firstFormat)
}

// NoRequestsError says why a trace is empty.
func (w *Watcher) NoRequestsError(tally model.Tally) error {
	message := "there are no requests"
	if tally.Writes+tally.Deletes > 0 {
		message += fmt.Sprintf(", only %s and %s (see --writes and --deletes)",
			phrase.Count(tally.Writes, "write"), phrase.Count(tally.Deletes, "delete"))
	}
	for _, s := range w.Skipped {
		message += fmt.Sprintf("; skipped %d (%s)", s.Lines, s.Reason)
	}
	if w.rejected > 0 {
		message += ", such as " + w.firstRejected
	}
	if len(w.Warnings) > 0 {
		message += ". " + strings.Join(w.Warnings, " ")
	}
	return errors.New(message)
}
