// Package page answers what the page of lessons asks. The answers are the same from
// lrulab serve and from WebAssembly in the browser, so it does without net/http.
package page

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/internal/strategies"
)

// The limits, which the page states too.
const (
	maxCapacity    = 16
	maxOps         = 500
	MaxScriptBytes = 8 << 10
)

// Routes has each question by its path. An answer is JSON, which unless ok is an
// object with an error.
var Routes = map[string]func(rawQuery string) (answer []byte, ok bool){
	"lessons": func(string) ([]byte, bool) { return encode(lesson.Lessons(), nil) },
	"steps":   func(rawQuery string) ([]byte, bool) { return encode(play(rawQuery)) },
}

func encode[T any](body T, err error) (answer []byte, ok bool) {
	if err == nil {
		answer, err = json.Marshal(body)
	}
	if err != nil {
		answer, _ = json.Marshal(map[string]string{"error": err.Error()}) // strings always marshal
	}
	return append(answer, '\n'), err == nil
}

func play(rawQuery string) ([]lesson.Step, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, err
	}
	capacity, err := strconv.Atoi(query.Get("capacity"))
	if err != nil || capacity < 1 || capacity > maxCapacity {
		return nil, fmt.Errorf("the capacity must be a whole number from 1 to %d", maxCapacity)
	}
	if len(query.Get("script")) > MaxScriptBytes {
		return nil, fmt.Errorf("the script is longer than %d bytes, which is the limit", MaxScriptBytes)
	}
	ops, err := lesson.Parse(query.Get("script"), maxOps)
	if err != nil {
		return nil, err
	}
	return lesson.Play(ops, capacity, strategies.All[string, string](), plain.Text)
}
