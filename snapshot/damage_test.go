package snapshot_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/lru/lru/snapshot"
)

// buildSnapshot builds a snapshot as the documentation describes it.
func buildSnapshot(version uint32, payloads ...[]byte) (data []byte) {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	appendWithSum := func(part []byte) {
		sum.Write(part)
		data = sum.Sum(append(data, part...))
	}
	appendWithSum(binary.BigEndian.AppendUint32([]byte("LRUSNAP\n"), version))
	for _, p := range payloads {
		appendWithSum(binary.BigEndian.AppendUint32(nil, uint32(len(p))))
		appendWithSum(p)
	}
	appendWithSum(make([]byte, 4))
	return data
}

// payload returns the contents of a snapshot of one frame.
func payload(data []byte) []byte { return data[24 : len(data)-12] }

// wantRestoreError checks that Restore fails, and leaves a cache that holds key unchanged.
func wantRestoreError[K comparable](t *testing.T, r io.Reader, key K, want string) {
	t.Helper()
	c := withKeys(key)
	n, err := snapshot.Restore(r, c)
	if n != 0 || err == nil || !strings.Contains(err.Error(), want) || !slices.Equal(c.keys, []K{key}) {
		t.Fatalf("restored %d, leaving %v, with the error %v; want %q", n, c.keys, err, want)
	}
}

func TestEveryCutAndChangedByteIsDetected(t *testing.T) {
	data := mustSave(t, fill(newList[int, int](9), 9))
	for i := range data {
		wantRestoreError(t, bytes.NewReader(data[:i]), -1, "cut short")
		wantRestoreError(t, io.MultiReader(bytes.NewReader(data[:i]), iotest.ErrReader(errors.New("bad sector"))), -1, "bad sector")
		for _, mask := range []byte{1, 2, 4, 8, 16, 32, 64, 128, 255} {
			changed := slices.Clone(data)
			changed[i] ^= mask
			wantRestoreError(t, bytes.NewReader(changed), -1, "altered")
		}
	}
}

func TestRestoreErrorsNameTheCause(t *testing.T) {
	small := mustSave(t, fill(newList[int, int](9), 9))
	large := mustSave(t, fill(newList[int, int](50_000), 50_000))
	if !bytes.Equal(buildSnapshot(1, payload(small)), small) {
		t.Fatal("the frame is not as documented")
	}
	const head, frame = 16, 12 + 64<<10
	for _, test := range []struct {
		data []byte
		want string
	}{
		{[]byte("key,value\n"), "not a snapshot"},
		{buildSnapshot(2, payload(small)), "later version"},
		{buildSnapshot(0, payload(small)), "altered"},
		{append(slices.Clone(small), 0), "altered"},
		{buildSnapshot(1, make([]byte, 64<<10+1)), "altered"},
		{buildSnapshot(1), "cannot be decoded"},
		{buildSnapshot(1, payload(small)[:len(payload(small))-1]), "cannot be decoded"},
		{large[:head+2*frame], "cut short"},
		{slices.Concat(large[:head+frame], large[head+2*frame:]), "altered"},
		{slices.Concat(large[:head], large[head+frame:head+2*frame], large[head:head+frame], large[head+2*frame:]), "altered"},
	} {
		wantRestoreError(t, bytes.NewReader(test.data), -1, test.want)
	}
	type id int
	wantRestoreError(t, bytes.NewReader(small), int8(-1), `type mismatch: it maps "int" to "int", and the cache maps "int8" to "int"`)
	wantRestoreError(t, bytes.NewReader(small), id(-1), "type mismatch")
	wantRestoreError(t, bytes.NewReader(mustSave(t, new(fakeCache[int, uint]))), -1, "type mismatch")
}

// FuzzRestore tries its input as a file, and as the contents of a valid frame.
func FuzzRestore(f *testing.F) {
	for _, data := range [][]byte{mustSave(f, storedCache()), mustSave(f, newList[string, *page](1))} {
		f.Add(data)
		f.Add(payload(data))
	}
	f.Add([]byte("\xfc\x7f\xff\xff\xff")) // a gob message of 2 GB
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, data := range [][]byte{input, buildSnapshot(1, input)} {
			c := newList[string, *page](4)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			n, err := snapshot.Restore(bytes.NewReader(data), c)
			runtime.ReadMemStats(&after)
			// gob allocates up to 10 MB before it sees the data, for a message and for each slice in it.
			if grew := after.TotalAlloc - before.TotalAlloc; grew > 64<<20+1000*uint64(len(data)) {
				t.Fatalf("%d bytes allocated for %d read", grew, len(data))
			}
			if err != nil && n != 0 || c.Len() > n {
				t.Fatalf("restored %d, holds %d, error %v", n, c.Len(), err)
			}
		}
	})
}
