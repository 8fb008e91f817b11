package main

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"
)

// startCapture asks for a capture, and returns once it is running.
func (s *site) startCapture(query string) <-chan *httptest.ResponseRecorder {
	response := make(chan *httptest.ResponseRecorder, 1)
	go func() { response <- s.send(s.t.Context(), http.MethodGet, "/debug/cache"+query) }()
	synctest.Wait()
	return response
}

// The requests go straight to the handler. The addresses are only text in them.
func TestCaptureIsServedOnLoopbackOnly(t *testing.T) {
	statusFor := map[string]int{
		"127.0.0.1:50000":          http.StatusOK,
		"[::1]:50000":              http.StatusOK,
		"[::ffff:127.0.0.1]:50000": http.StatusOK,
		"192.0.2.1:50000":          http.StatusForbidden,
		"[2001:db8::1]:50000":      http.StatusForbidden,
		"":                         http.StatusForbidden,
	}
	withSite(t, func(s *site) {
		for addr, want := range statusFor {
			request := httptest.NewRequestWithContext(s.t.Context(), http.MethodGet, "/debug/cache?seconds=1", nil)
			request.RemoteAddr = addr
			response := httptest.NewRecorder()
			s.handler.ServeHTTP(response, request)
			if response.Code != want {
				t.Errorf("a client at %q got status %d, want %d", addr, response.Code, want)
			}
		}
	})
}

func TestCaptureLastsForItsSeconds(t *testing.T) {
	withSite(t, func(s *site) {
		s.get("/debug/cache", "", 30*time.Second)
		s.get("/debug/cache?seconds=1", "", time.Second)
		s.get("/debug/cache?seconds=3600", "", time.Hour)
		for _, seconds := range []string{"0", "-1", "3601", "1.5", "1m", "99999999999999999999"} {
			s.get("/debug/cache?seconds="+seconds, "from 1 to 3600", 0)
		}
	})
}

func TestSecondCaptureIsRefused(t *testing.T) {
	withSite(t, func(s *site) {
		first := s.startCapture("")
		if status := (<-s.startCapture("")).Code; status != http.StatusConflict {
			t.Errorf("the second capture got status %d", status)
		}
		if status := (<-first).Code; status != http.StatusOK {
			t.Errorf("the first capture got status %d", status)
		}
	})
}
