package serve_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/lru/lru/cmd/internal/serve"
)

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
		{"POST", "/steps", 405, ""},
		{"GET", "/static/", 404, ""},
	} {
		w := httptest.NewRecorder()
		serve.Handler().ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), tt.method, tt.target, http.NoBody))
		if w.Code != tt.status || !strings.Contains(w.Body.String(), tt.want) || w.Header().Get("Content-Security-Policy") == "" {
			t.Errorf("%s %.50s: got %d %.100q, want %d with %q", tt.method, tt.target, w.Code, w.Body, tt.status, tt.want)
		}
	}
}
