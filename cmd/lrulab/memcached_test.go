package main

import (
	"math"
	"math/rand/v2"
	"net"
	"os/user"
	"strings"
	"testing"

	"github.com/lru/lru/internal/cachetest"
)

// startMemcached starts a server on a free port of the loopback interface.
func startMemcached(t *testing.T) (address string) {
	t.Helper()
	listener := cachetest.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	address = listener.Addr().String()
	cachetest.Must(0, listener.Close())
	host, port, _ := net.SplitHostPort(address)
	// memcached refuses to run as root unless it is told to. One worker thread keeps the
	// log in order.
	startServer(t, "memcached", "-l", host, "-p", port, "-U", "0", "-t", "1", "-u", cachetest.Must(user.Current()).Username)
	return address
}

// watchMemcached has a cache-aside client use a new server, and delete a fraction of the
// keys that it reads. It returns the output of watch, and the client's own hit ratio.
func watchMemcached(t *testing.T, requests int, deleteShare float64) (path string, hitRatio float64) {
	t.Helper()
	address := startMemcached(t)
	client := dialServer(t, "tcp", address)
	watcher := dialServer(t, "tcp", address)
	watcher.send("watch fetchers mutations")
	log := []string{watcher.readLine()}

	// The server drops lines that are not read in time, so the client waits for the log
	// to catch up now and then.
	catchUp := func() {
		client.send("add marker 0 0 1\r\nx")
		client.readLine()
		for {
			log = append(log, watcher.readLine())
			if strings.Contains(log[len(log)-1], "type=item_store key=marker") {
				return
			}
		}
	}

	r := rand.New(rand.NewPCG(1, 1))
	hits := 0
	for i := range requests {
		key := skewedKey(r, requests)
		client.send("get %d", key)
		if client.readLine() == "END" {
			client.send("set %d 0 600 5\r\nvalue", key)
			client.readLine()
		} else {
			hits++
			client.readLine() // the value
			client.readLine() // END
		}
		if r.Float64() < deleteShare {
			client.send("delete %d", key)
			client.readLine()
		}
		if i%100 == 0 {
			catchUp()
		}
	}
	catchUp()
	return saveLog(t, log), float64(hits) / float64(requests)
}

func TestHitRatioIsThatOfMemcached(t *testing.T) {
	t.Parallel()
	const requests = 2000
	path, want := watchMemcached(t, requests, 0)
	got := lrulab(t, "curve", path, "--capacity 20000")
	t.Logf("the client scored %.2f%%, and lrulab says %.2f%%", 100*want, 100*got.Points[0].Ratio)
	if got.Trace.Requests != requests || math.Abs(got.Points[0].Ratio-want) > 0.005 || len(got.Trace.Warnings) > 0 {
		t.Errorf("the client scored %v, and lrulab %+v in %+v", want, got.Points[0], got.Trace)
	}
}

// "watch fetchers mutations" shows a delete only as one more item_get.
func TestHiddenDeletesOfMemcachedGetAWarning(t *testing.T) {
	t.Parallel()
	path, _ := watchMemcached(t, 2000, 0.2)
	got := lrulab(t, "curve", path, "--capacity 20000")
	if warnings := strings.Join(got.Trace.Warnings, " "); !strings.Contains(warnings, "delete") {
		t.Errorf("the warnings are %q", warnings)
	}
}
