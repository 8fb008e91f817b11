package trace_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lru/lru/bench/curve"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/capture"
)

var capturedSettings = capture.Settings{Capacity: 10, Shards: 1, Expiring: true, TTL: time.Hour, RefreshAfter: time.Minute, Sized: true}

func encodeCapture(settings capture.Settings, ending capture.Ending, events ...capture.Event) string {
	var file strings.Builder
	w := capture.NewWriter(&file, settings)
	for i := range events {
		w.WriteEvent(&events[i])
	}
	cachetest.Must(0, w.Close(ending))
	return file.String()
}

// scriptEvents has the words of a script for captureScript.
var scriptEvents = map[string]capture.Event{
	"present":    {Kind: capture.Present},
	"hit":        {Kind: capture.Read, Hit: true},
	"miss":       {Kind: capture.Read},
	"loadHit":    {Kind: capture.Read, Hit: true, WithLoader: true},
	"loadMiss":   {Kind: capture.Read, WithLoader: true},
	"add":        {Kind: capture.Write},
	"update":     {Kind: capture.Update},
	"remove":     {Kind: capture.Remove},
	"purge":      {Kind: capture.Purge},
	"loaded":     {Kind: capture.Loaded, First: true},
	"superseded": {Kind: capture.Loaded, First: true, Superseded: true},
	"notFound":   {Kind: capture.NotFound, First: true},
	"failed":     {Kind: capture.Failed, First: true},
	"refreshed":  {Kind: capture.Loaded, First: true, Background: true},
	"gone":       {Kind: capture.NotFound, First: true, Background: true},
}

// captureScript returns a capture of steps such as "miss 1, 5s, add 1". A duration lets
// that time pass.
func captureScript(script string) string { return captureScriptWith(capturedSettings, script) }

func captureScriptWith(settings capture.Settings, script string) string {
	var events []capture.Event
	var now time.Duration
	for step := range strings.SplitSeq(script, ", ") {
		word, key, isEvent := strings.Cut(step, " ")
		if !isEvent {
			now += cachetest.Must(time.ParseDuration(word))
			continue
		}
		e := scriptEvents[word]
		e.Time = now
		cachetest.Must(fmt.Sscan(key, &e.Key))
		events = append(events, e)
	}
	return encodeCapture(settings, capture.Finished, events...)
}

// describeReplay lists the events by operation and key. A read that stores nothing ends in "!".
func describeReplay(tr *trace.Trace) string {
	keys, _ := tr.Keys()
	var events []string
	for e := range tr.Events(0, tr.Requests()) {
		text := fmt.Sprint(opNames[e.Op], " ", keys[e.Key])
		if e.NoStore {
			text += "!"
		}
		events = append(events, text)
	}
	return strings.Join(events, ", ")
}

