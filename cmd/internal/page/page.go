// Package page implements the JSON routes of the teaching page.
//
// The same code answers in lrulab serve and, compiled to WebAssembly, in the browser.
// It does not import net/http, which would make the WebAssembly file much larger.
package page

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strconv"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/internal/strategies"
)

// The limits on a script. The page's footer states them too.
const (
	maxCapacity    = 16
	maxOps         = 500
	MaxScriptBytes = 8 << 10
)

// Route answers a request, given the query string of its URL. The body is JSON. If ok
// is false, it is an object whose field "error" describes the problem.
type Route func(rawQuery string) (body []byte, ok bool)

// Routes holds each route by its path.
var Routes = map[string]Route{
	"lessons": func(string) ([]byte, bool) { return encode(listLessons()) },
	"steps":   func(rawQuery string) ([]byte, bool) { return encode(playScript(rawQuery)) },
}

type errorBody struct {
	Error string `json:"error"`
	// Syntax has the parts of a syntax error. The page highlights the token itself,
	// because a line of carets only lines up in text that does not wrap.
	Syntax *lesson.SyntaxError `json:"syntax,omitempty"`
}

func encode[T any](result T, err error) (body []byte, ok bool) {
	if err != nil {
		return encodeError(err), false
	}
	body, err = json.Marshal(result)
	if err != nil {
		return encodeError(err), false
	}
	return append(body, '\n'), true
}

func encodeError(err error) []byte {
	syntaxError, _ := errors.AsType[*lesson.SyntaxError](err)
	body, _ := json.Marshal(errorBody{Error: err.Error(), Syntax: syntaxError}) // Strings always marshal.
	return append(body, '\n')
}

// listedLesson is a lesson with the scale of its charts.
type listedLesson struct {
	lesson.Lesson
	Scale int `json:"scale"`
}

func listLessons() ([]listedLesson, error) {
	var list []listedLesson
	for _, l := range lesson.Lessons() {
		scale, err := l.MaxWork(strategies.All[string, string]())
		if err != nil {
			return nil, err
		}
		list = append(list, listedLesson{Lesson: l, Scale: scale})
	}
	return list, nil
}

// playScript takes the parameters script, capacity and, optionally, isolate.
func playScript(rawQuery string) ([]lesson.Step, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, err
	}
	capacity, err := strconv.Atoi(query.Get("capacity"))
	if err != nil || capacity < 1 || capacity > maxCapacity {
		return nil, fmt.Errorf("the capacity must be a whole number from 1 to %d", maxCapacity)
	}
	script := query.Get("script")
	if len(script) > MaxScriptBytes {
		return nil, fmt.Errorf("the script is longer than %d bytes, which is the limit", MaxScriptBytes)
	}
	ops, err := lesson.Parse(script, maxOps)
	if err != nil {
		return nil, err
	}
	formatKey := lesson.Escape
	if query.Has("isolate") {
		formatKey = isolateKey
	}
	return lesson.Play(ops, capacity, strategies.All[string, string](), formatKey)
}

// isolateKey wraps a key in Unicode's directional isolates. They tell the page which
// words of a sentence are keys, and keep right-to-left keys from swapping places. A key
// cannot close the isolate early, because Escape leaves no such character in it.
func isolateKey(key string) string {
	return "\u2068" + lesson.Escape(key) + "\u2069"
}
