package watch

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lru/lru/bench/trace/internal/model"
)

// role is the reason for watching a field that no option mentions.
type role uint8

// The roles. Each comment says which values call for a warning.
const (
	noRole        role = iota
	methodRole         // an HTTP method other than GET and HEAD
	statusRole         // an HTTP status that is an error
	namespaceRole      // more than one host or database, whose keys would be mixed
	queryRole          // any query, when the key is only the path
	operationRole      // any value, since the field surely names operations
	writeRole          // an operation that is surely not a read
	countRole          // any value
	ttlRole            // any TTL, when entries expire by --ttl
)

// roleOf returns the role of a field. keyField is the key's name if the key is the
// format's own or a request's target, and otherwise empty.
func roleOf(name string, usage model.Usage, keyField string) role {
	http := usage.HTTP
	switch {
	case name == "":
		return noRole
	case name == http.Method:
		return methodRole
	case name == http.Status:
		return statusRole
	case keyField != "" && (name == http.Host || name == "db" && usage.Key != ""):
		return namespaceRole
	case keyField != "" && name == http.Query:
		return queryRole
	}
	r := roleOfName(name)
	knowsOperations := usage.Key != ""
	if knowsOperations && (r == operationRole || r == writeRole) || r == ttlRole && !usage.NeedsTTL {
		return noRole
	}
	return r
}

// roleOfName judges a field by its name alone.
func roleOfName(name string) role {
	words := splitWords(name)
	switch strings.Join(words, " ") {
	case "method", "http method", "request method":
		return methodRole
	case "status", "status code":
		return statusRole
	case "count", "op count":
		return countRole
	case "type":
		return writeRole
	case "max age":
		return ttlRole
	}
	// In "op_name" and "ttl_seconds", the last word does not say what the field is about.
	if len(words) > 1 && slices.Contains(qualifiers, words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	if len(words) == 0 {
		return noRole
	}
	switch words[len(words)-1] {
	case "op", "operation", "opcode", "opname", "optype", "cmd", "command", "rw":
		return operationRole
	case "action", "verb", "event", "call", "api":
		return writeRole
	case "ttl", "lifetime", "expiry", "exptime":
		return ttlRole
	}
	return noRole
}

var qualifiers = strings.Fields("name type kind code s sec secs seconds")

// splitWords returns the words of a name such as "op_name" or "putItem", in lower case.
func splitWords(name string) []string {
	var spaced strings.Builder
	afterLower := false
	for _, r := range name {
		if afterLower && unicode.IsUpper(r) {
			spaced.WriteByte(' ')
		}
		afterLower = unicode.IsLower(r)
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			r = ' '
		}
		spaced.WriteRune(unicode.ToLower(r))
	}
	return strings.Fields(spaced.String())
}

// sureWrites are words that name a change to a cache whatever field they are in.
var sureWrites = strings.Fields("set add replace cas append prepend delete deleted del incr decr write put")

// isSureWrite reports whether a value such as "set" or "putItem" names a write or a delete.
func isSureWrite(value string) bool {
	words := splitWords(value)
	return len(words) > 0 && slices.Contains(sureWrites, words[0]) || value == "item_store"
}

// verbColumns returns the columns of a sample that hold several verbs and nothing else.
func verbColumns(rows [][]string) []int {
	if len(rows) == 0 {
		return nil
	}
	var columns []int
	for column := range rows[len(rows)/2] {
		if countVerbs(rows, column) > 1 {
			columns = append(columns, column)
		}
	}
	return columns
}

// countVerbs returns the number of distinct verbs in a column, or 0 if it has other values.
func countVerbs(rows [][]string, column int) int {
	verbs := map[string]bool{}
	for _, row := range rows {
		if column >= len(row) {
			continue
		}
		word := strings.ToLower(row[column])
		if !model.IsVerb(word) {
			return 0
		}
		verbs[word] = true
	}
	return len(verbs)
}
