package browsertest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/lru/lru/cmd/internal/serve"
)

func host(t *testing.T, handler http.Handler) (baseURL string) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL + "/"
}

// hostServe hosts the page as lrulab serve does.
func hostServe(t *testing.T) (baseURL string) {
	return host(t, serve.Handler())
}

// hostSite hosts the output of make site as an awkward file server would: below the
// root, without the content type of WebAssembly, and with a limit on the length of an
// address. overrides has handlers that replace files, by their names.
func hostSite(t *testing.T, overrides map[string]http.HandlerFunc) (baseURL string) {
	files := http.StripPrefix("/people/lru", http.FileServer(http.Dir(siteDir)))
	root := host(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if len(r.RequestURI) > 8000 {
			w.WriteHeader(http.StatusRequestURITooLong)
			return
		}
		if path.Ext(r.URL.Path) == ".wasm" {
			w.Header().Set("Content-Type", "application/octet-stream")
		}
		if override, ok := overrides[path.Base(r.URL.Path)]; ok {
			override(w, r)
			return
		}
		files.ServeHTTP(w, r)
	}))
	return root + "people/lru/"
}

// onBothHosts runs a test against lrulab serve, and against the WebAssembly site.
func onBothHosts(t *testing.T, test func(t *testing.T, baseURL string)) {
	t.Run("serve", func(t *testing.T) { test(t, hostServe(t)) })
	t.Run("site", func(t *testing.T) { test(t, hostSite(t, nil)) })
}

func readWasm(t *testing.T) []byte {
	t.Helper()
	wasm, err := os.ReadFile(filepath.Join(siteDir, "static", "caches.wasm"))
	if err != nil {
		t.Fatal(err)
	}
	return wasm
}

func TestAnAddressShowsTheSameOnBothHosts(t *testing.T) {
	const pageAndAddress = `document.querySelector("main").innerHTML + location.search`
	query := "?capacity=2&step=5&predict=1&script=" + url.QueryEscape(`a é add "b&c"=+ a remove é d`)
	served := open(t, hostServe(t), query, laptop)
	served.expectText("#status", "Step 5 of 6: remove é")
	want := served.eval(pageAndAddress)

	site := open(t, hostSite(t, nil), served.eval("location.search"), laptop)
	site.expect(pageAndAddress, want)
}

func TestSiteShowsTheProgressOfItsDownload(t *testing.T) {
	wasm := readWasm(t)
	paused, resume := context.WithCancel(t.Context())
	defer resume()
	pauseHalfway := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", strconv.Itoa(len(wasm)))
		_, _ = w.Write(wasm[:len(wasm)/2])
		_ = http.NewResponseController(w).Flush()
		<-paused.Done()
		_, _ = w.Write(wasm[len(wasm)/2:])
	}
	b := visit(t, hostSite(t, map[string]http.HandlerFunc{"caches.wasm": pauseHalfway}), "", phone)

	const visible = `["#notice", "#progress", "#next"].map((s) => document.querySelector(s).checkVisibility())`
	b.expectText("#notice", "Loading the caches")
	b.expect(`document.getElementById("progress").value.toFixed(2)`, "0.50")
	b.expectText("#progress-text", fmt.Sprintf("%.1f of %.1f MB", float64(len(wasm))/2e6, float64(len(wasm))/1e6))
	b.expect(visible, "true,true,false")
	b.screenshot("loading")
	resume()
	b.expect(visible, "false,false,true")
}

func TestSiteSaysWhyItCannotLoad(t *testing.T) {
	const failure = "The caches could not be loaded: "
	wasm := readWasm(t)
	sending := func(body []byte) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(body) }
	}
	webPage := sending([]byte("\n<!DOCTYPE html><title>Sign in</title>"))
	disconnecting := func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", strconv.Itoa(len(wasm)))
		_, _ = w.Write(wasm[:1000])
	}

	for _, tt := range []struct {
		name, file string
		handler    http.HandlerFunc
		want       string
	}{
		{"missing", "caches.wasm", http.NotFound, "caches.wasm gave the status 404."},
		{"web page", "caches.wasm", webPage, "the host sent a web page in place of caches.wasm"},
		{"other text", "caches.wasm", sending([]byte("Not here")), "the host sent something other than WebAssembly"},
		{"truncated", "caches.wasm", sending(wasm[:1000]), "caches.wasm is incomplete or damaged"},
		{"disconnected", "caches.wasm", disconnecting, "the connection broke while caches.wasm was downloading"},
		{"web page for JSON", "source.json", webPage, "the host sent a web page in place of source.json"},
		{"web page for the runtime", "wasm_exec.js", webPage, "wasm_exec.js is missing, or the host sent something else"},
		{"missing script", "chart.js", http.NotFound, "a script is missing"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			b := visit(t, hostSite(t, map[string]http.HandlerFunc{tt.file: tt.handler}), "", phone)
			b.expectText("#notice", failure+tt.want)
			b.expectInView("#notice")
		})
	}
	t.Run("from the disk", func(t *testing.T) {
		b := visit(t, "file://"+siteDir+"/", "index.html", phone)
		b.expectText("#notice", failure+"the page must come from a file server")
		b.screenshot("failed")
	})
}
