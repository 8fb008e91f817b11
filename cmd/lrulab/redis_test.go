package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/internal/cachetest"
)

// redisClient sends inline commands. A client library would be in every user's go.sum.
type redisClient struct {
	conn    net.Conn
	replies *bufio.Reader
}

func dialRedis(t *testing.T, socket string) redisClient {
	for tries := 0; ; tries++ {
		conn, err := new(net.Dialer).DialContext(t.Context(), "unix", socket)
		if err == nil {
			t.Cleanup(func() { _ = conn.Close() })
			cachetest.Must(0, conn.SetDeadline(time.Now().Add(2*time.Minute)))
			return redisClient{conn, bufio.NewReader(conn)}
		}
		if time.Sleep(20 * time.Millisecond); tries == 1000 {
			t.Fatal(err)
		}
	}
}

// do returns a string that is the reply, or "".
func (c redisClient) do(format string, args ...any) string {
	cachetest.Must(fmt.Fprintf(c.conn, format+"\r\n", args...))
	line := strings.TrimSpace(cachetest.Must(c.replies.ReadString('\n')))
	if line[0] == '-' {
		panic(line)
	}
	if line[0] != '$' || line == "$-1" {
		return ""
	}
	text := make([]byte, cachetest.Must(strconv.Atoi(line[1:]))+len("\r\n"))
	cachetest.Must(io.ReadFull(c.replies, text))
	return string(text)
}

// monitorRedis has a new server used, and returns its log and its own counts.
func monitorRedis(t *testing.T, use func(redisClient)) (path string, hits, misses int) {
	dir := cachetest.Must(os.MkdirTemp("", "redis")) //nolint:usetesting // a socket's path must be short
	defer os.RemoveAll(dir)
	socket := filepath.Join(dir, "socket")
	server := exec.CommandContext(t.Context(), "redis-server", "--port", "0", "--unixsocket", socket, "--save", "", "--dir", dir)
	cachetest.Must(0, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the end of the context kills it

	client, monitor := dialRedis(t, socket), dialRedis(t, socket)
	monitor.do("MONITOR")
	use(client) // the server keeps the log until it is read
	stats := regexp.MustCompile(`keyspace_hits:(\d+)\s+keyspace_misses:(\d+)`).FindStringSubmatch(client.do("INFO stats"))
	client.do("ECHO end")
	log := []byte("OK\n") // as redis-cli writes it
	for line := ""; !strings.Contains(line, `"ECHO"`); log = append(log, line+"\n"...) {
		line = strings.TrimSpace(cachetest.Must(monitor.replies.ReadString('\n')))[len("+"):]
	}
	path = filepath.Join(t.TempDir(), "monitor.log")
	cachetest.Must(0, os.WriteFile(path, log, 0o600))
	return path, cachetest.Must(strconv.Atoi(stats[1])), cachetest.Must(strconv.Atoi(stats[2]))
}

func TestHitRatioIsThatOfRedis(t *testing.T) {
	if _, err := exec.LookPath("redis-server"); err != nil {
		t.Skip("needs redis-server")
	}
	for name, tt := range map[string]struct {
		read, fill string
		others     []string
	}{
		"deletes":   {"GET %d", "SET %d value", []string{"DEL %d", "UNLINK %d", "GETDEL %d", "SET %d other"}},
		"lifetimes": {"GET %d", "SET %d value PX 300", nil},
		"sliding":   {"GETEX %d PX 200", "PSETEX %d 200 value", []string{"PEXPIRE %d 50", "DEL %d"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path, hits, misses := monitorRedis(t, func(c redisClient) {
				r := rand.New(rand.NewPCG(1, 1))
				for i := range 10_000 {
					key := r.IntN(1 + r.IntN(1500))
					if c.do(tt.read, key) == "" {
						c.do(tt.fill, key)
					}
					if len(tt.others) > 0 && r.IntN(3) == 0 {
						c.do(tt.others[r.IntN(len(tt.others))], key)
					}
					if i%10 == 0 {
						time.Sleep(time.Millisecond)
					}
				}
			})
			got, want := lrulab(t, "curve", path, "--capacity 2000"), float64(hits)/float64(hits+misses)
			t.Logf("Redis counts %.2f%%, and lrulab %.2f%%", 100*want, 100*got.Points[0].Ratio)
			if got.Trace.Requests != hits+misses || math.Abs(got.Points[0].Ratio-want) > 0.005 || len(got.Trace.Warnings) > 0 {
				t.Errorf("Redis counts %d hits and %d misses, and lrulab %+v in %+v", hits, misses, got.Points[0], got.Trace)
			}
			if reads := lrulab(t, "curve", path, "--capacity 2000 --where command=get,getdel,getex").Points[0].Ratio; name != "sliding" && reads < want+0.05 {
				t.Errorf("the reads alone score %v, so the test shows nothing", reads)
			}
		})
	}
}
