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

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/snapshot"
)

// framed builds a snapshot as the documentation describes it.
func framed(version uint32, payloads ...[]byte) (data []byte) {
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	seal := func(part []byte) {
		sum.Write(part)
		data = sum.Sum(append(data, part...))
	}
	seal(binary.BigEndian.AppendUint32([]byte("LRUSNAP\n"), version))
	for _, p := range payloads {
		seal(binary.BigEndian.AppendUint32(nil, uint32(len(p))))
		seal(p)
	}
	seal(make([]byte, 4))
	return data
}

// payload returns the contents of a snapshot of one frame.
func payload(data []byte) []byte { return data[24 : len(data)-12] }

func refused[K comparable](t *testing.T, r io.Reader, key K, want string) {
	t.Helper()
	c := list[K, int](1)
	c.Add(key, 1)
	n, err := snapshot.Restore(r, c)
	if n != 0 || err == nil || !strings.Contains(err.Error(), want) || !slices.Equal(cachetest.Keys(c), []K{key}) {
		t.Fatalf("restored %d, leaving %v, with the error %v; want %q", n, cachetest.Keys(c), err, want)
	}
}

func TestEveryCutAndEveryChangedByte(t *testing.T) {
	data := saved(t, fill(list[int, int](9), 9))
	for i := range data {
		refused(t, bytes.NewReader(data[:i]), -1, "cut short")
		refused(t, io.MultiReader(bytes.NewReader(data[:i]), iotest.ErrReader(errors.New("bad sector"))), -1, "bad sector")
		for _, mask := range []byte{1, 2, 4, 8, 16, 32, 64, 128, 255} {
			changed := slices.Clone(data)
			changed[i] ^= mask
			refused(t, bytes.NewReader(changed), -1, "altered")
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	small, large := saved(t, fill(list[int, int](9), 9)), saved(t, fill(list[int, int](50_000), 50_000))
	if !bytes.Equal(framed(1, payload(small)), small) {
		t.Fatal("the frame is not as documented")
	}
	const head, frame = 16, 12 + 64<<10
	for _, test := range []struct {
		data []byte
		want string
	}{
		{[]byte("key,value\n"), "not a snapshot"},
		{framed(2, payload(small)), "later version"},
		{framed(0, payload(small)), "altered"},
		{append(slices.Clone(small), 0), "altered"},
		{framed(1, make([]byte, 64<<10+1)), "altered"},
		{framed(1), "cannot be decoded"},
		{framed(1, payload(small)[:len(payload(small))-1]), "cannot be decoded"},
		{large[:head+2*frame], "cut short"},
		{slices.Concat(large[:head+frame], large[head+2*frame:]), "altered"},
		{slices.Concat(large[:head], large[head+frame:head+2*frame], large[head:head+frame], large[head+2*frame:]), "altered"},
	} {
		refused(t, bytes.NewReader(test.data), -1, test.want)
	}
	type id int
	refused(t, bytes.NewReader(small), int8(-1), `other types: it maps "int" to "int", and the cache maps "int8" to "int"`)
	refused(t, bytes.NewReader(small), id(-1), "other types")
	refused(t, bytes.NewReader(saved(t, new(row[int, uint]))), -1, "other types")
}

// FuzzRestore tries its input as a file, and as the contents of a sound frame.
func FuzzRestore(f *testing.F) {
	for _, data := range [][]byte{saved(f, storedCache()), saved(f, list[string, *page](1))} {
		f.Add(data)
		f.Add(payload(data))
	}
	f.Add([]byte("\xfc\x7f\xff\xff\xff")) // a gob message of 2 GB
	f.Fuzz(func(t *testing.T, input []byte) {
		for _, data := range [][]byte{input, framed(1, input)} {
			c := list[string, *page](4)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			n, err := snapshot.Restore(bytes.NewReader(data), c)
			runtime.ReadMemStats(&after)
			// gob takes up to 10 MB on trust, for a message and for each slice in it.
			if grew := after.TotalAlloc - before.TotalAlloc; grew > 64<<20+1000*uint64(len(data)) {
				t.Fatalf("%d bytes allocated for %d read", grew, len(data))
			}
			if err != nil && n != 0 || c.Len() > n {
				t.Fatalf("restored %d, holds %d, error %v", n, c.Len(), err)
			}
		}
	})
}
