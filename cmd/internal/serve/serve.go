// Package serve is the teaching aid as a page. The server keeps no state: each
// request plays a whole script on new caches.
package serve

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/lru/lru/cmd/internal/lesson"
	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/internal/strategies"
)

// The limits, which the page states too.
const (
	maxCapacity    = 16
	maxOps         = 500
	maxScriptBytes = 8 << 10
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
		MaxHeaderBytes: 8 * maxScriptBytes,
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
	mux.HandleFunc("GET /lessons", func(w http.ResponseWriter, _ *http.Request) { reply(w, http.StatusOK, lesson.Lessons()) })
	mux.HandleFunc("GET /steps", func(w http.ResponseWriter, r *http.Request) {
		if steps, err := play(r.URL.RawQuery); err != nil {
			reply(w, http.StatusBadRequest, map[string]string{"error": err.Error()})
		} else {
			reply(w, http.StatusOK, steps)
		}
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		mux.ServeHTTP(w, r)
	})
}

func play(rawQuery string) ([]lesson.Step, error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil {
		return nil, err
	}
	capacity, err := strconv.Atoi(query.Get("capacity"))
	if err != nil || capacity < 1 || capacity > maxCapacity {
		return nil, fmt.Errorf("the capacity must be a whole number from 1 to %d", maxCapacity)
	}
	if len(query.Get("script")) > maxScriptBytes {
		return nil, fmt.Errorf("the script is longer than %d bytes, which is the limit", maxScriptBytes)
	}
	ops, err := lesson.Parse(query.Get("script"), maxOps)
	if err != nil {
		return nil, err
	}
	return lesson.Play(ops, capacity, strategies.All[string, string](), plain.Text)
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // fails only if the browser has gone
}
