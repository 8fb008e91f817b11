package capture

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lru/lru/internal/cachetest"
)

var testSettings = Settings{Strategy: "linkedlist", Capacity: 100, Shards: 4, Expiring: true, TTL: time.Minute, Sized: true}

// randomEvents returns events that use every kind and field, with values that the format
// keeps exactly.
func randomEvents(n int) []Event {
	r := rand.New(rand.NewPCG(1, 2))
	durations := []time.Duration{0, 0, 1, 12345, 1500 * time.Millisecond, time.Hour, 100_000 * time.Hour}
	timesLeft := append([]time.Duration{Forever, Passed}, durations...)
	sizes := []int64{0, 0, 1, 1300, math.MaxInt64}
	coin := func() bool { return r.IntN(2) == 0 }

	var events []Event
	var now time.Duration
	for range n {
		if coin() {
			now += time.Duration(r.IntN(1000)) * time.Microsecond
		}
		e := Event{Kind: Read + Kind(r.IntN(int(Failed))), Time: now, Key: r.Uint64N(400) * 0x9e3779b97f4a7c15}
		if e.Kind == Read {
			e.Hit, e.WithLoader = coin(), coin()
		} else {
			e.Size, e.Weight = pick(r, sizes), pick(r, sizes)
			e.TTL, e.Refresh = pick(r, timesLeft), pick(r, timesLeft)
			e.Span, e.Duration = pick(r, durations), pick(r, durations)
			e.OwnTTL, e.OwnRefresh, e.Fixed = coin(), coin(), coin()
			e.First, e.Background, e.Superseded = coin(), coin(), coin()
		}
		events = append(events, e)
	}
	return events
}

func pick[T any](r *rand.Rand, values []T) T { return values[r.IntN(len(values))] }

// encode returns a file with a block for each perBlock events, and where those blocks end.
func encode(events []Event, perBlock int, ending Ending) (file []byte, blockEnds []int) {
	var out bytes.Buffer
	w := NewWriter(&out, testSettings)
	blockEnds = append(blockEnds, out.Len())
	for block := range slices.Chunk(events, perBlock) {
		for i := range block {
			w.WriteEvent(&block[i])
		}
		w.Flush()
		blockEnds = append(blockEnds, out.Len())
	}
	_ = w.Close(ending) // A bytes.Buffer does not fail.
	return out.Bytes(), blockEnds
}

func decode(in io.Reader) ([]Event, *Reader, error) {
	r, err := NewReader(in)
	var events []Event
	for err == nil {
		var e Event
		if err = r.Next(&e); err == nil {
			events = append(events, e)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return events, r, err
}

func TestRoundTrip(t *testing.T) {
	want := randomEvents(20_000) // several full blocks
	file, _ := encode(want, len(want), Finished)
	got, r, err := decode(iotest.HalfReader(bytes.NewReader(file)))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(got, want) || r.Settings != testSettings || r.Ending != Finished {
		t.Errorf("read %d of %d events, equal: %t; settings %+v; ending %d", len(got), len(want), slices.Equal(got, want), r.Settings, r.Ending)
	}
}

// The stored file uses every kind of event and every field, and the JSON beside it lists
// its events. Neither may ever be changed.
func TestVersion1StaysReadable(t *testing.T) {
	const path = "../../testdata/stored/capture-v1/every-field"
	var want []Event
	for line := range bytes.Lines(cachetest.Must(os.ReadFile(path + ".jsonl"))) {
		var e Event
		cachetest.Must(0, json.Unmarshal(line, &e))
		want = append(want, e)
	}
	got, r, err := decode(bytes.NewReader(cachetest.Must(os.ReadFile(path + ".lru"))))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" || r.Ending != Finished {
		t.Errorf("the ending is %d, and the events differ by (-want +got):\n%s", r.Ending, diff)
	}
}

func TestDurationsKeepFiveDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 10_000 {
		d := max(time.Duration(r.Int64()>>r.IntN(63)), 1)
		packed := packDuration(d)
		got := unpackDuration(packed)
		if got > d || d-got > d/10_000 || packed >= 1<<(7*maxDurationBytes) {
			t.Fatalf("%d ns is packed as %d, and comes back as %d", d, packed, got)
		}
	}
}

