package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/linkedlist"
)

// page is an answer of the backend. Its fields are exported so that a snapshot can
// save them.
type page struct {
	Type   string
	Body   []byte
	MaxAge time.Duration // from the header Cache-Control, or 0
}

// pageCache holds pages by their path and query.
type pageCache = expiring.Cache[string, page]

const (
	maxCacheBytes = 64 << 20
	maxPageBytes  = 8 << 20

	// entryOverhead is about what the cache itself needs for an entry, in bytes.
	entryOverhead = 150
)

// newCache returns a cache whose pages expire within ten minutes. A request starts a
// refresh once its page is older than its max-age, or than a minute if that is missing or 0.
func newCache() (*pageCache, error) {
	return expiring.NewSharded(linkedlist.New, lru.MaxCapacity, 0, 10*time.Minute,
		concurrent.MaxWeight(maxCacheBytes, weighPage),
		expiring.RefreshAfter[string, page](time.Minute),
		expiring.RefreshFunc(func(_ string, p page) time.Duration { return p.MaxAge }),
		expiring.Jitter[string, page](0.2),
		expiring.RefreshLimit[string, page](8, 10*time.Second),
		concurrent.LoadTimeout[string, page](5*time.Second),
		concurrent.OnLoadError[string, page](logLoadError))
}

func weighPage(path string, p page) int {
	return entryOverhead + len(path) + len(p.Type) + cap(p.Body)
}

// logLoadError logs a failed load. For a refresh, whose error or panic reaches no
// client, this is the only trace.
func logLoadError(path string, err error) {
	if errors.Is(err, context.Canceled) {
		return // Every client that wanted the page has gone.
	}
	log.Printf("loading %q: %v", path, err)
}

// proxy serves the pages of a backend through a cache.
type proxy struct {
	cache   *pageCache
	client  *http.Client
	backend string // its URL
}

func (p *proxy) get(w http.ResponseWriter, r *http.Request) {
	// The key is cloned, or it would keep the whole request line alive.
	path := strings.Clone(r.URL.RequestURI())

	// With GetOrLoad, the fetch goes on for the other clients if this one gives up.
	found, err := p.cache.GetOrLoad(r.Context(), path, p.fetch)
	switch {
	case errors.Is(err, lru.ErrNotFound):
		http.NotFound(w, r)
	case err != nil:
		http.Error(w, err.Error(), http.StatusBadGateway)
	default:
		w.Header().Set("Content-Type", found.Type)
		_, _ = w.Write(found.Body) // An error means that the client has gone.
	}
}

func (p *proxy) purge(w http.ResponseWriter, r *http.Request) {
	prefix := r.URL.RequestURI()
	removed := p.cache.RemoveKeysFunc(func(path string) bool { return strings.HasPrefix(path, prefix) })
	fmt.Fprintln(w, removed, "removed")
}

// fetch is the cache's loader. It gets a page from the backend.
func (p *proxy) fetch(ctx context.Context, path string) (page, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.backend+path, nil)
	if err != nil {
		return page{}, err
	}
	response, err := p.client.Do(request)
	if err != nil {
		return page{}, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusNotFound || response.StatusCode == http.StatusGone {
		return page{}, lru.ErrNotFound
	}
	if response.StatusCode != http.StatusOK {
		return page{}, fmt.Errorf("the backend answered %s", response.Status)
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxPageBytes))
	if err != nil {
		return page{}, err
	}
	return page{Type: response.Header.Get("Content-Type"), Body: body, MaxAge: maxAge(response.Header)}, nil
}

// maxAge returns the max-age of the header Cache-Control, or 0 if it has no valid one.
func maxAge(header http.Header) time.Duration {
	for directive := range strings.SplitSeq(header.Get("Cache-Control"), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(directive), "=")
		seconds, err := strconv.ParseUint(value, 10, 32)
		if strings.EqualFold(name, "max-age") && err == nil {
			return time.Duration(seconds) * time.Second
		}
	}
	return 0
}
