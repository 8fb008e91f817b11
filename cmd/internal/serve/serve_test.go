package serve_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/serve"
)

func request(t *testing.T, method, target string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	serve.Handler().ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), method, target, http.NoBody))
	return w
}

func TestRoutes(t *testing.T) {
	for _, tt := range []struct {
		method, target string
		status         int
		want           string
	}{
		{"GET", "/?script=%3Cb%3E", 200, "up to 500 operations and 8 KiB, and a capacity up to 16"},
		{"GET", "/static/app.js", 200, "import"},
		{"GET", "/lessons", 200, `"name":"loop"`},
		{"GET", "/steps?capacity=1&script=%3Cb%3E+%3Cb%3E", 200, `"key":"\u003cb\u003e"`},
		{"GET", "/steps?capacity=16&script=" + strings.Repeat("a+", 500), 200, `"hits":499`},
		{"GET", "/steps?capacity=16&script=" + strings.Repeat("a+", 501), 400, "more than 500 operations"},
		{"GET", "/steps?capacity=1&script=" + strings.Repeat("+", 8193), 400, "longer than 8192 bytes"},
		{"GET", "/steps?capacity=17", 400, "from 1 to 16"},
		{"GET", "/steps?capacity=0", 400, "from 1 to 16"},
		{"GET", "/steps?capacity=1&script=get", 400, "get needs a key"},
		{"GET", "/steps?capacity=1&script=%zz", 400, "escape"},
		{"GET", "/steps?capacity=1&script=a+get,b", 400, `"before":"a ","token":"get","after":",b"`},
		{"GET", "/steps?capacity=1&script=k", 200, "a node for k is"},
		{"GET", "/steps?capacity=1&script=k&isolate=1", 200, "a node for \u2068k\u2069 is"},
		{"POST", "/steps", 405, ""},
		{"GET", "/static/", 404, ""},
	} {
		w := request(t, tt.method, tt.target)
		if w.Code != tt.status || !strings.Contains(w.Body.String(), tt.want) {
			t.Errorf("%s %.50s: got %d %.100q, want %d with %q", tt.method, tt.target, w.Code, w.Body, tt.status, tt.want)
		}
		if w.Header().Get("Content-Security-Policy") == "" {
			t.Errorf("%s %.50s: no Content-Security-Policy", tt.method, tt.target)
		}
	}
}

// The page has its own copy of these texts, so that they show before the caches load.
func TestPageDefinesTermsAsExplainDoes(t *testing.T) {
	html := request(t, "GET", "/").Body.String()
	unwrapped := strings.Join(strings.Fields(html), " ")
	for _, text := range []string{lesson.Introduction, lesson.WorkDefinition} {
		if !strings.Contains(unwrapped, text) {
			t.Errorf("the page does not say %q", text)
		}
	}
}