func TestFileCutAtAnyByteReadsItsWholeBlocks(t *testing.T) {
	const perBlock = 10
	events := randomEvents(6 * perBlock)
	file, blockEnds := encode(events, perBlock, Finished)
	for length := range file {
		got, r, err := decode(bytes.NewReader(file[:length]))
		if length < blockEnds[0] {
			if !errors.Is(err, errCutShort) {
				t.Fatalf("cut at %d, before the settings end: got the error %v", length, err)
			}
			continue
		}
		ends, _ := slices.BinarySearch(blockEnds, length+1)
		want := events[:(ends-1)*perBlock]
		if err != nil || !slices.Equal(got, want) || r.Ending != CutShort {
			t.Fatalf("cut at %d: read %d events, want %d; error %v", length, len(got), len(want), err)
		}
	}
}

func TestDamageIsRefused(t *testing.T) {
	file, ends := encode(randomEvents(30), 10, Finished)
	for bit := range 8 * len(file) {
		damaged := slices.Clone(file)
		damaged[bit/8] ^= 1 << (bit % 8)
		if _, _, err := decode(bytes.NewReader(damaged)); err == nil {
			t.Fatalf("a change to byte %d of %d was accepted", bit/8, len(file))
		}
	}
	for name, damaged := range map[string][]byte{
		"a missing block":  slices.Concat(file[:ends[1]], file[ends[2]:]),
		"a repeated block": slices.Concat(file[:ends[2]], file[ends[1]:]),
		"a missing byte":   slices.Concat(file[:ends[1]+20], file[ends[1]+21:]),
		"two captures":     slices.Concat(file, file),
		"CRLF line ends":   bytes.ReplaceAll(file, []byte("\n"), []byte("\r\n")),
	} {
		if _, _, err := decode(bytes.NewReader(damaged)); err == nil {
			t.Errorf("%s: the file was accepted", name)
		}
	}
}

func TestTextAfterAFailedCaptureIsIgnored(t *testing.T) {
	file, _ := encode(randomEvents(5), 5, FellBehind)
	events, r, err := decode(bytes.NewReader(append(file, "recorder: the capture ended early\n"...)))
	if err != nil || len(events) != 5 || r.Ending != FellBehind {
		t.Errorf("read %d events, with the error %v", len(events), err)
	}
}

func TestNewerVersionIsNamed(t *testing.T) {
	var sum checksum
	head := byteOrder.AppendUint32([]byte(Magic), version+1)
	_, err := NewReader(bytes.NewReader(byteOrder.AppendUint32(head, sum.add(head))))
	if err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("got the error %v", err)
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	for _, settings := range []Settings{
		{Capacity: 0, Shards: 1},
		{Capacity: 1, Shards: maxShards + 1},
		{Capacity: 1, Shards: 1, Jitter: 1},
		{Capacity: 1, Shards: 1, TTL: -1},
		{Capacity: 1, Shards: 1, KeyBytes: -1},
	} {
		var file bytes.Buffer
		NewWriter(&file, settings)
		if _, err := NewReader(&file); err == nil {
			t.Errorf("%+v was accepted", settings)
		}
	}
}

func TestReadErrorIsNotTakenForACut(t *testing.T) {
	file, ends := encode(randomEvents(20), 10, Finished)
	broken := io.MultiReader(bytes.NewReader(file[:ends[1]+3]), iotest.ErrReader(iotest.ErrTimeout))
	if _, _, err := decode(broken); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got the error %v", err)
	}
}

// FuzzReader tries its input as a file, and also as the payload of a block with valid
// checksums, which random changes to a file would never reach. Whatever is accepted must
// survive being written again.
func FuzzReader(f *testing.F) {
	file, ends := encode(randomEvents(20), 20, Finished)
	f.Add(file, byte(eventsBlock))
	f.Add(file[ends[0]+payloadOffset:ends[1]-checksumBytes], byte(eventsBlock))
	f.Add([]byte(`{"capacity":1,"shards":1}`), byte(settingsBlock))
	f.Fuzz(func(t *testing.T, data []byte, blockType byte) {
		var framed bytes.Buffer
		w := NewWriter(&framed, testSettings)
		w.block = append(w.block, data[:min(len(data), maxPayload)]...)
		w.finishBlock(blockType)

		for _, in := range []io.Reader{bytes.NewReader(data), &framed} {
			events, _, err := decode(in)
			if err != nil {
				continue
			}
			file, _ := encode(events, 100, Finished)
			again, _, err := decode(bytes.NewReader(file))
			if err != nil || !slices.Equal(again, events) {
				t.Errorf("written again, %+v reads as %+v, with the error %v", events, again, err)
			}
		}
	})
}
