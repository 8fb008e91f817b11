package cli

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lru/lru"
)

// parseList parses the items of a flag that takes a list. It keeps their order, and
// drops repeats.
func parseList[T comparable](texts []string, parse func(text string) (T, error)) ([]T, error) {
	var items []T
	for _, text := range texts {
		item, err := parse(strings.TrimSpace(text))
		if err != nil {
			return nil, err
		}
		if !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	return items, nil
}

func parseCapacity(text string) (int, error) {
	if len(text) > 1 && text[0] == '0' { // This is the end of a number such as 1,000.
		return 0, fmt.Errorf("invalid capacity %q: a comma separates capacities, so write 1000 and not 1,000", text)
	}
	n, err := strconv.Atoi(text)
	if err != nil || lru.CheckCapacity(n) != nil {
		return 0, fmt.Errorf("invalid capacity %q: must be a whole number from 1 to %d", text, lru.MaxCapacity)
	}
	return n, nil
}

// parseLimit parses one item of --bytes.
func parseLimit(text string) (int64, error) {
	if len(text) > 2 && text[0] == '0' && text[1] != '.' { // This is the end of a size such as 1,024MiB.
		return 0, fmt.Errorf("invalid --bytes %q: a comma separates sizes, so write 1024MiB and not 1,024MiB", text)
	}
	return parseSize("bytes", text, 1, 1<<60)
}

func parseSize(flag, text string, least, most uint64) (int64, error) {
	n, err := humanize.ParseBytes(text)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("invalid --%s %q: must be a size such as 512, 4kB or 64MiB, from %d to %s", flag, text, least, humanize.IBytes(most))
	}
	return int64(n), nil
}

// pick returns the strategies that the user named, in the order of all, or all of them
// if names is empty.
func pick[T any](all []T, nameOf func(T) string, names []string) ([]T, error) {
	if len(names) == 0 {
		return slices.Clone(all), nil
	}
	var known []string
	for _, item := range all {
		known = append(known, nameOf(item))
	}
	wanted := map[string]bool{}
	for _, name := range names {
		name = strings.ToLower(strings.TrimSpace(name))
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown strategy %q: the strategies are %s", name, strings.Join(known, ", "))
		}
		wanted[name] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !wanted[nameOf(item)] }), nil
}

var decimal = regexp.MustCompile(`^\d*\.?\d+$`)

// parseRatio parses 90% or 0.9.
func parseRatio(text string) (*big.Rat, error) {
	number, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if decimal.MatchString(number) {
		ratio, _ := new(big.Rat).SetString(number)
		if isPercent {
			ratio.Quo(ratio, big.NewRat(100, 1))
		}
		if ratio.Cmp(big.NewRat(1, 1)) <= 0 {
			return ratio, nil
		}
	}
	return nil, fmt.Errorf("invalid --target %q: must be a hit ratio such as 90%% or 0.9, and at most 100%%", text)
}

var leadingDays = regexp.MustCompile(`^(\d{1,5})d`)

// parseDuration parses a duration that is not negative. Unlike Go's own, it may begin with days.
func parseDuration(flag, text string) (time.Duration, error) {
	inHours := leadingDays.ReplaceAllStringFunc(text, func(days string) string {
		n, _ := strconv.Atoi(strings.TrimSuffix(days, "d"))
		return fmt.Sprint(24*n, "h")
	})
	d, err := time.ParseDuration(inHours)
	if err != nil || d < 0 {
		return 0, fmt.Errorf("invalid --%s %q: must be a time with its unit, such as 90s, 5m, 1h30m or 7d, or 0 for none", flag, text)
	}
	return d, nil
}

func parseTimeUnit(text string) (time.Duration, error) {
	switch strings.ToLower(text) {
	case "s":
		return time.Second, nil
	case "ms":
		return time.Millisecond, nil
	case "us", "µs":
		return time.Microsecond, nil
	case "ns":
		return time.Nanosecond, nil
	}
	return 0, fmt.Errorf("invalid --time-unit %q: must be s, ms, us or ns", text)
}
