// Package serve is the teaching aid as a page. The server keeps no state: each
// request plays a whole script on new caches.
package serve

import (
	"context"
	"embed"
	"errors"
	"net"
	"net/http"
	"time"

	"github.com/lru/lru/cmd/internal/page"
)

//go:embed static
var files embed.FS

// Serve answers on listener until ctx ends.
func Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:        Handler(),
		ReadTimeout:    5 * time.Second,
		WriteTimeout:   15 * time.Second,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: 8 * page.MaxScriptBytes,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Handler serves the page, and the steps that it draws.
func Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, files, "static/page.html") })
	mux.Handle("GET /static/{file}", http.FileServerFS(files))
	for path, ask := range page.Routes {
		mux.HandleFunc("GET /"+path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			answer, ok := ask(r.URL.RawQuery)
			if !ok {
				w.WriteHeader(http.StatusBadRequest)
			}
			_, _ = w.Write(answer) // fails only if the browser has gone
		})
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		mux.ServeHTTP(w, r)
	})
}
