package conformance

import (
	"fmt"
	"slices"
)

// ruleName is the name of a rule in the contract of package lru, and of its subtest.
type ruleName string

const (
	ruleRetention ruleName = "Retention"
	ruleBound     ruleName = "Bound"
	ruleExactness ruleName = "Exactness"
	ruleFreshness ruleName = "Freshness"
	ruleAdd       ruleName = "Add"
	ruleCallback  ruleName = "Callback"
	ruleAll       ruleName = "All"
	ruleResize    ruleName = "Resize"
	ruleCapacity  ruleName = "Capacity"
	ruleKeys      ruleName = "Keys"
	ruleRelease   ruleName = "Release"
)

// rule is one rule of the contract.
type rule struct {
	name ruleName
	// sentence states the rule, for the message of a failure.
	sentence string
	// checks test what a script cannot express, such as the use of memory. They come on
	// top of the scripts, which the model checks against all the rules at once.
	checks []check
}

// A check tests one property on caches of its own, and returns an error if it is violated.
type check func() error

// rules returns the contract. It is the table of contents of the suite.
func (s *suite[K, V]) rules() []rule {
	return []rule{
		{
			name:     ruleRetention,
			sentence: "a key stays, unless removed, until Cap other distinct keys have been used after it",
		},
		{
			name:     ruleBound,
			sentence: "Len is the true number of entries and at most MaxLen, and memory is bounded however often a key is used",
			checks:   []check{s.oneKeyStaysSmall},
		},
		{
			name:     ruleExactness,
			sentence: "an exact cache has MaxLen equal to Cap, only Add and a Get that hits change its order, and it evicts the least recently used entry",
		},
		{
			name:     ruleFreshness,
			sentence: "a read returns the last value added for the key or misses, and a removed or evicted key does not come back",
			checks:   []check{s.removalLeavesNoKey},
		},
		{
			name:     ruleAdd,
			sentence: "Add reports whether that call evicted an entry for lack of room",
		},
		{
			name:     ruleCallback,
			sentence: "every evicted, replaced or removed value is reported once, with its reason, when the cache is consistent; the callback may call the cache, or panic",
			checks:   []check{s.callbackSeesConsistentCache, s.callbackMayCallAnything, s.callbackMayPanic},
		},
		{
			name:     ruleAll,
			sentence: "All yields each entry once, as they stood when the loop began, and oldest first in an exact cache",
			checks:   []check{s.loopBodyMayCallAnything, s.iteratorIsReusable},
		},
		{
			name:     ruleResize,
			sentence: "growing loses nothing; shrinking keeps at least min(Len, capacity) entries, counts the others, and frees memory",
			checks:   []check{s.shrinkingFreesMemory},
		},
		{
			name:     ruleCapacity,
			sentence: "a capacity out of range is an ErrCapacity that names it and the range, and changes nothing; memory depends on the entries, not on the capacity",
			checks:   []check{s.badCapacitiesAreRefused, s.hugeCapacityStaysSmall},
		},
		{
			name:     ruleKeys,
			sentence: "keys behave as a Go map's do: +0 equals -0, a NaN is never found but is evicted, and an unhashable key panics harmlessly",
			checks:   []check{s.signedZerosAreOneKey, s.nanKeysAreEvicted, s.unhashableKeysPanic},
		},
		{
			name:     ruleRelease,
			sentence: "a key or value that is no longer in the cache can be garbage-collected at once",
			checks:   []check{s.removedEntriesAreReleased},
		},
	}
}

// rule returns the rule with the given name.
func (s *suite[K, V]) rule(name ruleName) rule {
	rules := s.rules()
	return rules[slices.IndexFunc(rules, func(r rule) bool { return r.name == name })]
}

// failure returns the error that says that r is broken, and how.
func (r rule) failure(cause error) error {
	return fmt.Errorf("rule %s is broken: %s.\n%w", r.name, r.sentence, cause)
}
