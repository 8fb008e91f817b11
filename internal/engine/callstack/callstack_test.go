package callstack_test

import (
	"testing"

	"github.com/lru/lru/internal/engine/callstack"
)

// markedBelow calls Marked from so many frames further down.
func markedBelow(frames int) bool {
	if frames == 0 {
		return callstack.Marked()
	}
	return markedBelow(frames - 1)
}

func TestMarkedOnlyInsideMark(t *testing.T) {
	for _, frames := range []int{0, 1, 100} {
		before := markedBelow(frames)
		inside := false
		callstack.Mark(func() { inside = markedBelow(frames) })
		after := markedBelow(frames)
		if before || !inside || after {
			t.Errorf("%d frames down, Marked is %t before Mark, %t inside and %t after", frames, before, inside, after)
		}
	}
}

func TestMarkDoesNotReachAnotherGoroutine(t *testing.T) {
	callstack.Mark(func() {
		marked := make(chan bool)
		go func() { marked <- callstack.Marked() }()
		if <-marked {
			t.Error("a goroutine that was started inside Mark is marked")
		}
	})
}

// The callbacks that remain after one has panicked run in deferred calls.
func TestMarkHoldsDuringAPanicAndEndsWithIt(t *testing.T) {
	duringPanic := false
	func() {
		defer func() { _ = recover() }()
		callstack.Mark(func() {
			defer func() { duringPanic = callstack.Marked() }()
			panic("boom")
		})
	}()
	if after := callstack.Marked(); !duringPanic || after {
		t.Errorf("Marked is %t during the panic, and %t after it", duringPanic, after)
	}
}

func TestStackTooDeepToExamineIsMarkedWhileAnyIs(t *testing.T) {
	const frames = 10_000
	if markedBelow(frames) {
		t.Error("it is marked although no Mark is running")
	}
	callstack.Mark(func() {
		if !markedBelow(frames) {
			t.Error("it is not marked inside Mark")
		}
	})
}

func TestGoPassesTheMarkOn(t *testing.T) {
	marked := make(chan bool)
	report := func() { marked <- callstack.Marked() }
	callstack.Mark(func() {
		callstack.Go(report)
		if !<-marked {
			t.Error("the goroutine of a marked caller is not marked")
		}
		go callstack.Go(report)
		if <-marked {
			t.Error("the goroutine of an unmarked caller is marked")
		}
	})
}
