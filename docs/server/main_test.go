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

	"github.com/lru/lru/internal/cachetest"
)

// backend numbers its answers.
type backend struct {
	delay time.Duration
	calls atomic.Int64
}

func (b *backend) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	n := b.calls.Add(1)
	if time.Sleep(b.delay); strings.HasPrefix(r.URL.Path, "/large") {
		_, _ = w.Write(make([]byte, largestPage/2))
	}
	fmt.Fprint(w, r.URL.Path, " ", n)
}

// RoundTrip spares a test on virtual time the network.
func (b *backend) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	b.ServeHTTP(w, r)
	return w.Result(), nil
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

func TestLifeOfAPage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := &backend{delay: time.Second}
		p := proxy{cachetest.Must(newCache()), &http.Client{Transport: slow}, "http://backend.test"}
		get := func(path, want string, wait time.Duration) {
			w, start := httptest.NewRecorder(), time.Now()
			p.ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
			if !strings.Contains(w.Body.String(), want) || time.Since(start) != wait {
				t.Errorf("got %.50q after %v, want %q after %v", w.Body, time.Since(start), want, wait)
			}
		}
		var crowd sync.WaitGroup
		for range 10 {
			crowd.Go(func() { get("/a", "/a 1", time.Second) })
		}
		crowd.Wait()
		time.Sleep(time.Minute)
		get("/a", "/a 1", 0) // and a refresh begins
		time.Sleep(2 * time.Second)
		get("/a", "/a 2", 0)
		time.Sleep(10 * time.Minute)
		get("/a", "/a 3", time.Second)

		for i := range 20 {
			get(fmt.Sprint("/large/", i), "/large/", time.Second)
		}
		if w := p.cache.Weight(); w > limit || w < limit/2 {
			t.Errorf("it holds %d bytes", w)
		}

		slow.delay = time.Minute
		get("/hangs", "deadline exceeded", 5*time.Second)
		time.Sleep(time.Minute)
	})
}
