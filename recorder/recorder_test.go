package recorder_test

import (
	"bytes"
	"errors"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/lru/lru"
	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
)

func Example() {
	inner, err := linkedlist.New[string, int](100)
	if err != nil {
		log.Fatal(err)
	}
	c := recorder.New(inner, os.Stdout)
	c.Get("user:42")
	c.Add("user:42", 1)
	c.Get("user:7")
	if err := c.Flush(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"key":"user:42"}
	// {"key":"user:7"}
}

// roundTrip records distinct keys twice over, and checks that they read back as distinct.
func roundTrip[K comparable](t *testing.T, keys ...K) {
	t.Helper()
	for _, wrap := range []func(lru.Cache[K, int], io.Writer) *recorder.Cache[K, int]{recorder.New[K, int], recorder.NewHashed[K, int]} {
		var file bytes.Buffer
		c := wrap(emptyCache[K]{}, &file)
		var want []uint32
		for i, key := range slices.Concat(keys, keys) {
			c.Get(key)
			want = append(want, uint32(i%len(keys)))
		}
		if err := c.Flush(); err != nil {
			t.Fatal(err)
		}
		got := cachetest.Must(trace.Read(t.Context(), &file, trace.Options{})).IDs()
		if !slices.Equal(got, want) {
			t.Errorf("keys of type %T read back as %v, want %v", keys[0], got, want)
		}
	}
}

// emptyCache misses every key. It spares compiling a real cache for each type of key.
type emptyCache[K comparable] struct{ lru.Cache[K, int] }

func (emptyCache[K]) Get(K) (int, bool) { return 0, false }

// secret is a key whose methods make all its values look alike.
type secret int

func (secret) String() string   { return "hidden" }
func (secret) GoString() string { return "hidden" }

func TestKeysStayDistinct(t *testing.T) {
	type pair struct{ a, b string }
	long := strings.Repeat("\x01", 2<<20)
	roundTrip(t, "", " ", "*", "a\nb", `"`, "1", "01", "é", "\xff", "\xfe", "\ufffd", "\x00", long, long+"x", long[:64<<10])
	roundTrip[int64](t, math.MinInt64, -1, 0, math.MaxInt64, math.MaxInt64-1)
	roundTrip[uint64](t, math.MaxUint64, math.MaxUint64-1)
	roundTrip(t, pair{"a, b", ""}, pair{"a", "b, "}, pair{"a", "b"})
	roundTrip(t, &pair{}, &pair{}, nil)
	roundTrip[any](t, 1, int64(1), "1", 1.0, nil, true, [1]any{1}, [1]any{uint(1)}, secret(1), secret(2))
}

func TestHashedShowsNoKey(t *testing.T) {
	var file strings.Builder
	c := recorder.NewHashed(cachetest.Must(linkedlist.New[string, int](2)), &file)
	c.Get("alice")
	err := c.Flush()
	if err != nil || file.Len() == 0 || strings.Contains(file.String(), "alice") {
		t.Errorf("wrote %q, with the error %v", file.String(), err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestWriteErrorIsReportedAndHarmless(t *testing.T) {
	c := recorder.New(cachetest.Must(linkedlist.New[int, int](2)), fullDisk{})
	c.Add(1, 5)
	for range 20_000 {
		if value, _ := c.Get(1); value != 5 {
			t.Fatalf("got %d, want 5", value)
		}
	}
	if err := c.Flush(); !errors.Is(err, os.ErrClosed) {
		t.Errorf("Flush returned %v", err)
	}
}

func TestGoroutinesWriteWholeLines(t *testing.T) {
	var file bytes.Buffer
	c := recorder.New(cachetest.Must(concurrent.New(linkedlist.New[int, int], 10)), &file)
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			for i := range 2000 {
				c.Get(i)
			}
		})
	}
	wg.Wait()
	if file.Len() == 0 || !bytes.HasSuffix(file.Bytes(), []byte("}\n")) {
		t.Error("before Flush, the file does not end with a whole line")
	}
	if err := c.Flush(); err != nil {
		t.Fatal(err)
	}
	tr := cachetest.Must(trace.Read(t.Context(), &file, trace.Options{}))
	if tr.Requests() != 16000 || tr.Distinct() != 2000 {
		t.Errorf("read %d requests for %d keys", tr.Requests(), tr.Distinct())
	}
}

// stalledWriter blocks in Write until release is closed.
type stalledWriter struct {
	bytes.Buffer
	release chan struct{}
}

func (s *stalledWriter) Write(p []byte) (int, error) {
	<-s.release
	return s.Buffer.Write(p)
}

func TestSlowWriterBlocksOnlyOneCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		file := &stalledWriter{release: make(chan struct{})}
		c := recorder.New(cachetest.Must(concurrent.New[int, int](linkedlist.New, 10)), file)
		const total = 500_000 // 7 MB
		var next atomic.Int64
		var wg sync.WaitGroup
		record := func(end int64) {
			for next.Load() < end {
				c.Get(int(next.Add(1)))
			}
		}
		wg.Go(func() { record(10_000) })
		synctest.Wait()
		wg.Go(func() { record(total) })
		synctest.Wait()
		if n := next.Load(); n < 200_000 || n == total {
			t.Errorf("%d calls began while the writer was blocked, want about 4 MiB of them", n)
		}
		close(file.release)
		wg.Wait()
		cachetest.Must(0, c.Flush())
		got := cachetest.Must(trace.Read(t.Context(), file, trace.Options{})).Ints()
		if len(got) != total || !slices.IsSorted(got) {
			t.Errorf("%d of %d keys were written; in order: %t", len(got), total, slices.IsSorted(got))
		}
	})
}
