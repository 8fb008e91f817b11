package build

import (
	"math"
	"strconv"
	"strings"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// Keys are the distinct keys of a trace, by number.
type Keys struct {
	Ints  []uint64 // if every key is an integer
	Texts []string // otherwise
	// signed is set if some of Ints are negative, in two's complement.
	signed bool
}

// Len returns their number.
func (k *Keys) Len() int { return len(k.Ints) + len(k.Texts) }

// Text returns one as it was written.
func (k *Keys) Text(id int) string {
	switch {
	case k.Texts != nil:
		return k.Texts[id]
	case k.signed:
		return strconv.FormatInt(int64(k.Ints[id]), 10)
	}
	return strconv.FormatUint(k.Ints[id], 10)
}

// numbering numbers keys as they come. It keeps them as integers until it meets one
// that is not.
type numbering struct {
	Keys
	intIDs  *intTable
	textIDs *dictionary // nil while the keys are integers
	huge    bool        // some key is above MaxInt64, so none may be negative
}

func (n *numbering) ofText(key []byte) uint32 {
	if n.textIDs == nil {
		if number, negative, ok := canonicalInt(key); ok && !n.clashes(number, negative) {
			return n.ofInt(number, negative)
		}
		earlier := n.Keys
		n.Keys, n.intIDs, n.textIDs = Keys{Texts: []string{}}, nil, newDictionary()
		for id := range earlier.Ints {
			n.ofText([]byte(earlier.Text(id)))
		}
	}
	return n.ofHashed(key, n.textIDs.hashOf(key))
}

// ofHashed is ofText once the keys are text.
func (n *numbering) ofHashed(key []byte, hash uint32) uint32 {
	id := n.textIDs.numberOf(key, hash)
	if int(id) == len(n.Texts) {
		n.Texts = n.textIDs.texts
	}
	return id
}

func (n *numbering) ofInt(key uint64, negative bool) uint32 {
	switch {
	case n.textIDs == nil && !n.clashes(key, negative):
	case negative:
		return n.ofText(strconv.AppendInt(nil, int64(key), 10))
	default:
		return n.ofText(strconv.AppendUint(nil, key, 10))
	}
	id := n.intIDs.numberOf(key)
	if int(id) == len(n.Ints) {
		n.Ints = append(n.Ints, key)
		n.signed = n.signed || negative
		n.huge = n.huge || !negative && key > math.MaxInt64
	}
	return id
}

// clashes reports whether a number's bits could also be those of a key of the other sign.
func (n *numbering) clashes(number uint64, negative bool) bool {
	return negative && n.huge || !negative && number > math.MaxInt64 && n.signed
}

// canonicalInt parses text if it is the one way to write its integer.
func canonicalInt(text []byte) (n uint64, negative, ok bool) {
	digits := text
	if negative = len(text) > 0 && text[0] == '-'; negative {
		digits = text[1:]
	}
	if len(digits) == 0 || len(digits) > 20 || digits[0] == '0' && len(text) > 1 {
		return 0, false, false
	}
	if n, ok = scan.WholeNumber(digits); negative {
		return -n, true, ok && n <= 1<<63
	}
	return n, false, ok
}

// Strays returns the keys that are not integers, if there are at most three and more
// that are.
func (k *Keys) Strays() (found []string) {
	const most = 3
	for _, key := range k.Texts {
		if strings.Trim(key, "+-0123456789") != "" {
			if found = append(found, key); len(found) > most {
				return nil
			}
		}
	}
	if 2*len(found) >= len(k.Texts) {
		return nil
	}
	return found
}
