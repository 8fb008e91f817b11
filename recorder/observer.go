package recorder

import (
	"fmt"
	"reflect"
	"runtime/debug"
	"time"

	"github.com/lru/lru/internal/capture"
	"github.com/lru/lru/internal/observe"
)

// observer is the [observe.Observer] of a capture. It does only what needs the types of
// the keys and values, and leaves the rest to the session.
type observer[K comparable, V any] struct {
	*backlog // for its Read
	session  *session
	size     func(K, V) int // may be nil
}

// Change implements [observe.Observer]. It measures the value at once, under the lock:
// keeping it for later would keep it alive, and its owner might be changing it by then.
func (o *observer[K, V]) Change(e observe.Event, key K, value V) {
	var m measurement
	if hasValue(e.Kind) {
		m = o.measure(&e, key, value)
	}
	o.session.addChange(&e, m)
}

// measurement is all that a capture keeps of a key and its value.
type measurement struct {
	size     int64
	keyBytes uint16 // 0 unless the key is a string
}

// measure calls the user's size function. If that fails, it stops the capture, since the
// call that stored the value must not suffer for it.
func (o *observer[K, V]) measure(e *observe.Event, key K, value V) (m measurement) {
	if o.session.settings.StringKeys {
		m.keyBytes = uint16(min(reflect.ValueOf(&key).Elem().Len(), capture.MaxKeyBytes))
	}
	if o.size == nil {
		m.size = e.Weight
		return m
	}
	defer o.session.stopOnPanic()
	m.size = int64(o.size(key, value))
	if m.size < 0 {
		o.session.fail(capture.Aborted, fmt.Errorf("size returned %d, and must not be negative", m.size))
	}
	return m
}

// stopOnPanic is deferred around the user's size function.
func (s *session) stopOnPanic() {
	if cause := recover(); cause != nil {
		s.fail(capture.Aborted, fmt.Errorf("size panicked: %v\n\n%s", cause, debug.Stack()))
	}
}

func hasValue(kind observe.Kind) bool {
	return kind == observe.Present || kind == observe.Write || kind == observe.Update || kind == observe.Loaded
}

// eventKinds maps the engine's kinds to those of the format, whose values are fixed.
var eventKinds = [...]capture.Kind{
	observe.Present:  capture.Present,
	observe.Write:    capture.Write,
	observe.Update:   capture.Update,
	observe.Remove:   capture.Remove,
	observe.Purge:    capture.Purge,
	observe.Loaded:   capture.Loaded,
	observe.NotFound: capture.NotFound,
	observe.Failed:   capture.Failed,
}

// toFileEvent describes e as the format does, apart from its time and key. What follows
// from the settings is left zero, and so takes no room in the file.
func toFileEvent(e *observe.Event, size int64, settings *capture.Settings) capture.Event {
	out := capture.Event{
		Kind:       eventKinds[e.Kind],
		Size:       size,
		Weight:     size,
		Duration:   e.Duration,
		First:      e.First,
		Background: e.Background,
		Superseded: e.Superseded,
	}
	if !hasValue(e.Kind) || e.Superseded {
		return out
	}
	if settings.MaxWeight > 0 {
		out.Weight = e.Weight
	}
	if !settings.Expiring {
		return out
	}
	out.OwnTTL = e.OwnTTL
	out.OwnRefresh = e.OwnRefresh
	out.TTL = timeLeft(e.TTL, settings.TTL, e.OwnTTL)
	out.Refresh = timeLeft(e.Refresh, settings.RefreshAfter, e.OwnRefresh)
	if settings.Sliding && e.TTL != observe.Forever {
		out.Fixed = e.Span == 0
		if e.Span != e.TTL {
			out.Span = e.Span
		}
	}
	return out
}

// timeLeft returns a TTL or a time until a refresh as the format has it. setting is the
// cache's own, or 0 for none.
func timeLeft(left, setting time.Duration, own bool) time.Duration {
	if setting == 0 {
		setting = observe.Forever
	}
	switch {
	case left == setting && !own:
		return 0
	case left <= 0:
		return capture.Passed
	}
	return left
}
