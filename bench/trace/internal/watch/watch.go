// Package watch is where the reader's warnings come from. It is shown the lines that
// are skipped, the rows that count and the finished trace, and says what looks wrong
// and which flag mends it.
package watch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru/bench/trace/internal/build"
	"github.com/lru/lru/bench/trace/internal/choose"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// Skip counts the lines that were left out for one reason.
type Skip struct {
	Reason string
	Lines  int
}

// Watcher is the [choose.Watcher] of a trace. The zero Watcher is ready to use.
type Watcher struct {
	Skipped  []Skip
	Warnings []string

	rejected int    // lines that were skipped as not being requests
	example  string // the first of them, quoted
	stepBack string // the warning for the first long one

	columns []*column // all that were ever watched
	current []*column // those of this schema
}

// Skip is that of format.Notes.
func (w *Watcher) Skip(reason string, lines int) {
	for i := range w.Skipped {
		if w.Skipped[i].Reason == reason {
			w.Skipped[i].Lines += lines
			return
		}
	}
	w.Skipped = append(w.Skipped, Skip{reason, lines})
}

// Reject is that of format.Notes.
func (w *Watcher) Reject(reason string, line []byte) {
	if w.rejected++; w.rejected == 1 {
		w.example = phrase.Excerpt(line) + " (" + reason + ")"
	}
	w.Skip(reason, 1)
}

// Doubt is that of format.Notes. Of several files, only the first with a doubt of
// one kind is heard.
func (w *Watcher) Doubt(text string) {
	kind, _, _ := strings.Cut(text, `"`)
	if !slices.ContainsFunc(w.Warnings, func(other string) bool { return strings.HasPrefix(other, kind) }) {
		w.Warnings = append(w.Warnings, text)
	}
}

func (w *Watcher) warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

// StepBack is that of [choose.Watcher]. Real logs step back by up to a minute.
func (w *Watcher) StepBack(file string, line int, by time.Duration) {
	if by <= time.Hour || w.stepBack != "" {
		return
	}
	place := fmt.Sprintf("At line %d of %q", line, file)
	if line == 0 || file == "" {
		place = "At one row"
	}
	w.stepBack = fmt.Sprintf("%s the time steps back by %v, and nothing expires until it has caught up. Give the files oldest first, "+
		"sort the rows, or name another field with --time-column.", place, by.Round(time.Second))
}

// OtherFormat is told of a file whose format is not that of the first.
func (w *Watcher) OtherFormat(file, format, first string) {
	w.warn("%q was read as %s, and the files before it as %s. If they are alike, give --format %[3]s.", file, format, first)
}

// ErrNoRequests says why a trace is empty.
func (w *Watcher) ErrNoRequests(seen choose.Tally) error {
	message := "there are no requests"
	if seen.Writes+seen.Deletes > 0 {
		message += fmt.Sprintf(", only %s and %s (see --writes and --deletes)", phrase.Some(seen.Writes, "write"), phrase.Some(seen.Deletes, "delete"))
	}
	for _, s := range w.Skipped {
		message += fmt.Sprintf("; skipped %d (%s)", s.Lines, s.Reason)
	}
	if w.rejected > 0 {
		message += ", such as " + w.example
	}
	return errors.New(message)
}

// Finish adds the warnings that take the whole trace to tell.
func (w *Watcher) Finish(o choose.Options, seen choose.Tally, t *build.Trace) {
	w.warnOfColumns(seen.Kept)
	if seen.Unsized > 0 {
		w.warn("In %s the field %q is empty, and the size counts as 0. Leave them out with --where, or give another --size-column.", share(seen.Unsized, seen.Kept, "row"), o.Size)
	}
	if t.Unlent > 0 {
		w.warn("%s did not carry the value, as a HEAD, a 304, a 206 or a read in Redis does not, and no other row gives its size. "+
			"They count with the bytes that they show, so limits in bytes come out too small. Take a longer log, or leave them out with --where.", share(t.Unlent, len(t.IDs), "request"))
	}
	if all := seen.Rows + w.rejected; w.rejected > all/10 {
		w.warn("%s did not count as requests, such as %s. If they should, give another --format or --key-column, or a --pattern.", share(w.rejected, all, "line"), w.example)
	}
	if t.Times != nil {
		w.warnOfTimes(t.Times)
	}
	if o.Writes != nil && seen.Writes == 0 {
		w.warn("No row meets --writes. Check its field and its values, and that --where keeps those rows.")
	}
	if o.Deletes != nil && seen.Deletes == 0 {
		w.warn("No row meets --deletes. Check its field and its values, and that --where keeps those rows.")
	}
	if len(t.IDs) == t.Distinct && seen.Writes == 0 {
		w.warn("No key comes twice in %s, so no cache can hit. The first is %s. If the key has a time or a counter in it, "+
			"choose another with --key-column or --pattern. If the trace is too short, raise --limit.", phrase.Some(len(t.IDs), "request"), phrase.Excerpt(t.Keys.Text(0)))
	}
}

func (w *Watcher) warnOfTimes(times []time.Duration) {
	switch {
	case w.stepBack != "":
		w.warn("%s", w.stepBack)
	case len(times) > 100 && times[len(times)-1] == 0:
		w.warn("No row is later than the first, so nothing expires. If the log runs backwards, sort it; or else give another --time-column, or --rate.")
	}
}

func share(n, all int, noun string) string {
	return humanize.Comma(int64(n)) + " of " + phrase.Some(all, noun)
}
