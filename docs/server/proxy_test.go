package main

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// backend answers with the path and the number of the call. A query can ask for
// padding, as in ?bytes=100, and for a Cache-Control, as in ?control=no-cache.
type backend struct {
	delay  atomic.Int64 // in nanoseconds
	status atomic.Int64 // or 0 for 200
	panics atomic.Bool
	calls  atomic.Int64
}

func (b *backend) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	call := b.calls.Add(1)
	select {
	case <-time.After(time.Duration(b.delay.Load())):
	case <-r.Context().Done():
		return
	}
	query := r.URL.Query()
	w.Header().Set("Cache-Control", query.Get("control"))
	w.WriteHeader(int(max(b.status.Load(), http.StatusOK)))
	fmt.Fprint(w, r.URL.Path, " ", call)
	padding, _ := strconv.Atoi(query.Get("bytes"))
	_, _ = w.Write(make([]byte, padding))
}

// RoundTrip lets a test on virtual time do without the network.
func (b *backend) RoundTrip(r *http.Request) (*http.Response, error) {
	if b.panics.Load() {
		panic("a bug in the transport")
	}
	w := httptest.NewRecorder()
	b.ServeHTTP(w, r)
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	return w.Result(), nil
}

// logBuffer collects what the server logs.
type logBuffer struct {
	mu   sync.Mutex // guards text
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// site is the server on virtual time, in front of a backend that takes a second.
type site struct {
	t       *testing.T
	cache   *pageCache
	handler http.Handler
	backend backend
	log     logBuffer
}

func withSite(t *testing.T, test func(*site)) {
	synctest.Test(t, func(t *testing.T) {
		s := &site{t: t, cache: cachetest.Must(newCache())}
		s.backend.delay.Store(int64(time.Second))
		client := &http.Client{Transport: &s.backend}
		s.handler = routes(t.Context(), &proxy{cache: s.cache, client: client, backend: "http://backend.test"})

		defer log.SetOutput(log.Writer())
		log.SetOutput(&s.log)
		test(s)
	})
}

// send has the handler answer a client on loopback.
func (s *site) send(ctx context.Context, method, path string) *httptest.ResponseRecorder {
	request := httptest.NewRequestWithContext(ctx, method, path, nil)
	request.RemoteAddr = "127.0.0.1:50000"
	response := httptest.NewRecorder()
	s.handler.ServeHTTP(response, request)
	return response
}

// expect sends a request, and checks a part of the answer and how long it takes.
func (s *site) expect(method, path, want string, wantWait time.Duration) {
	s.t.Helper()
	began := time.Now()
	body := s.send(s.t.Context(), method, path).Body.String()
	if wait := time.Since(began); !strings.Contains(body, want) || wait != wantWait {
		s.t.Errorf("got %.50q after %v, want %q after %v", body, wait, want, wantWait)
	}
}

func (s *site) get(path, want string, wantWait time.Duration) {
	s.t.Helper()
	s.expect(http.MethodGet, path, want, wantWait)
}

func (s *site) expectLoadStats(want lru.LoadStats) {
	s.t.Helper()
	if got := s.cache.LoadStats(); got != want {
		s.t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPageIsSharedRefreshedAndExpires(t *testing.T) {
	withSite(t, func(s *site) {
		var clients sync.WaitGroup
		for range 10 {
			clients.Go(func() { s.get("/a", "/a 1", time.Second) })
		}
		clients.Wait()

		time.Sleep(time.Minute)
		s.get("/a", "/a 1", 0) // This starts a refresh.
		time.Sleep(2 * time.Second)
		s.get("/a", "/a 2", 0)

		time.Sleep(10 * time.Minute)
		s.get("/a", "/a 3", time.Second)
	})
}

func TestCacheStaysWithinItsBytes(t *testing.T) {
	withSite(t, func(s *site) {
		for i := range 20 {
			s.get(fmt.Sprintf("/large/%d?bytes=%d", i, maxPageBytes/2), "/large/", time.Second)
		}
		if bytes := s.cache.Weight(); bytes > maxCacheBytes || bytes < maxCacheBytes/2 {
			t.Errorf("it holds %d bytes", bytes)
		}
	})
}

func TestFetchOutlastsTheClientThatStartedIt(t *testing.T) {
	withSite(t, func(s *site) {
		impatient, cancel := context.WithTimeout(s.t.Context(), time.Second/2)
		defer cancel()
		go s.send(impatient, http.MethodGet, "/a")
		synctest.Wait()
		s.get("/a", "/a 1", time.Second)
	})
}

func TestPageIsRefreshedAfterItsMaxAge(t *testing.T) {
	withSite(t, func(s *site) {
		const short, usual = "/short?control=public,+Max-Age=10", "/usual?control=max-age=soon"
		s.get(short, "/short 1", time.Second)
		s.get(usual, "/usual 2", time.Second)
		time.Sleep(10 * time.Second)
		s.get(short, "/short 1", 0)
		s.get(usual, "/usual 2", 0)
		time.Sleep(2 * time.Second)
		s.get(short, "/short 3", 0)
		s.get(usual, "/usual 2", 0)
	})
}

func TestPagesFetchedTogetherExpireApart(t *testing.T) {
	withSite(t, func(s *site) {
		const pages = 100
		var clients sync.WaitGroup
		for i := range pages {
			clients.Go(func() { s.get(fmt.Sprint("/", i), "/", time.Second) })
		}
		clients.Wait()
		time.Sleep(9 * time.Minute) // They expire between 8 and 10 minutes.
		if left := s.cache.Len(); left < pages/10 || left > pages*9/10 {
			t.Errorf("%d of %d pages are left", left, pages)
		}
	})
}

func TestRefreshThatPanicsIsLogged(t *testing.T) {
	withSite(t, func(s *site) {
		s.get("/a", "/a 1", time.Second)
		time.Sleep(time.Minute)
		s.backend.panics.Store(true)
		s.get("/a", "/a 1", 0)
		synctest.Wait()
		for _, want := range []string{`loading "/a"`, "a bug in the transport", "(*backend).RoundTrip", "proxy.go"} {
			if !strings.Contains(s.log.String(), want) {
				t.Errorf("the log does not have %q:\n%s", want, &s.log)
			}
		}
		s.get("/a", "/a 1", 0)
	})
}

func TestClientThatLeavesIsNotLogged(t *testing.T) {
	withSite(t, func(s *site) {
		impatient, cancel := context.WithTimeout(s.t.Context(), time.Second/2)
		defer cancel()
		s.send(impatient, http.MethodGet, "/a")
		time.Sleep(time.Second)
		s.expectLoadStats(lru.LoadStats{Failures: 1})
		if logged := s.log.String(); logged != "" {
			t.Errorf("the log has %q", logged)
		}
	})
}

func TestBackendThatFailsHangsAndDeletes(t *testing.T) {
	withSite(t, func(s *site) {
		for i := range 20 {
			s.get(fmt.Sprint("/", i), "/", time.Second)
		}
		time.Sleep(time.Minute)

		// The backend fails. Old pages are served, and it is asked once in each pause.
		s.backend.status.Store(http.StatusServiceUnavailable)
		for range 300 {
			s.get("/0", "/0 1", 0)
			time.Sleep(100 * time.Millisecond)
		}
		s.get("/new", "503", time.Second)
		s.expectLoadStats(lru.LoadStats{Refreshes: 3, Failures: 4})

		// The backend hangs. Few refreshes wait for it, and none for long.
		s.backend.delay.Store(int64(time.Hour))
		for i := range 20 {
			s.get(fmt.Sprint("/", i), "/", 0)
		}
		s.expectLoadStats(lru.LoadStats{Refreshes: 11, Failures: 4, Running: 8})
		s.get("/new", "deadline exceeded", 5*time.Second)
		time.Sleep(time.Minute)
		s.expectLoadStats(lru.LoadStats{Refreshes: 11, Failures: 13})
		if lines := strings.Count(s.log.String(), "\n"); lines != 13 {
			t.Errorf("13 failures were logged in %d lines:\n%s", lines, &s.log)
		}

		// The backend has deleted the page, which is served once more.
		s.backend.delay.Store(int64(time.Second))
		s.backend.status.Store(http.StatusNotFound)
		s.get("/0", "/0 1", 0)
		time.Sleep(2 * time.Second)
		s.get("/0", "404 page not found", time.Second)
		s.expectLoadStats(lru.LoadStats{Refreshes: 12, Failures: 13})
	})
}

func TestPurgeInvalidatesALoadInFlight(t *testing.T) {
	withSite(t, func(s *site) {
		s.get("/news/0", "/news/0 1", time.Second)
		var client sync.WaitGroup
		client.Go(func() { s.get("/news/1", "/news/1 2", time.Second) })
		synctest.Wait()
		s.expect("PURGE", "/news/", "1 removed", 0)
		client.Wait()
		s.get("/news/1", "/news/1 3", time.Second)
	})
}
