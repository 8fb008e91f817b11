package when

import (
	"math/bits"
	"strconv"
	"time"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// MaxNanos is the largest time or TTL. It is about 285 years, and fits an int64.
const MaxNanos = 9e18

// decimal is digits × 10^exponent. A float64 would lose the nanoseconds of a date.
type decimal struct {
	digits   uint64
	exponent int
}

// parseDecimal parses 12, 12.5 or 1.25e1, and 1234,5 if the comma cannot mark thousands.
func parseDecimal(text []byte) (n decimal, ok bool) {
	wholeDigits := n.appendDigits(text)
	rest := text[wholeDigits:]
	ok = wholeDigits > 0

	mayMarkThousands := wholeDigits <= 3 && len(rest) == len(",000")
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',' && !mayMarkThousands) {
		fractionDigits := n.appendDigits(rest[1:])
		n.exponent -= fractionDigits
		rest = rest[1+fractionDigits:]
		ok = ok || fractionDigits > 0
	}
	if !ok || len(rest) == 0 {
		return n, ok
	}
	if rest[0] != 'e' && rest[0] != 'E' {
		return n, false
	}
	exponent, err := strconv.ParseInt(string(rest[1:]), 10, 8)
	n.exponent += int(exponent)
	return n, err == nil
}

// appendDigits appends the digits at the start of text, and returns their number. Those
// that do not fit raise the exponent instead.
func (n *decimal) appendDigits(text []byte) int {
	digits := n.digits
	length := 0
	for ; length < len(text) && scan.IsDigit(text[length]); length++ {
		if digits < 1e18 {
			digits = 10*digits + uint64(text[length]-'0')
		} else {
			n.exponent++
		}
	}
	n.digits = digits
	return length
}

// nanos returns n units in nanoseconds, and whether that is at most MaxNanos.
func (n *decimal) nanos(unit time.Duration) (int64, bool) {
	digits, exponent := n.digits, n.exponent
	factor := uint64(unit)
	// A negative exponent is taken out of the factor first, which loses no digits.
	for ; exponent <= -3 && factor%1000 == 0; exponent += 3 {
		factor /= 1000
	}
	for ; exponent < 0; exponent++ {
		if factor%10 == 0 {
			factor /= 10
		} else {
			digits /= 10
		}
	}
	overflow, product := bits.Mul64(digits, factor)
	for ; exponent > 0 && overflow == 0; exponent-- {
		overflow, product = bits.Mul64(product, 10)
	}
	return int64(product), overflow == 0 && product <= MaxNanos
}

// isRounded reports whether a long number was cut to a few digits, as in 1.77253E+09.
func (n *decimal) isRounded(unit time.Duration) bool {
	if n.exponent <= 0 {
		return false
	}
	lastPlace := decimal{digits: 1, exponent: n.exponent}
	precision, _ := lastPlace.nanos(unit)
	return precision >= int64(10000*time.Second) && n.digits >= 1000
}
