package measure

import (
	"slices"
	"testing"
	"time"
)

func TestTurnsRotateTheFirstSubject(t *testing.T) {
	var got [][2]int
	for round, subject := range Turns(2, 3) {
		got = append(got, [2]int{round, subject})
	}
	want := [][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {1, 0}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCoarseClocksAreRecognized(t *testing.T) {
	for tick, want := range map[time.Duration]bool{
		time.Nanosecond:          true,
		100 * time.Nanosecond:    true, // the performance counter of Windows
		100 * time.Microsecond:   false,
		500 * time.Microsecond:   false, // time.Now on Windows, at its best
		15600 * time.Microsecond: false, // and at its worst
	} {
		var elapsed time.Duration
		now := func() time.Duration {
			elapsed += 60 * time.Nanosecond
			return elapsed.Truncate(tick)
		}
		if got := isFine(now); got != want {
			t.Errorf("a clock that ticks every %v: fine is %t, want %t", tick, got, want)
		}
	}
}
