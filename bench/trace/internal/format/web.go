package format

import (
	"slices"
	"strings"
)

// Web names the fields of a row that is an HTTP request. All but Target and Method
// may be "".
type Web struct{ Method, Target, Query, Host, Status, Size string }

// webOf finds them among the names of a record, by the last part of a path.
func webOf(names []string) (w Web) {
	if w.Method = leafNamed(names, "", "method", "httpmethod", "requestmethod", "reqmethod", "verb"); w.Method == "" {
		return Web{}
	}
	near := w.Method[:strings.LastIndex(w.Method, ".")+1]
	w.Target = leafNamed(names, near, "requesturi", "uri", "httpuri", "url", "requesturl", "httpurl", "path", "requestpath", "httppath", "urlpath")
	if w.Target == "" {
		return Web{}
	}
	if strings.HasSuffix(strings.ToLower(w.Target), "path") || strings.EqualFold(w.Target, "uri") {
		w.Query = leafNamed(names, near, "query", "querystring", "rawquery", "args")
	}
	w.Host = leafNamed(names, near, "vhost", "httphost", "requesthost", "host")
	w.Status = leafNamed(names, near, "status", "statuscode", "httpstatus", "responsestatus", "downstreamstatus")
	w.Size = leafNamed(names, near, "bodybytessent", "responsebodylen", "responsesize", "bytessent", "bytesout", "downstreamcontentsize", "bytes", "size")
	return w
}

var wordBreaks = strings.NewReplacer("_", "", "-", "")

// leafNamed returns a name that ends in one of wanted, whatever its case and its
// word breaks. One that begins with near comes first.
func leafNamed(names []string, near string, wanted ...string) string {
	for _, prefix := range []string{near, ""} {
		for _, want := range wanted {
			for _, name := range names {
				lower := strings.ToLower(name)
				if !strings.HasPrefix(name, prefix) || wordBreaks.Replace(lower[strings.LastIndex(lower, ".")+1:]) != want ||
					strings.Contains(lower, "refer") || strings.Contains(lower, "header") {
					continue
				}
				if !slices.ContainsFunc(names, func(other string) bool { return strings.HasPrefix(other, name+".") }) { // an object
					return name
				}
			}
		}
	}
	return ""
}