func TestCaptureBecomesEventsForAnySize(t *testing.T) {
	for _, tt := range []struct {
		name, script, want string
		writes, loads      int
	}{
		{"a warm start", "present 1, present 2, loadHit 1", "set 1, set 2, get 1", 0, 0},
		{"a load stores when it ends", "present 2, loadMiss 1, loadHit 2, loaded 1", "set 2, get 2, get 1", 0, 1},
		{"a shared load", "loadMiss 1, loadMiss 1, loaded 1", "get 1!, get 1", 0, 1},
		{"loads without a value", "loadMiss 1, notFound 1, loadMiss 2, failed 2", "get 1!, get 2!", 0, 2},
		{"a failure and then a value", "loadMiss 1, failed 1, loadMiss 1, loaded 1, loadHit 1", "get 1!, get 1, get 1", 0, 2},
		{"a load from before the start", "loaded 1, loadHit 1", "set 1, get 1", 0, 1},
		{"a write wins over a load", "loadMiss 1, add 1, superseded 1", "get 1!, set 1", 1, 1},
		{"a refresh", "present 1, 2m, loadHit 1, refreshed 1", "set 1, get 1", 0, 1},
		{"a hit after a failed refresh", "present 1, 2m, loadHit 1, failed 1, loadHit 1", "set 1, get 1!, get 1!", 0, 1},
		{"a refresh that finds nothing", "present 1, 2m, loadHit 1, gone 1", "set 1, get 1!, del 1", 0, 1},
		{"an Add fills a miss", "miss 1, 1s, add 1, hit 1", "get 1, get 1", 0, 1},
		{"an Add long after a miss", "miss 1, 11s, add 1", "get 1!, set 1", 1, 0},
		{"two callers fill one key", "miss 1, miss 1, add 1, add 1", "get 1!, get 1, set 1", 0, 1},
		{"a program that fills no misses", "add 1, hit 1, miss 1, miss 1, miss 1", "set 1, get 1!, get 1!, get 1!, get 1!", 1, 0},
		{
			"one stampede in a program that fills its misses",
			"add 1, " + strings.Repeat("miss 1, ", 9) + "add 1, miss 1, add 1, miss 1, add 1, miss 1, add 1, hit 1",
			"set 1, " + strings.Repeat("get 1!, ", 9) + "set 1, get 1!, set 1, get 1, get 1, get 1", 3, 2,
		},
		{"changes", "add 1, update 1, remove 1, add 2, purge 0, miss 2", "set 1, update 1, del 1, set 2, del 1, del 2, get 2!", 3, 0},
	} {
		tr, err := read(captureScript(tt.script), options{})
		if err != nil {
			t.Errorf("%s: %v", tt.name, err)
			continue
		}
		if got := describeReplay(tr); got != tt.want || tr.Writes != tt.writes || tr.Capture.Loads != tt.loads {
			t.Errorf("%s: got %q with %d writes and %d loads, want %q with %d and %d",
				tt.name, got, tr.Writes, tr.Capture.Loads, tt.want, tt.writes, tt.loads)
		}
	}
}

func TestCaptureScoresUnderOtherSettings(t *testing.T) {
	noRefresh := capturedSettings
	noRefresh.RefreshAfter = 0
	full := noRefresh
	full.Capacity = 1
	const hour, minute = time.Hour, time.Minute
	for _, tt := range []struct {
		name              string
		captured          capture.Settings
		script            string
		replayed          curve.Cache
		loads, coldMisses int
	}{
		{"a refresh is added to Get and Add", noRefresh, "miss 1, add 1, 2m, hit 1", curve.Cache{TTL: hour, Refresh: minute}, 2, 1},
		{"Get started no refresh", capturedSettings, "miss 1, add 1, 2m, hit 1", curve.Cache{TTL: hour, Refresh: minute}, 1, 1},
		{"a shared first miss", full, "present 1, loadMiss 2, loadMiss 2, loaded 2", curve.Cache{TTL: hour}, 1, 1},

		// The cache had room, so only a later expiry could have kept key 2.
		{"the same TTL", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: hour}, 1, 0},
		{"a shorter TTL", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: minute}, 1, 0},
		{"a longer TTL", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: 2 * hour}, 1, 1},
		{"no TTL", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{}, 1, 1},
		{"sliding is added", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: hour, Sliding: true}, 1, 1},
		{"a refresh is added", noRefresh, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: hour, Refresh: minute}, 1, 1},
		{"the same refresh", capturedSettings, "present 1, loadMiss 2, loaded 2", curve.Cache{TTL: hour, Refresh: minute}, 1, 0},
	} {
		tr := cachetest.Must(read(captureScriptWith(tt.captured, tt.script), options{}))
		got := cachetest.Must(cachetest.Must(curve.New(t.Context(), tr, 0)).Score(t.Context(), tt.replayed))
		if got.Loads != tt.loads || got.ColdMisses != tt.coldMisses {
			t.Errorf("%s: got %d loads and %d cold misses, want %d and %d", tt.name, got.Loads, got.ColdMisses, tt.loads, tt.coldMisses)
		}
	}
}

