package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lru/lru/internal/charset"
)

// named returns the index of the column called name, or -1. An exact match
// wins over one in another letter case.
func named(names []string, name string) int {
	if i := slices.IndexFunc(names, func(n string) bool { return charset.Readable(n) == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(charset.Readable(n), strings.TrimSpace(name)) })
}

// chooseColumn applies the rule of Options.KeyColumn. A noun is "column" or "field".
func chooseColumn(names []string, want, noun string) (int, error) {
	if want == "" && len(names) == 1 {
		return 0, nil
	}
	name, problem := want, fmt.Sprintf("there is no %s %q", noun, want)
	if want == "" {
		name, problem = "key", fmt.Sprintf(`no %s is called "key"`, noun)
	}
	if i := named(names, name); i >= 0 {
		if !slices.Contains(names[i+1:], names[i]) {
			return i, nil
		}
		problem = fmt.Sprintf("two %ss are called %s", noun, excerpt(names[i]))
	} else if n, err := strconv.Atoi(want); err == nil && n >= 1 && n <= len(names) {
		return n - 1, nil
	}
	const most = 40
	var list []string
	for i, name := range names[:min(len(names), most)] {
		list = append(list, fmt.Sprintf("%d %s", i+1, excerpt(name)))
	}
	if len(names) > most {
		list = append(list, "and more")
	}
	return 0, fmt.Errorf("%s: give the key column by name or number, from %s", problem, strings.Join(list, ", "))
}
