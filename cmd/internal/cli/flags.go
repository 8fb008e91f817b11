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

// parseCapacities keeps the order given, and drops repeats.
func parseCapacities(texts []string) (capacities []int, err error) {
	for _, text := range texts {
		text = strings.TrimSpace(text)
		n, err := strconv.Atoi(text)
		if len(text) > 1 && text[0] == '0' {
			return nil, fmt.Errorf("invalid capacity %q: a comma separates capacities, so write 1000 and not 1,000", text)
		}
		if err != nil || lru.CheckCapacity(n) != nil {
			return nil, fmt.Errorf("invalid capacity %q: must be a whole number from 1 to %d", text, lru.MaxCapacity)
		}
		if !slices.Contains(capacities, n) {
			capacities = append(capacities, n)
		}
	}
	return capacities, nil
}

// pick returns the named items in the order of all, or all if none is named.
func pick[T any](all []T, nameOf func(T) string, names []string) ([]T, error) {
	var known []string
	for _, item := range all {
		known = append(known, nameOf(item))
	}
	wanted := map[string]bool{}
	for _, name := range names {
		name = strings.ToLower(strings.TrimSpace(name))
		if wanted[name] = true; !slices.Contains(known, name) {
			return nil, fmt.Errorf("unknown strategy %q: the strategies are %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool { return len(names) > 0 && !wanted[nameOf(item)] }), nil
}

func parseSize(flag, text string, least, most uint64) (int64, error) {
	n, err := humanize.ParseBytes(text)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("invalid --%s %q: must be a size such as 512, 4kB or 64MiB, from %d to %s", flag, text, least, humanize.IBytes(most))
	}
	return int64(n), nil
}

// parseLimits is parseCapacities for sizes.
func parseLimits(texts []string) (limits []int64, err error) {
	for _, text := range texts {
		if text = strings.TrimSpace(text); len(text) > 2 && text[0] == '0' && text[1] != '.' {
			return nil, fmt.Errorf("invalid --bytes %q: a comma separates sizes, so write 1024MiB and not 1,024MiB", text)
		}
		limit, err := parseSize("bytes", text, 1, 1<<60)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(limits, limit) {
			limits = append(limits, limit)
		}
	}
	return limits, nil
}

var decimal = regexp.MustCompile(`^\d*\.?\d+$`)

// parseRatio reads 90% or 0.9.
func parseRatio(text string) (*big.Rat, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if decimal.MatchString(number) {
		ratio, _ := new(big.Rat).SetString(number)
		if percent {
			ratio.Quo(ratio, big.NewRat(100, 1))
		}
		if ratio.Cmp(big.NewRat(1, 1)) <= 0 {
			return ratio, nil
		}
	}
	return nil, fmt.Errorf("invalid --target %q: must be a hit ratio such as 90%% or 0.9, and at most 100%%", text)
}

var wholeDays = regexp.MustCompile(`^(\d{1,5})d`)

// parseLifetimes is parseCapacities for durations, which may begin with days.
func parseLifetimes(texts []string) (lifetimes []time.Duration, err error) {
	for _, text := range texts {
		text = strings.TrimSpace(text)
		d, err := time.ParseDuration(wholeDays.ReplaceAllStringFunc(text, func(days string) string {
			n, _ := strconv.Atoi(strings.TrimSuffix(days, "d"))
			return fmt.Sprint(24*n, "h")
		}))
		if err != nil || d <= 0 {
			return nil, fmt.Errorf("invalid --ttl %q: must be a time above zero with its unit, such as 90s, 5m, 1h30m or 7d", text)
		}
		if !slices.Contains(lifetimes, d) {
			lifetimes = append(lifetimes, d)
		}
	}
	return lifetimes, nil
}

func parseTimeUnit(text string) (time.Duration, error) {
	unit, ok := map[string]time.Duration{"s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "µs": time.Microsecond, "ns": 1}[strings.ToLower(text)]
	if !ok {
		return 0, fmt.Errorf("invalid --time-unit %q: must be s, ms, us or ns", text)
	}
	return unit, nil
}