// The reader matches a result with its read only within a window of about a million events.
func TestVeryLateLoadInACaptureBecomesASet(t *testing.T) {
	const between = 1<<20 + 100
	var file strings.Builder
	w := capture.NewWriter(&file, capturedSettings)
	w.WriteEvent(&capture.Event{Kind: capture.Read, Key: 1, WithLoader: true})
	for range between {
		w.WriteEvent(&capture.Event{Kind: capture.Read, Key: 2, Hit: true})
	}
	w.WriteEvent(&capture.Event{Kind: capture.Loaded, Key: 1, First: true})
	w.WriteEvent(&capture.Event{Kind: capture.Read, Key: 3, WithLoader: true})
	w.WriteEvent(&capture.Event{Kind: capture.Loaded, Key: 3, First: true})
	cachetest.Must(0, w.Close(capture.Finished))

	tr := cachetest.Must(read(file.String(), options{}))
	first := slices.Collect(tr.Events(0, 1))
	last := slices.Collect(tr.Events(between+1, between+2))
	if tr.Requests() != between+2 || !first[0].NoStore || first[0].NoLoad {
		t.Fatalf("got %d requests, of which the first is %+v", tr.Requests(), first)
	}
	if len(last) != 2 || last[0].Op != trace.Set || last[0].Key != first[0].Key || last[1].NoStore {
		t.Errorf("the trace ends in %+v, want a Set of the first key and a Get that stores", last)
	}
}

func TestByWeightReplacesTheSizesOfACopy(t *testing.T) {
	const huge = 1 << 40 // A trace keeps such a size apart from the others.
	settings := capture.Settings{Capacity: 10, Shards: 1, MaxWeight: 4 * huge, Sized: true}
	tr := cachetest.Must(read(encodeCapture(settings, capture.Finished,
		capture.Event{Kind: capture.Present, Key: 1, Size: 10, Weight: huge},
		capture.Event{Kind: capture.Present, Key: 2, Size: 7, Weight: 7},
		capture.Event{Kind: capture.Read, Key: 1, Hit: true},
		capture.Event{Kind: capture.Write, Key: 1, Size: 2 * huge, Weight: 3},
		capture.Event{Kind: capture.Read, Key: 1, Hit: true},
	), options{}))
	sizes := func(tr *trace.Trace) (list []int64) {
		for e := range tr.Events(0, tr.Requests()) {
			list = append(list, e.Size)
		}
		return list
	}
	weighed := tr.ByWeight()
	if got := sizes(weighed); !cmp.Equal(got, []int64{huge, 7, huge, 3, 3}) || weighed.Capture.MaxBytes != 4*huge {
		t.Errorf("got the weights %v, under a limit of %d", got, weighed.Capture.MaxBytes)
	}
	if got := sizes(tr); !cmp.Equal(got, []int64{10, 7, 10, 2 * huge, 2 * huge}) || tr.Capture.MaxBytes < 7*huge {
		t.Errorf("the sizes became %v, under a limit of %d", got, tr.Capture.MaxBytes)
	}
}

func TestCaptureWarnsOfHowItEnded(t *testing.T) {
	request := scriptEvents["miss"]
	whole := encodeCapture(capturedSettings, capture.Finished, request)

	var resized strings.Builder
	w := capture.NewWriter(&resized, capturedSettings)
	w.WriteEvent(&request)
	w.WriteSettings(capture.Settings{Capacity: 20, Shards: 1})
	cachetest.Must(0, w.Close(capture.Finished))

	for want, file := range map[string]string{
		"":              whole,
		"cut short":     whole[:len(whole)-1],
		"fell behind":   encodeCapture(capturedSettings, capture.FellBehind, request),
		"size function": encodeCapture(capturedSettings, capture.Aborted, request),
		"resized":       resized.String(),
	} {
		checkWarnings(t, file, cachetest.Must(read(file, options{})).Warnings, want)
	}
}

