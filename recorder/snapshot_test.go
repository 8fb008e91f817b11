package recorder_test

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/recorder"
	"github.com/lru/lru/snapshot"
)

func TestSnapshotThroughRecorderKeepsDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		saved := cachetest.Must(expiring.New[int, int](linkedlist.New, 10, time.Hour))
		saved.AddWithTTL(1, 10, time.Second)
		var file bytes.Buffer
		if err := snapshot.Save(&file, recorder.New(saved, io.Discard)); err != nil {
			t.Fatal(err)
		}

		restored := cachetest.Must(expiring.New[int, int](linkedlist.New, 10, time.Hour))
		var lines strings.Builder
		c := recorder.New(restored, &lines).WithEvents()
		if _, err := snapshot.Restore(&file, c); err != nil {
			t.Fatal(err)
		}
		deadline, ok := restored.Deadline(1)
		if !ok || time.Until(deadline) != time.Second {
			t.Errorf("the restored entry has %v left, want 1s; present: %t", time.Until(deadline), ok)
		}

		cachetest.Must(0, c.Flush())
		if got := lines.String(); !strings.Contains(got, `"write"`) || !strings.Contains(got, `"ttl_ns":1000000000}`) {
			t.Errorf("the restore was recorded as %q, want a write with its TTL", got)
		}
	})
}
