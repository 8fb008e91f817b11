// Server puts a cache in front of a slow HTTP backend. The cache has a limit in
// bytes and a TTL, refreshes busy pages in the background, and is saved to a file
// so that the server restarts warm.
//
//	go run ./docs/server -backend http://localhost:9000
//
// It answers these requests:
//
//	GET /PATH                    the backend's page, from the cache if it is there
//	PURGE /PREFIX                invalidates every path that begins with /PREFIX
//	GET /debug/vars              the cache's counters
//	GET /debug/cache?seconds=N   a capture of the cache's traffic, for lrulab
//
// It is an example and not a full proxy. It passes on no request headers, so every
// client gets the same page, and any client may purge.
package main

import (
	"context"
	"errors"
	"expvar"
	"flag"
	"io/fs"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/lru/lru/snapshot"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	addr := flag.String("addr", "127.0.0.1:8080", "the `address` to listen on")
	backend := flag.String("backend", "", "the `URL` of the server whose pages are cached")
	file := flag.String("snapshot", "pages.snapshot", "the `file` that keeps the cache between runs")
	flag.Parse()
	if *backend == "" {
		return errors.New("the flag -backend is required")
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", *addr)
	if err != nil {
		return err
	}
	return serve(ctx, listener, http.DefaultClient, *backend, *file)
}

// serve restores the cache from file, serves until ctx ends, and saves the cache again.
func serve(ctx context.Context, listener net.Listener, client *http.Client, backend, file string) error {
	cache, err := newCache()
	if err != nil {
		return err
	}
	_, err = snapshot.RestoreFile(file, cache)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		log.Printf("starting cold: %v", err)
	}
	publishCounters(cache)

	p := &proxy{cache: cache, client: client, backend: backend}
	server := &http.Server{Handler: routes(ctx, p), ReadHeaderTimeout: 5 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err = <-failed:
	case <-ctx.Done():
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
		defer cancel()
		err = server.Shutdown(grace)
	}
	saveErr := snapshot.SaveFile(file, cache)
	return errors.Join(err, saveErr)
}

// routes returns the server's handler. A capture ends early if ctx does, so that it
// does not hold up a shutdown.
func routes(ctx context.Context, p *proxy) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", p.get)
	mux.HandleFunc("PURGE /", p.purge)
	mux.Handle("GET /debug/vars", expvar.Handler())
	mux.Handle("GET /debug/cache", captureHandler(ctx, p.cache))
	return mux
}

var vars = expvar.NewMap("cache")

// publishCounters has /debug/vars read the counters of cache at each request.
func publishCounters(cache *pageCache) {
	vars.Set("stats", expvar.Func(func() any { return cache.Stats() }))
	vars.Set("hitRatio", expvar.Func(func() any { return cache.Stats().HitRatio() }))
	vars.Set("loads", expvar.Func(func() any { return cache.LoadStats() }))
	vars.Set("bytes", expvar.Func(func() any { return cache.Weight() }))
}
