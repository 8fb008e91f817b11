package when

import (
	"math/bits"
	"strconv"
	"time"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// number is digits × 10^exponent. A float would lose the nanoseconds of a date.
type number struct {
	digits   uint64
	exponent int
}

// mostNanos is some 285 years.
const mostNanos = 9e18

// parseNumber reads 12, 12.5, 1.25e1, or 1234,5 where the comma cannot mark thousands.
func parseNumber(text []byte) (n number, ok bool) {
	digits, whole, dropped := takeDigits(0, text)
	n, rest := number{digits, dropped}, text[whole:]
	if ok = whole > 0; len(rest) > 0 && (rest[0] == '.' || rest[0] == ',' && (whole > 3 || len(rest) != 4)) {
		digits, fraction, dropped := takeDigits(digits, rest[1:])
		n, rest, ok = number{digits, n.exponent - fraction + dropped}, rest[1+fraction:], ok || fraction > 0
	}
	if !ok || len(rest) == 0 || rest[0]|0x20 != 'e' {
		return n, ok && len(rest) == 0
	}
	exponent, err := strconv.ParseInt(string(rest[1:]), 10, 8)
	n.exponent += int(exponent)
	return n, err == nil
}

// takeDigits appends the digits at the start of text to n, as far as it has room.
func takeDigits(n uint64, text []byte) (sum uint64, length, dropped int) {
	for ; length < len(text) && scan.IsDigit(text[length]); length++ {
		if n < 1e18 {
			n = 10*n + uint64(text[length]-'0')
		} else {
			dropped++
		}
	}
	return n, length, dropped
}

// in returns so many units in nanoseconds, and whether that is in range.
func (n number) in(unit time.Duration) (ns int64, ok bool) {
	digits, factor, exponent := n.digits, uint64(unit), n.exponent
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
	over, product := bits.Mul64(digits, factor)
	for ; exponent > 0 && over == 0; exponent-- {
		over, product = bits.Mul64(product, 10)
	}
	return int64(product), over == 0 && product <= mostNanos
}

// coarse reports whether a long number was cut to a few digits, as in 1.77253E+09.
func (n number) coarse(unit time.Duration) bool {
	if n.exponent <= 0 {
		return false
	}
	step, _ := number{1, n.exponent}.in(unit)
	return step >= int64(10000*time.Second) && n.digits >= 1000
}
