package conformance

import (
	"fmt"
	"slices"
)

type ruleName string

const (
	retention ruleName = "Retention"
	bound     ruleName = "Bound"
	exactness ruleName = "Exactness"
	freshness ruleName = "Freshness"
	addResult ruleName = "Add"
	callback  ruleName = "Callback"
	iteration ruleName = "All"
	resizing  ruleName = "Resize"
	capRange  ruleName = "Capacity"
	keyKinds  ruleName = "Keys"
	release   ruleName = "Release"
)

// rule is one line of the contract. The model holds every script to every
// rule; checks are for what a script cannot say.
type rule struct {
	name     ruleName
	sentence string
	checks   []func() error
}

func (s *suite[K, V]) rules() []rule {
	checks := func(list ...func() error) []func() error { return list }
	return []rule{
		{retention, "a key stays, unless removed, until Cap other distinct keys have been used after it",
			nil},
		{bound, "Len is the true number of entries and at most MaxLen, and memory is bounded however often a key is used",
			checks(s.oneKeyStaysSmall)},
		{exactness, "an exact cache has MaxLen equal to Cap, only Add and a Get that hits change its order, and its victim is the least recently used entry",
			nil},
		{freshness, "a read gives the last value added for the key or misses, and a key that has left does not come back",
			checks(s.freeSlotsHoldNoKey)},
		{addResult, "Add reports whether that call evicted an entry for lack of room",
			nil},
		{callback, "every value that leaves is reported once, with its reason, when the cache is consistent; the callback may call the cache, or panic",
			checks(s.callbackSeesConsistentCache, s.callbackCallsAnything, s.callbackPanics)},
		{iteration, "All yields each entry once, as they stood when the loop began, and oldest first in an exact cache",
			checks(s.loopBodyCallsAnything, s.loopBeginsLate)},
		{resizing, "growing loses nothing; shrinking keeps at least min(Len, capacity) entries, counts the others, and gives memory back",
			checks(s.shrinkingFreesMemory)},
		{capRange, "a capacity out of range is an ErrCapacity that names it and the range, and changes nothing; memory follows the entries",
			checks(s.badCapacities, s.hugeCapacityStaysSmall)},
		{keyKinds, "keys behave as a Go map's do: +0 equals -0, a NaN is never found but is evicted, and an unhashable key panics harmlessly",
			checks(s.signedZeros, s.nanKeys, s.unhashableKeys)},
		{release, "a key or value that has left can be garbage-collected at once",
			checks(s.leaversAreReleased)},
	}
}

func (s *suite[K, V]) rule(name ruleName) rule {
	rules := s.rules()
	return rules[slices.IndexFunc(rules, func(r rule) bool { return r.name == name })]
}

func (r rule) failure(cause error) error {
	return fmt.Errorf("rule %s is broken: %s.\n%w", r.name, r.sentence, cause)
}
