package conformance

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// explain shrinks a failing script, and prints it with what went wrong.
func (s *suite[K, V]) explain(sc script, broken *violation) error {
	sc, broken = s.shrink(sc, broken)
	return errors.New(s.statements(sc) + "\t// " + strings.ReplaceAll(strings.TrimSpace(broken.detail), "\n", "\n\t// "))
}

// shrink drops ever smaller runs of ops, and then simplifies what is left, for
// as long as the same rule breaks.
func (s *suite[K, V]) shrink(sc script, broken *violation) (script, *violation) {
	budget := 1_000_000 // ops; a failure that needs a large cache stays long
	progress := true
	try := func(simpler script) bool {
		budget -= len(simpler.ops) * (1 + sc.capacity/16)
		again := s.run(simpler)
		if again == nil || again.rule != broken.rule {
			return false
		}
		sc, broken, progress = simpler, again, true
		sc.ops = sc.ops[:broken.step]
		return true
	}
	sc.ops = sc.ops[:broken.step]
	for progress {
		progress = false
		for size := len(sc.ops); size > 0; size /= 2 {
			for start := 0; start+size <= len(sc.ops) && budget > 0; {
				if !try(script{sc.capacity, sc.callback, slices.Concat(sc.ops[:start], sc.ops[start+size:])}) {
					start += size
				}
			}
		}
		for capacity := 1; capacity < min(sc.capacity, 10); capacity++ {
			try(script{capacity, sc.callback, sc.ops})
		}
		// A script that fills the cache needs one key fewer in a smaller one.
		for i := 0; i < len(sc.ops) && sc.capacity > 1 && budget > 0; {
			if !try(script{sc.capacity - 1, sc.callback, slices.Concat(sc.ops[:i], sc.ops[i+1:])}) {
				i++
			}
		}
		if len(sc.ops) > 0 && sc.ops[0].method == resize && sc.ops[0].key > 0 {
			try(script{sc.ops[0].key, sc.callback, sc.ops[1:]})
		}
	}
	try(script{sc.capacity, false, sc.ops})
	try(script{sc.capacity, sc.callback, renumber(sc.ops)})
	return sc, broken
}

// renumber gives the keys and values the lowest numbers, in order of appearance.
func renumber(ops []op) []op {
	ops = slices.Clone(ops)
	numbers := map[int]int{}
	for i, o := range ops {
		if o.method >= removeOldest {
			continue
		}
		if numbers[o.key] == 0 {
			numbers[o.key] = len(numbers) + 1
		}
		ops[i].key, ops[i].value = numbers[o.key], i+1
	}
	return ops
}

// statements prints a script as Go, for a test in the cache's own package.
func (s *suite[K, V]) statements(sc script) string {
	var b strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&b, "\t"+format+"\n", args...) }
	k, v := reflect.TypeFor[K](), reflect.TypeFor[V]()
	if sc.callback {
		line("c, _ := New(%d, lru.OnEvict(func(k %v, v %v, r lru.Reason) { t.Log(k, v, r) }))", sc.capacity, k, v)
	} else {
		line("c, _ := New[%v, %v](%d)", k, v, sc.capacity)
	}
	names := map[method]string{get: "Get", peek: "Peek", contains: "Contains", remove: "Remove"}
	for _, o := range sc.ops {
		switch o.method {
		case add:
			line("c.Add(%s, %s)", literal(s.keys[o.key]), literal(s.values[o.value]))
		case removeOldest:
			line("c.RemoveOldest()")
		case resize:
			line("c.Resize(%d)", o.key)
		case purge:
			line("c.Purge()")
		default:
			line("c.%s(%s)", names[o.method], literal(s.keys[o.key]))
		}
	}
	return b.String()
}

func literal[T any](value T) string {
	if any(value) == nil {
		return "nil"
	}
	return fmt.Sprintf("%#v", value)
}
