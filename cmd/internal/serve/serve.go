// Package serve is the HTTP server of the teaching page, whose files are in static.
// The server keeps no state: each request plays a whole script on new caches.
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
var staticFiles embed.FS

// maxHeaderBytes leaves room for the longest query that the page sends. That has one
// character more than a script may have bytes, and a character takes up to 9 in a URL.
const maxHeaderBytes = 12 * page.MaxScriptBytes

// Serve serves the page on listener until ctx is done.
func Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:        Handler(),
		ReadTimeout:    5 * time.Second,
		WriteTimeout:   15 * time.Second,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: maxHeaderBytes,
	}
	stop := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer stop()

	err := server.Serve(listener)
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// Handler serves the page's files and its JSON routes.
func Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, staticFiles, "static/page.html")
	})
	mux.Handle("GET /static/{file}", http.FileServerFS(staticFiles))
	for path, route := range page.Routes {
		mux.Handle("GET /"+path, routeHandler(route))
	}
	return withSecurityHeaders(mux)
}

func routeHandler(route page.Route) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, ok := route(r.URL.RawQuery)
		w.Header().Set("Content-Type", "application/json")
		if !ok {
			w.WriteHeader(http.StatusBadRequest)
		}
		_, _ = w.Write(body) // This fails only if the browser has disconnected.
	})
}

// withSecurityHeaders lets the page load only its own files, so that a script in a
// shared address could do no harm even if it were mistaken for HTML.
func withSecurityHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		next.ServeHTTP(w, r)
	})
}
