package main

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// runningServer is the whole server, on a port of the loopback interface.
type runningServer struct {
	t      *testing.T
	url    string
	client *http.Client
	cancel context.CancelFunc
	done   chan error
}

func startServer(t *testing.T, origin *httptest.Server, snapshotFile string) *runningServer {
	listener := cachetest.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	ctx, cancel := context.WithCancel(t.Context())
	s := &runningServer{
		t:      t,
		url:    "http://" + listener.Addr().String(),
		client: origin.Client(),
		cancel: cancel,
		done:   make(chan error, 1),
	}
	go func() { s.done <- serve(ctx, listener, origin.Client(), origin.URL, snapshotFile) }()
	return s
}

func (s *runningServer) stop() {
	s.t.Helper()
	s.cancel()
	if err := <-s.done; err != nil {
		s.t.Fatal(err)
	}
}

// open sends a GET, and returns the body as soon as the headers have come.
func (s *runningServer) open(path string) io.Reader {
	s.t.Helper()
	request := cachetest.Must(http.NewRequestWithContext(s.t.Context(), http.MethodGet, s.url+path, nil))
	response, err := s.client.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = response.Body.Close() })
	if response.StatusCode != http.StatusOK {
		s.t.Fatalf("%s: %s", path, response.Status)
	}
	return response.Body
}

func (s *runningServer) expect(path, want string) {
	s.t.Helper()
	body := string(cachetest.Must(io.ReadAll(s.open(path))))
	if !strings.Contains(body, want) {
		s.t.Errorf("%s gave %.200s, want %s", path, body, want)
	}
}

func TestWarmRestart(t *testing.T) {
	origin := httptest.NewServer(new(backend))
	defer origin.Close()
	file := filepath.Join(t.TempDir(), "pages")

	cold := startServer(t, origin, file)
	cold.expect("/a", "/a 1")
	cold.expect("/debug/vars", `"Hits":0,"Misses":1`)
	cold.stop()

	warm := startServer(t, origin, file)
	warm.expect("/a", "/a 1")
	warm.expect("/debug/vars", `"Hits":1,"Misses":0`)
	warm.expect("/debug/vars", `"hitRatio": 1,`)
	warm.stop()
}

func TestShutdownEndsACapture(t *testing.T) {
	origin := httptest.NewServer(new(backend))
	defer origin.Close()
	s := startServer(t, origin, filepath.Join(t.TempDir(), "pages"))
	body := s.open("/debug/cache?seconds=3600")
	s.expect("/a", "/a 1")
	s.stop()
	if capture, err := io.ReadAll(body); err != nil || len(capture) == 0 {
		t.Errorf("the capture has %d bytes, and ends in %v", len(capture), err)
	}
}
