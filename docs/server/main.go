// Server puts a cache in front of a slow HTTP backend, with a limit in bytes, a
// lifetime, refresh, counters at /debug/vars, and a warm restart. A request with the
// method PURGE invalidates every path that begins with its own.
//
//	go run ./docs/server -backend http://localhost:9000
//
// It is an example and no full proxy: it passes on no headers, so every client gets
// the same page, and any client may purge.
package main

import (
	"context"
	"errors"
	"expvar"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
	"github.com/lru/lru/snapshot"
)

// page has exported fields, so that a snapshot can save them.
type page struct {
	Type string
	Body []byte
}

const (
	limit       = 64 << 20
	largestPage = 8 << 20
)

func newCache() (*expiring.Cache[string, page], error) {
	return expiring.NewSharded(linkedlist.New, lru.MaxCapacity, 0, 10*time.Minute,
		concurrent.MaxWeight(limit, func(path string, p page) int { return 150 + len(path) + len(p.Type) + cap(p.Body) }),
		expiring.RefreshAfter[string, page](time.Minute),
		expiring.RefreshLimit[string, page](8, 10*time.Second),
		concurrent.LoadTimeout[string, page](5*time.Second))
}

// proxy serves the pages of a backend.
type proxy struct {
	cache   *expiring.Cache[string, page]
	client  *http.Client
	backend string
}

func (p proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// fetch heeds its context, so it can run in this goroutine. The key is cloned,
	// or it would keep the whole request line alive.
	found, err := p.cache.GetOrCompute(r.Context(), strings.Clone(r.URL.RequestURI()), p.fetch)
	switch {
	case errors.Is(err, lru.ErrNotFound):
		http.NotFound(w, r)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadGateway)
	default:
		w.Header().Set("Content-Type", found.Type)
		_, _ = w.Write(found.Body) // the client has gone
	}
}

func (p proxy) purge(w http.ResponseWriter, r *http.Request) {
	prefix := r.URL.RequestURI()
	removed := p.cache.RemoveKeysFunc(func(path string) bool { return strings.HasPrefix(path, prefix) })
	fmt.Fprintln(w, removed, "removed")
}

func (p proxy) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("GET /", p)
	mux.HandleFunc("PURGE /", p.purge)
	mux.Handle("GET /debug/vars", expvar.Handler())
	return mux
}

func (p proxy) fetch(ctx context.Context, path string) (page, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.backend+path, nil)
	if err != nil {
		return page{}, err
	}
	response, err := p.client.Do(request)
	if err != nil {
		return page{}, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusNotFound || response.StatusCode == http.StatusGone {
		return page{}, lru.ErrNotFound
	}
	if response.StatusCode != http.StatusOK {
		return page{}, fmt.Errorf("the backend answered %s", response.Status)
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, largestPage))
	return page{response.Header.Get("Content-Type"), body}, err
}

var vars = expvar.NewMap("cache")

// serve runs until ctx ends, and then saves the cache in file.
func serve(ctx context.Context, l net.Listener, client *http.Client, backend, file string) error {
	cache, err := newCache()
	if err != nil {
		return err
	}
	if _, err := snapshot.RestoreFile(file, cache); err != nil && !errors.Is(err, fs.ErrNotExist) {
		log.Printf("starting cold: %v", err)
	}
	vars.Set("stats", expvar.Func(func() any { return cache.Stats() }))
	vars.Set("loads", expvar.Func(func() any { return cache.LoadStats() }))
	vars.Set("bytes", expvar.Func(func() any { return cache.Weight() }))

	server := &http.Server{Handler: proxy{cache, client, backend}.routes(), ReadHeaderTimeout: 5 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l) }()
	select {
	case err = <-failed:
	case <-ctx.Done():
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		defer cancel()
		err = server.Shutdown(grace)
	}
	return errors.Join(err, snapshot.SaveFile(file, cache))
}

func run() error {
	addr := flag.String("addr", "127.0.0.1:8080", "where to listen")
	backend := flag.String("backend", "", "the `URL` of the server to stand in front of")
	file := flag.String("snapshot", "pages.snapshot", "the `file` that keeps the cache between runs")
	if flag.Parse(); *backend == "" {
		return errors.New("give -backend")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	l, err := new(net.ListenConfig).Listen(ctx, "tcp", *addr)
	if err != nil {
		return err
	}
	return serve(ctx, l, http.DefaultClient, *backend, *file)
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}
