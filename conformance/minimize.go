package conformance

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// explain minimizes a failing script. It returns an error that shows the script as Go
// statements, followed by a comment that says what went wrong.
func (s *suite[K, V]) explain(sc script, broken *violation) error {
	minimizer := minimizer{run: s.run, script: sc, broken: broken, budget: minimizeBudget}
	minimizer.minimize()
	detail := strings.TrimSpace(minimizer.broken.detail)
	comment := "\t// " + strings.ReplaceAll(detail, "\n", "\n\t// ")
	return errors.New(s.formatAsGo(minimizer.script) + comment)
}

// minimizeBudget limits the work of minimizing one script. It counts operations, and those on a
// large cache count for more. So a failure that needs a large cache may stay long.
const minimizeBudget = 1_000_000

// minimizer looks for a simpler script that breaks the same rule.
type minimizer struct {
	run func(script) *violation
	// script is the simplest failing script so far, and broken is how it fails.
	script script
	broken *violation
	budget int
	// successes counts the simplifications that have been accepted.
	successes int
}

// minimize applies each kind of simplification in turn, until none of them works.
func (s *minimizer) minimize() {
	s.script.ops = s.script.ops[:s.broken.step]
	for {
		before := s.successes
		s.dropOps()
		s.lowerCapacity()
		s.foldFirstResize()
		if s.successes == before {
			break
		}
	}
	s.try(script{capacity: s.script.capacity, hasCallback: false, ops: s.script.ops})
	s.tryWith(s.script.capacity, renumber(s.script.ops))
}

// dropOps tries to remove runs of operations: long runs first, and single operations last.
func (s *minimizer) dropOps() {
	for length := len(s.script.ops); length > 0; length /= 2 {
		start := 0
		for start+length <= len(s.script.ops) && s.budget > 0 {
			if !s.tryWith(s.script.capacity, s.opsWithout(start, length)) {
				start += length
			}
		}
	}
}

// lowerCapacity tries the script on a smaller cache.
func (s *minimizer) lowerCapacity() {
	for capacity := 1; capacity < min(s.script.capacity, 10); capacity++ {
		s.tryWith(capacity, s.script.ops)
	}
	// A script that fills the cache needs one key fewer if the cache is one smaller.
	i := 0
	for i < len(s.script.ops) && s.script.capacity > 1 && s.budget > 0 {
		if !s.tryWith(s.script.capacity-1, s.opsWithout(i, 1)) {
			i++
		}
	}
}

// foldFirstResize tries to replace an opening Resize with a cache of that capacity.
func (s *minimizer) foldFirstResize() {
	ops := s.script.ops
	if len(ops) > 0 && ops[0].method == resize && ops[0].key > 0 {
		s.tryWith(ops[0].key, ops[1:])
	}
}

// opsWithout returns a copy of the script's operations, without length of them from start.
func (s *minimizer) opsWithout(start, length int) []op {
	return slices.Concat(s.script.ops[:start], s.script.ops[start+length:])
}

// tryWith is try for the current script with another capacity and other operations.
func (s *minimizer) tryWith(capacity int, ops []op) (accepted bool) {
	return s.try(script{capacity: capacity, hasCallback: s.script.hasCallback, ops: ops})
}

// try runs candidate, and accepts it as the new script if it breaks the same rule.
func (s *minimizer) try(candidate script) (accepted bool) {
	s.budget -= len(candidate.ops) * (1 + s.script.capacity/16)
	broken := s.run(candidate)
	if broken == nil || broken.rule != s.broken.rule {
		return false
	}
	candidate.ops = candidate.ops[:broken.step] // Those after the failure never ran.
	s.script = candidate
	s.broken = broken
	s.successes++
	return true
}

// renumber gives the keys and values the lowest numbers, in order of appearance.
func renumber(ops []op) []op {
	ops = slices.Clone(ops)
	newKeys := map[int]int{}
	for i, o := range ops {
		if !o.method.takesKey() {
			continue
		}
		if _, seen := newKeys[o.key]; !seen {
			newKeys[o.key] = len(newKeys) + 1
		}
		ops[i].key = newKeys[o.key]
		ops[i].value = i + 1
	}
	return ops
}

// formatAsGo returns a script as Go statements, to paste into a test in the cache's package.
func (s *suite[K, V]) formatAsGo(sc script) string {
	var b strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&b, "\t"+format+"\n", args...) }
	keyType, valueType := reflect.TypeFor[K](), reflect.TypeFor[V]()
	if sc.hasCallback {
		line("c, _ := New(%d, lru.OnEvict(func(k %v, v %v, r lru.Reason) { t.Log(k, v, r) }))", sc.capacity, keyType, valueType)
	} else {
		line("c, _ := New[%v, %v](%d)", keyType, valueType, sc.capacity)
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

// literal returns value as a Go expression.
func literal[T any](value T) string {
	if any(value) == nil {
		return "nil"
	}
	return fmt.Sprintf("%#v", value)
}