func TestCaptureIsRefusedWithTheCause(t *testing.T) {
	file := captureScript("miss 1")
	damaged := []byte(file)
	damaged[len(damaged)-20]++
	for want, tt := range map[string]struct {
		file string
		opts options
	}{
		"damaged":          {file: string(damaged)},
		"cannot be joined": {file: file + file},
		"cut short":        {file: file[:5]},
		"no requests":      {file: captureScript("present 1")},
		"--rate":           {file, options{Rate: 1}},
		"no columns":       {file, options{KeyColumn: "key"}},
		"not a capture":    {"a\nb\n", options{Format: trace.Capture}},
	} {
		if _, err := read(tt.file, tt.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

// The cache itself gave these settings and counts. The file must never be changed.
func TestCaptureVersion1StaysReadable(t *testing.T) {
	file := string(cachetest.Must(os.ReadFile("../../testdata/stored/capture-v1/service.lru")))
	want := &trace.CapturedCache{
		Strategy: "linkedlist", Capacity: 64, Shards: 1, MaxBytes: 40_000,
		TTL: time.Minute, Refresh: 20 * time.Second, Sliding: true, Jitter: 0.1,
		KeyBytes: 10, Entries: 62, Hits: 445, Loads: 529, LoadedKeys: 529, LoadTime: 4 * time.Millisecond,
	}
	for _, data := range []string{file, compressors["gzip"](file)} {
		tr := cachetest.Must(read(data, options{})).ByWeight()
		if diff := cmp.Diff(want, tr.Capture, cmpopts.IgnoreUnexported(*want)); diff != "" {
			t.Errorf("the cache differs (-want +got):\n%s", diff)
		}
		if tr.Format != trace.Capture || tr.Requests() != 939 || len(tr.Warnings) > 0 {
			t.Errorf("read %d requests as %s, with the warnings %q", tr.Requests(), tr.Format, tr.Warnings)
		}
	}
}

// FuzzCapture checks that any events, also in an order that no cache would give, become a
// consistent trace. Package capture fuzzes the decoding of the bytes.
func FuzzCapture(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 1))
	for settings := range uint8(32) {
		data := make([]byte, 200)
		for i := range data {
			data[i] = byte(r.Uint32())
		}
		f.Add(settings, data)
	}
	f.Fuzz(func(t *testing.T, settings uint8, data []byte) {
		events := fuzzedEvents(data)
		events = append(events, scriptEvents["miss"]) // A trace needs a request.
		requests := 0
		for _, e := range events {
			if e.Kind == capture.Read {
				requests++
			}
		}
		tr, err := read(encodeCapture(fuzzedSettings(settings), capture.Finished, events...), options{})
		if err != nil {
			t.Fatal(err)
		}
		c := tr.Capture
		if tr.Requests() != requests || c.MaxBytes < 0 || c.Refresh < 0 || c.LoadTime < 0 {
			t.Fatalf("%d reads became %d requests to %+v", requests, tr.Requests(), c)
		}
		var last time.Duration
		for e := range tr.ByWeight().Events(0, requests) {
			_, span := e.TimeToLive(c.TTL)
			if e.Time < last || e.TTL < 0 || e.Size < 0 || span < 0 {
				t.Fatalf("%+v follows the time %v, and slides by %v", e, last, span)
			}
			last = e.Time
		}
	})
}

func fuzzedSettings(bits uint8) capture.Settings {
	bit := func(n int) int64 { return int64(bits >> n & 1) }
	return capture.Settings{
		Capacity:     10,
		Shards:       1,
		Sized:        true,
		MaxWeight:    bit(0) * 100,
		Expiring:     bit(1) == 1,
		TTL:          time.Duration(bit(2)) * time.Minute,
		RefreshAfter: time.Duration(bit(3)) * time.Second,
		Sliding:      bit(4) == 1,
	}
}

// fuzzedEvents makes an event of every four bytes, with few keys and extreme numbers.
func fuzzedEvents(data []byte) (events []capture.Event) {
	durations := [...]time.Duration{0, 0, 1, time.Second, time.Hour, capture.Forever - 1, capture.Forever, capture.Passed}
	sizes := [...]int64{0, 1, 1000, 1<<63 - 1}
	var now time.Duration
	for ; len(data) >= 4; data = data[4:] {
		kind, flags, times, numbers := data[0], data[1], data[2], data[3]
		flag := func(n int) bool { return flags>>n&1 == 1 }
		now += durations[times>>6]
		events = append(events, capture.Event{
			Kind: capture.Read + capture.Kind(kind>>2)%capture.Failed, Key: uint64(kind & 3), Time: now,
			Hit: flag(0), WithLoader: flag(1), OwnTTL: flag(2), OwnRefresh: flag(3),
			Fixed: flag(4), First: flag(5), Background: flag(6), Superseded: flag(7),
			TTL: durations[times&7], Refresh: durations[times>>3&7], Span: durations[numbers&7], Duration: durations[numbers&7],
			Size: sizes[numbers>>4&3], Weight: sizes[numbers>>6],
		})
	}
	return events
}
