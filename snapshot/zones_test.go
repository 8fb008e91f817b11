//go:build unix

package snapshot_test

import (
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
	_ "time/tzdata" // The test sets TZ, even on a machine without zone files.

	"github.com/lru/lru/snapshot"
)

type (
	// booking holds times in every place that Restore can correct.
	booking struct {
		Start time.Time
		Stops [2]time.Time
		Extra any
		Day   day
	}
	day struct{ time.Time }

	// instant is defined as a time, and hiddenTime keeps one where it cannot be set.
	instant    time.Time
	hiddenTime struct{ t time.Time }
)

func (i instant) MarshalBinary() ([]byte, error) { return time.Time(i).MarshalBinary() }

func (i *instant) UnmarshalBinary(data []byte) error { return (*time.Time)(i).UnmarshalBinary(data) }

func (h hiddenTime) MarshalBinary() ([]byte, error) { return h.t.MarshalBinary() }

func (h *hiddenTime) UnmarshalBinary(data []byte) error { return h.t.UnmarshalBinary(data) }

// The snapshots are saved in the first zone, and restored in each. The second has the
// offset of a fixed time in the keys, and the third an offset that is not a whole hour.
var testZones = []string{"Asia/Tokyo", "Europe/Paris", "Asia/Kolkata", "UTC"}

// A process reads TZ once, so each step runs in a process of its own.
func TestTimeKeysUnderAnotherTZ(t *testing.T) {
	if dir := os.Getenv("SNAPSHOT_ZONES_DIR"); dir != "" {
		saveOrRestoreTimeKeys(t, dir)
		return
	}
	dir := t.TempDir()
	for _, zone := range testZones {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "SNAPSHOT_ZONES_DIR="+dir, "TZ="+zone)
		out, err := child.CombinedOutput()
		if errors.Is(err, syscall.ENOEXEC) {
			t.Skip("a program under an emulator cannot start itself")
		}
		if err != nil {
			t.Errorf("in %s: %v\n%s", zone, err, out)
		}
	}
}

func saveOrRestoreTimeKeys(t *testing.T, dir string) {
	gob.Register(time.Time{})
	gob.Register(booking{})
	gob.Register(instant{})
	gob.Register(hiddenTime{})
	utc := time.Unix(1e9, 1).UTC()
	local := time.Unix(1e9, 2)
	fixed := time.Unix(1e9, 3).In(time.FixedZone("", 2*3600))
	inSavedZone := os.Getenv("TZ") == testZones[0]

	times := []time.Time{{}, utc, local, fixed}
	for i := range 100 { // These fill several blocks.
		times = append(times, local.Add(time.Duration(i+1)*100*time.Hour))
	}
	nested := []any{
		"no time", local, fixed, instant(local), instant(fixed), hiddenTime{utc},
		booking{Start: local, Stops: [2]time.Time{fixed, local}, Extra: local, Day: day{local}},
		booking{Start: utc, Extra: booking{Start: fixed}},
	}
	hidden := []any{hiddenTime{local}}

	timesPath := filepath.Join(dir, "times")
	nestedPath := filepath.Join(dir, "nested")
	hiddenPath := filepath.Join(dir, "hidden")
	if inSavedZone {
		err := errors.Join(
			snapshot.SaveFile(timesPath, withKeys(times...)),
			snapshot.SaveFile(nestedPath, withKeys(nested...)),
			snapshot.SaveFile(hiddenPath, withKeys(hidden...)),
		)
		if err != nil {
			t.Fatal(err)
		}
	}

	wantKeysInFile(t, timesPath, times)
	wantKeysInFile(t, nestedPath, nested)
	if inSavedZone {
		wantKeysInFile(t, hiddenPath, hidden)
		return
	}
	c := withKeys[any]()
	_, err := snapshot.RestoreFile(hiddenPath, c)
	if err == nil || !strings.Contains(err.Error(), "another time zone") || c.Len() > 0 {
		t.Errorf("a hidden local time: got %v, and the error %v", c.keys, err)
	}
}

func wantKeysInFile[K comparable](t *testing.T, path string, want []K) {
	t.Helper()
	c := withKeys[K]()
	_, err := snapshot.RestoreFile(path, c)
	if err != nil || !slices.Equal(c.keys, want) {
		t.Errorf("%s: the keys differ, or there is an error: %v", filepath.Base(path), err)
	}
}
