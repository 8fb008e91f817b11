package model

import (
	"slices"
	"strings"
)

// HTTPFields names the fields of a row that is an HTTP request. All but Method and
// Target may be empty.
type HTTPFields struct {
	Method, Target, Query, Host, Status, Size string
}

// findHTTPFields recognises those fields by the last part of their names, so that
// "request.method" counts as well as "method".
func findHTTPFields(names []string) HTTPFields {
	var f HTTPFields
	f.Method = findLeaf(names, "", "method", "httpmethod", "requestmethod", "reqmethod", "verb")
	if f.Method == "" {
		return HTTPFields{}
	}
	parent := f.Method[:strings.LastIndex(f.Method, ".")+1]
	f.Target = findLeaf(names, parent,
		"requesturi", "uri", "httpuri", "url", "requesturl", "httpurl", "path", "requestpath", "httppath", "urlpath")
	if f.Target == "" {
		return HTTPFields{}
	}
	mayLackQuery := strings.HasSuffix(strings.ToLower(f.Target), "path") || strings.EqualFold(f.Target, "uri")
	if mayLackQuery {
		f.Query = findLeaf(names, parent, "query", "querystring", "rawquery", "args")
	}
	f.Host = findLeaf(names, parent, "vhost", "httphost", "requesthost", "host")
	f.Status = findLeaf(names, parent, "status", "statuscode", "httpstatus", "responsestatus", "downstreamstatus")
	f.Size = findLeaf(names, parent,
		"bodybytessent", "responsebodylen", "responsesize", "bytessent", "bytesout", "downstreamcontentsize", "bytes", "size")
	return f
}

// findLeaf returns a name whose last part is one of wanted, or "". It prefers a name
// under parent, and then the earliest of wanted.
func findLeaf(names []string, parent string, wanted ...string) string {
	for _, prefix := range []string{parent, ""} {
		for _, leaf := range wanted {
			for _, name := range names {
				if strings.HasPrefix(name, prefix) && hasLeaf(name, leaf) && !isObject(names, name) {
					return name
				}
			}
		}
	}
	return ""
}

var wordSeparators = strings.NewReplacer("_", "", "-", "")

// hasLeaf reports whether the last part of name is leaf, ignoring letter case and word
// separators. The URL of a referrer or in a header is not the request's own.
func hasLeaf(name, leaf string) bool {
	name = strings.ToLower(name)
	last := name[strings.LastIndex(name, ".")+1:]
	return wordSeparators.Replace(last) == leaf && !strings.Contains(name, "refer") && !strings.Contains(name, "header")
}

// isObject reports whether other fields are nested in the named one.
func isObject(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.HasPrefix(other, name+".") })
}
