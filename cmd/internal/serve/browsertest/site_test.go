package browsertest

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path"
	"testing"

	"github.com/lru/lru/cmd/internal/serve"
)

// site is the folder that make site would write.
var site string

func TestMain(m *testing.M) {
	var err error
	if site, err = os.MkdirTemp("", "site"); err != nil {
		log.Fatal(err)
	}
	if out, err := exec.CommandContext(context.Background(), "../../../../scripts/site.sh", site).CombinedOutput(); err != nil {
		log.Fatalf("%v: %s", err, out)
	}
	defer os.RemoveAll(site)
	m.Run()
}

func host(t *testing.T, h http.Handler) (page string) {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	return server.URL + "/"
}

// hostSite serves the site below the root, from a server that does not know the type
// of WebAssembly. Any instead is given the requests for one file.
func hostSite(t *testing.T, file string, instead func(w http.ResponseWriter, usual func())) (page string) {
	files := http.StripPrefix("/people/lru", http.FileServer(http.Dir(site)))
	return host(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if path.Ext(r.URL.Path) == ".wasm" {
			w.Header().Set("Content-Type", "application/octet-stream")
		}
		if usual := func() { files.ServeHTTP(w, r) }; path.Base(r.URL.Path) == file {
			instead(w, usual)
		} else {
			usual()
		}
	})) + "people/lru/"
}

func onBoth(t *testing.T, test func(t *testing.T, page string)) {
	t.Run("serve", func(t *testing.T) { test(t, host(t, serve.Handler())) })
	t.Run("site", func(t *testing.T) { test(t, hostSite(t, "", nil)) })
}

func TestAnAddressShowsTheSameInBoth(t *testing.T) {
	const all = `document.querySelector("main").innerHTML + location.search`
	served := open(t, host(t, serve.Handler()), "?capacity=2&step=5&predict=1&script="+url.QueryEscape(`a é add "b&c"=+ a remove é d`), 1200)
	served.expectText("#status", "Step 5 of 6: remove é")
	open(t, hostSite(t, "", nil), served.eval("location.search"), 1200).expect(all, served.eval(all))
}

func TestSiteSaysThatItIsLoading(t *testing.T) {
	waiting, arrive := context.WithCancel(t.Context())
	defer arrive()
	b := visit(t, hostSite(t, "caches.wasm", func(_ http.ResponseWriter, usual func()) {
		<-waiting.Done()
		usual()
	}), "", 360)
	const shown = `["#notice", "main"].map((s) => document.querySelector(s).checkVisibility())`
	b.expectText("#notice", "Loading the caches")
	b.expect(shown, "true,false")
	arrive()
	b.expect(shown, "false,true")
}

func TestSiteSaysWhyItCannotLoad(t *testing.T) {
	const failure = "The caches could not be loaded: "
	missing := func(w http.ResponseWriter, _ func()) { w.WriteHeader(http.StatusNotFound) }
	b := visit(t, hostSite(t, "caches.wasm", missing), "", 360)
	b.expectText("#notice", failure+"caches.wasm gave the status 404.")
	b.photograph("failed")
	visit(t, hostSite(t, "chart.js", missing), "", 360).expectText("#notice", failure)
	visit(t, hostSite(t, "caches.wasm", func(w http.ResponseWriter, _ func()) { fmt.Fprint(w, "<html>") }), "", 360).expectText("#notice", failure+"WebAssembly")
	visit(t, "file://"+site+"/", "index.html", 360).expectText("#notice", failure+"the page must come from a file server")
}
