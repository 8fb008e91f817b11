package build

import (
	"math"
	"strconv"
	"strings"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// Keys holds the distinct keys of a trace, indexed by their ids.
type Keys struct {
	Ints  []uint64 // if every key is an integer
	Texts []string // otherwise

	// hasNegative says that Ints are to be read in two's complement.
	hasNegative bool
}

// Len returns the number of keys.
func (k *Keys) Len() int { return len(k.Ints) + len(k.Texts) }

// Text returns a key as it was written.
func (k *Keys) Text(id int) string {
	switch {
	case k.Texts != nil:
		return k.Texts[id]
	case k.hasNegative:
		return strconv.FormatInt(int64(k.Ints[id]), 10)
	}
	return strconv.FormatUint(k.Ints[id], 10)
}

// Strays returns the keys that are not integers, if there are at most three of them and
// most keys are integers.
func (k *Keys) Strays() []string {
	const maxStrays = 3
	var strays []string
	for _, key := range k.Texts {
		if strings.Trim(key, "+-0123456789") == "" {
			continue
		}
		if len(strays) == maxStrays {
			return nil
		}
		strays = append(strays, key)
	}
	if 2*len(strays) >= len(k.Texts) {
		return nil
	}
	return strays
}

// keyTable gives each key an id, in order of appearance. It keeps the keys as integers
// until it meets one that is not.
type keyTable struct {
	Keys
	intIDs  *intTable  // nil once the keys are text
	textIDs *textTable // nil while the keys are integers

	// hasHuge says that some key is above MaxInt64.
	hasHuge bool
}

// textID returns the id of a key that is given as text.
func (t *keyTable) textID(key []byte) uint32 {
	if t.textIDs == nil {
		number, negative, ok := parseCanonicalInt(key)
		if ok && !t.isAmbiguous(number, negative) {
			return t.intID(number, negative)
		}
		t.switchToText()
	}
	return t.hashedTextID(key, t.textIDs.hash(key))
}

// hashedTextID is textID for a table whose keys are text already.
func (t *keyTable) hashedTextID(key []byte, hash uint32) uint32 {
	id := t.textIDs.id(key, hash)
	if int(id) == len(t.Texts) {
		t.Texts = t.textIDs.texts
	}
	return id
}

// switchToText converts the keys so far to text. They keep their ids.
func (t *keyTable) switchToText() {
	ints := t.Keys
	t.Keys = Keys{Texts: []string{}}
	t.intIDs = nil
	t.textIDs = newTextTable()
	for id := range ints.Len() {
		t.textID([]byte(ints.Text(id)))
	}
}

// intID returns the id of a key that is given as a number.
func (t *keyTable) intID(key uint64, negative bool) uint32 {
	if t.textIDs != nil || t.isAmbiguous(key, negative) {
		if negative {
			return t.textID(strconv.AppendInt(nil, int64(key), 10))
		}
		return t.textID(strconv.AppendUint(nil, key, 10))
	}
	id := t.intIDs.id(key)
	if int(id) == len(t.Ints) {
		t.Ints = append(t.Ints, key)
		t.hasNegative = t.hasNegative || negative
		t.hasHuge = t.hasHuge || !negative && key > math.MaxInt64
	}
	return id
}

// isAmbiguous reports whether a number's bits could also be those of a key of the other
// sign. That happens if a trace has both negative keys and keys above MaxInt64.
func (t *keyTable) isAmbiguous(number uint64, negative bool) bool {
	if negative {
		return t.hasHuge
	}
	return number > math.MaxInt64 && t.hasNegative
}

// parseCanonicalInt parses an integer that has no plus sign and no leading zeros. Other
// spellings stay text, so that 7 and 007 are different keys.
func parseCanonicalInt(text []byte) (n uint64, negative, ok bool) {
	const maxDigits = 20
	digits := text
	negative = len(text) > 0 && text[0] == '-'
	if negative {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > maxDigits || digits[0] == '0' && len(text) > 1 {
		return 0, false, false
	}
	n, ok = scan.WholeNumber(digits)
	if negative {
		return -n, true, ok && n <= 1<<63
	}
	return n, false, ok
}
