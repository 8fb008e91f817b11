package watch

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
)

// Result is what the warnings need to know about a finished trace and its options.
type Result struct {
	model.Tally
	Server model.ServerHits

	Requests, Distinct int
	FirstKey           string
	TextKeys           []string        // nil if the keys are integers
	Times              []time.Duration // nil unless the trace has its times
	UnknownSizes       int             // the requests whose value has no size anywhere

	SizeColumn                string
	AskedWrites, AskedDeletes bool // whether --writes and --deletes were given
}

// Finish adds the warnings that depend on the whole trace.
func (w *Watcher) Finish(r Result) {
	w.warnOfServer(r.Server, r.Requests)
	w.warnOfColumns(r.Kept)
	if r.KeyColumn != "" {
		w.warnOfLists(r.TextKeys)
	}
	if r.Unsized > 0 {
		w.warnf("In %s the field %q is empty, and the size counts as 0. Leave them out with --where, or give another --size-column.",
			phrase.Share(r.Unsized, r.Kept, "row"), r.SizeColumn)
	}
	if r.UnknownSizes > 0 {
		w.warnf("%s did not carry the value, as a HEAD, a 304, a 206 or a read in Redis does not, and no other row gives its size. "+
			"They count with the bytes that they show, so limits in bytes come out too small. "+
			"Take a longer log, or leave them out with --where.", phrase.Share(r.UnknownSizes, r.Requests, "request"))
	}
	if lines := r.Rows + w.rejected; w.rejected > lines/10 {
		w.warnf("%s did not count as requests, such as %s. If they should, give another --format or --key-column, or a --pattern.",
			phrase.Share(w.rejected, lines, "line"), w.firstRejected)
	}
	if r.Times != nil {
		w.warnOfTimes(r.Times)
	}
	if r.AskedWrites && r.Writes == 0 {
		w.warnf("No row meets --writes. Check its field and its values, and that --where keeps those rows.")
	}
	if r.AskedDeletes && r.Deletes == 0 {
		w.warnf("No row meets --deletes. Check its field and its values, and that --where keeps those rows.")
	}
	if r.Requests == r.Distinct && r.Writes == 0 {
		w.warnf("No key comes twice in %s, so no cache can hit. The first is %s. "+
			"If the key has a time or a counter in it, choose another with --key-column or --pattern. "+
			"If the trace is too short, raise --limit.", phrase.Count(r.Requests, "request"), phrase.Excerpt(r.FirstKey))
	}
}

// isSignificant reports whether part is more than 2% of whole.
func isSignificant(part, whole int) bool { return part > whole/50 }

// warnOfServer gives the range of hit ratios that a server's log allows, if the log
// leaves the outcome of many reads open.
func (w *Watcher) warnOfServer(hits model.ServerHits, requests int) {
	// The range is rounded outwards, so that it still contains the true figure.
	low := math.Floor(1000*float64(hits.Least)/float64(requests)) / 10
	high := math.Ceil(1000*float64(hits.Most)/float64(requests)) / 10
	ratios := fmt.Sprintf("With room for every key, the hit ratio is between %.1f%% and %.1f%%", low, high)

	if isSignificant(hits.Unwritten, requests) {
		w.warnf("%s are for keys that the log has not written. "+
			"It cannot tell whether the server held those before the log began, or did not have them. "+
			"%s: the first if they were all absent, and the second if they were all there. "+
			"Start the log on an empty server or take a longer one, and leave out commands that only test for a key with --where.",
			phrase.Share(hits.Unwritten, requests, "read"), ratios)
	}
	if hits.Contradicted > requests/200 { // half a point of the hit ratio
		w.warnf("For %s the server logged another outcome than its writes imply. It has evicted keys, "+
			"or the log hides commands: memcached logs a delete, a touch and an incr as reads. %s.",
			phrase.Share(hits.Contradicted, requests, "read"), ratios)
	}
	if isSignificant(hits.UnmodelledReads, requests) {
		w.warnf("%s are for keys that are changed by %s. The log does not show whether a key exists after that, and the replay ignores it. %s.",
			phrase.Share(hits.UnmodelledReads, requests, "read"), strings.ToUpper(strings.Join(hits.Unmodelled, ", ")), ratios)
	}
}

// warnOfLists warns if the key's field holds lists, as a log of batch requests does.
func (w *Watcher) warnOfLists(keys []string) {
	lists := 0
	example := ""
	for _, key := range keys {
		if strings.HasPrefix(key, "[") && strings.HasSuffix(key, "]") && strings.ContainsAny(key, ", ") {
			lists++
			example = key
		}
	}
	if isSignificant(lists, len(keys)) {
		w.warnf("%s are lists, such as %s, and each list counts as one key. "+
			"If each element is a request, write a row for each, as jq -c '{key: .ids[]}' does for a field called ids.",
			phrase.Share(lists, len(keys), "key"), phrase.Excerpt(example))
	}
}

func (w *Watcher) warnOfTimes(times []time.Duration) {
	// A few rows may well have the same time.
	const minRows = 100
	switch {
	case w.stepBackWarning != "":
		w.warnf("%s", w.stepBackWarning)
	case len(times) > minRows && times[len(times)-1] == 0:
		w.warnf("No row is later than the first, so nothing expires. " +
			"If the log runs backwards, sort it; or else give another --time-column, or --rate.")
	}
}
