package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/recorder"
)

const (
	defaultCaptureSeconds = 30
	maxCaptureSeconds     = 3600
)

// captureHandler serves a capture of the traffic of cache, as net/http/pprof serves a
// profile. The cache must come from package concurrent or expiring. A capture ends early
// if serverCtx does. This file needs no other, so you can copy it into your own server.
//
//	curl -f 'localhost:8080/debug/cache?seconds=600' > cache.lru
//	lrulab curve cache.lru
//
// It answers only clients on this machine. A reverse proxy on this machine would make
// every client look like one, so such a proxy must not pass /debug/ on.
func captureHandler[K comparable, V any](serverCtx context.Context, cache lru.Cache[K, V]) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !isLoopback(r.RemoteAddr) {
			http.Error(w, "a capture is served on loopback only", http.StatusForbidden)
			return
		}
		duration, err := captureDuration(r.URL.Query().Get("seconds"))
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), duration)
		defer cancel()
		stop := context.AfterFunc(serverCtx, cancel)
		defer stop()

		// A client that stops reading must not keep this handler for ever.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(duration + time.Minute))
		w.Header().Set("Content-Type", "application/octet-stream")
		out := &streamWriter{response: w}

		// With no size function, the capture records each value's weight under MaxWeight.
		err = recorder.Capture(ctx, cache, out, nil)
		switch {
		case err == nil:
		case !out.started: // Another capture is running.
			http.Error(w, err.Error(), http.StatusConflict)
		default:
			// The status has been sent, so only a broken connection can tell the client.
			log.Printf("capture: %v", err)
			panic(http.ErrAbortHandler)
		}
	}
}

func isLoopback(remoteAddr string) bool {
	addr, err := netip.ParseAddrPort(remoteAddr)
	return err == nil && addr.Addr().IsLoopback()
}

// captureDuration parses the parameter "seconds".
func captureDuration(seconds string) (time.Duration, error) {
	if seconds == "" {
		return defaultCaptureSeconds * time.Second, nil
	}
	n, err := strconv.Atoi(seconds)
	if err != nil || n < 1 || n > maxCaptureSeconds {
		return 0, fmt.Errorf("seconds must be a whole number from 1 to %d", maxCaptureSeconds)
	}
	return time.Duration(n) * time.Second, nil
}

// streamWriter sends each write to the client at once.
type streamWriter struct {
	response http.ResponseWriter
	started  bool
}

func (s *streamWriter) Write(p []byte) (int, error) {
	s.started = true
	n, err := s.response.Write(p)
	if err != nil {
		return n, err
	}
	return n, http.NewResponseController(s.response).Flush()
}
