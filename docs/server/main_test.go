package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
)

// backend numbers its answers.
type backend struct {
	delay, status atomic.Int64 // nanoseconds; 0 for 200
	calls         atomic.Int64
}

func (b *backend) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	n := b.calls.Add(1)
	select {
	case <-time.After(time.Duration(b.delay.Load())):
	case <-r.Context().Done():
		return
	}
	if w.WriteHeader(int(max(b.status.Load(), http.StatusOK))); strings.HasPrefix(r.URL.Path, "/large") {
		_, _ = w.Write(make([]byte, largestPage/2))
	}
	fmt.Fprint(w, r.URL.Path, " ", n)
}

// RoundTrip spares a test on virtual time the network.
func (b *backend) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	b.ServeHTTP(w, r)
	return w.Result(), r.Context().Err()
}

func TestWarmRestart(t *testing.T) {
	origin, file := httptest.NewServer(new(backend)), filepath.Join(t.TempDir(), "pages")
	defer origin.Close()
	for _, stats := range []string{`"Hits":0,"Misses":1`, `"Hits":1,"Misses":0`} {
		l := cachetest.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
		ctx, stop := context.WithCancel(t.Context())
		done := make(chan error)
		go func() { done <- serve(ctx, l, origin.Client(), origin.URL, file) }()
		for _, step := range [][2]string{{"/a", "/a 1"}, {"/debug/vars", stats}} {
			response, err := origin.Client().Do(cachetest.Must(http.NewRequestWithContext(ctx, http.MethodGet, "http://"+l.Addr().String()+step[0], nil)))
			if err != nil {
				t.Fatal(err)
			}
			if body := string(cachetest.Must(io.ReadAll(response.Body))); !strings.Contains(body, step[1]) {
				t.Errorf("%s gave %.200s, want %s", step[0], body, step[1])
			}
			_ = response.Body.Close()
		}
		stop()
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
}

// site is a proxy on virtual time, whose backend takes a second.
type site struct {
	*testing.T
	proxy
	origin *backend
}

func withSite(t *testing.T, test func(site)) {
	synctest.Test(t, func(t *testing.T) {
		origin := new(backend)
		origin.delay.Store(int64(time.Second))
		test(site{t, proxy{cachetest.Must(newCache()), &http.Client{Transport: origin}, "http://backend.test"}, origin})
	})
}

// ask expects a part of the answer, and how long it takes.
func (s site) ask(method, path, want string, wait time.Duration) {
	s.Helper()
	w, start := httptest.NewRecorder(), time.Now()
	s.routes().ServeHTTP(w, httptest.NewRequestWithContext(s.Context(), method, path, nil))
	if !strings.Contains(w.Body.String(), want) || time.Since(start) != wait {
		s.Errorf("got %.50q after %v, want %q after %v", w.Body, time.Since(start), want, wait)
	}
}

func (s site) get(path, want string, wait time.Duration) {
	s.Helper()
	s.ask(http.MethodGet, path, want, wait)
}

func TestLifeOfAPage(t *testing.T) {
	withSite(t, func(s site) {
		var crowd sync.WaitGroup
		for range 10 {
			crowd.Go(func() { s.get("/a", "/a 1", time.Second) })
		}
		crowd.Wait()
		time.Sleep(time.Minute)
		s.get("/a", "/a 1", 0) // and a refresh begins
		time.Sleep(2 * time.Second)
		s.get("/a", "/a 2", 0)
		time.Sleep(10 * time.Minute)
		s.get("/a", "/a 3", time.Second)

		for i := range 20 {
			s.get(fmt.Sprint("/large/", i), "/large/", time.Second)
		}
		if w := s.cache.Weight(); w > limit || w < limit/2 {
			s.Errorf("it holds %d bytes", w)
		}
	})
}

func TestBackendThatFailsHangsAndDeletes(t *testing.T) {
	withSite(t, func(s site) {
		expect := func(want lru.LoadStats) {
			s.Helper()
			if got := s.cache.LoadStats(); got != want {
				s.Errorf("got %+v, want %+v", got, want)
			}
		}
		for i := range 20 {
			s.get(fmt.Sprint("/", i), "/", time.Second)
		}
		time.Sleep(time.Minute)

		// It fails: old pages serve, and it is asked once in each pause.
		s.origin.status.Store(http.StatusServiceUnavailable)
		for range 300 {
			s.get("/0", "/0 1", 0)
			time.Sleep(100 * time.Millisecond)
		}
		s.get("/new", "503", time.Second)
		expect(lru.LoadStats{Refreshes: 3, Failures: 4})

		// It hangs: few refreshes wait for it, and none for long.
		s.origin.delay.Store(int64(time.Hour))
		for i := range 20 {
			s.get(fmt.Sprint("/", i), "/", 0)
		}
		expect(lru.LoadStats{Refreshes: 11, Failures: 4, Running: 8})
		s.get("/new", "deadline exceeded", 5*time.Second)
		time.Sleep(time.Minute)
		expect(lru.LoadStats{Refreshes: 11, Failures: 13})

		// It has deleted the page, which is served once more.
		s.origin.delay.Store(int64(time.Second))
		s.origin.status.Store(http.StatusNotFound)
		s.get("/0", "/0 1", 0)
		time.Sleep(2 * time.Second)
		s.get("/0", "404 page not found", time.Second)
		expect(lru.LoadStats{Refreshes: 12, Failures: 13})
	})
}

func TestPurgeCatchesALoadUnderWay(t *testing.T) {
	withSite(t, func(s site) {
		s.get("/news/0", "/news/0 1", time.Second)
		var reader sync.WaitGroup
		reader.Go(func() { s.get("/news/1", "/news/1 2", time.Second) })
		synctest.Wait()
		s.ask("PURGE", "/news/", "1 removed", 0)
		reader.Wait()
		s.get("/news/1", "/news/1 3", time.Second)
	})
}
