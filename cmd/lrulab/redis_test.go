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

// lineClient talks to a server whose protocol is lines of text. A client library would be
// in every user's go.sum.
type lineClient struct {
	conn    net.Conn
	replies *bufio.Reader
}

// dialServer connects to a server that the test has just started.
func dialServer(t *testing.T, network, address string) lineClient {
	t.Helper()
	for tries := 0; ; tries++ {
		conn, err := new(net.Dialer).DialContext(t.Context(), network, address)
		if err == nil {
			t.Cleanup(func() { _ = conn.Close() })
			cachetest.Must(0, conn.SetDeadline(time.Now().Add(2*time.Minute)))
			return lineClient{conn: conn, replies: bufio.NewReader(conn)}
		}
		if tries == 1000 {
			t.Fatal(err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (c lineClient) send(format string, args ...any) {
	cachetest.Must(fmt.Fprintf(c.conn, format+"\r\n", args...))
}

func (c lineClient) readLine() string {
	return strings.TrimSpace(cachetest.Must(c.replies.ReadString('\n')))
}

// startServer runs a program until the test ends, or skips the test if it is not installed.
func startServer(t *testing.T, program string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("needs " + program)
	}
	server := exec.CommandContext(t.Context(), program, args...)
	cachetest.Must(0, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // the end of the context has killed it
}

func saveLog(t *testing.T, lines []string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "server.log")
	cachetest.Must(0, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
	return path
}

// skewedKey returns a number below n. Low ones are the most popular.
func skewedKey(r *rand.Rand, n int) int { return r.IntN(1 + r.IntN(n)) }

type redisClient struct{ lineClient }

// do sends a command and returns its reply as text. A nil reply is "".
func (c redisClient) do(format string, args ...any) string {
	c.send(format, args...)
	line := c.readLine()
	switch {
	case line == "$-1", line == "-ERR no such key":
		return ""
	case line[0] == '-':
		panic(line)
	case line[0] != '$':
		return line[1:]
	}
	length := cachetest.Must(strconv.Atoi(line[1:]))
	text := make([]byte, length+len("\r\n"))
	cachetest.Must(io.ReadFull(c.replies, text))
	return string(text[:length])
}

// redisRun is the output of MONITOR for some traffic, and what Redis counted meanwhile.
type redisRun struct {
	path         string
	hits, misses int
}

func (r redisRun) hitRatio() float64 { return float64(r.hits) / float64(r.hits+r.misses) }

// redisTraffic describes a client. prepare, if not nil, runs before the log begins.
type redisTraffic struct {
	prepare func(c redisClient)
	request func(c redisClient, r *rand.Rand)
}

// monitorRedis sends the traffic to a new server.
func monitorRedis(t *testing.T, requests int, traffic redisTraffic) redisRun {
	t.Helper()
	dir := cachetest.Must(os.MkdirTemp("", "redis")) //nolint:usetesting // a socket's path must be short
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	socket := filepath.Join(dir, "socket")
	startServer(t, "redis-server", "--port", "0", "--unixsocket", socket, "--save", "", "--dir", dir)

	client := redisClient{dialServer(t, "unix", socket)}
	monitor := redisClient{dialServer(t, "unix", socket)}
	if traffic.prepare != nil {
		traffic.prepare(client)
	}
	monitor.do("MONITOR") // the server buffers the log until it is read
	r := rand.New(rand.NewPCG(1, 1))
	for range requests {
		traffic.request(client, r)
	}
	stats := regexp.MustCompile(`keyspace_hits:(\d+)\s+keyspace_misses:(\d+)`).FindStringSubmatch(client.do("INFO stats"))
	client.do("ECHO end")

	log := []string{"OK"} // as redis-cli writes it
	for !strings.Contains(log[len(log)-1], `"ECHO"`) {
		log = append(log, strings.TrimPrefix(monitor.readLine(), "+"))
	}
	return redisRun{
		path:   saveLog(t, log),
		hits:   cachetest.Must(strconv.Atoi(stats[1])),
		misses: cachetest.Must(strconv.Atoi(stats[2])),
	}
}

// burstInterval paces a client that sets TTLs, so that some keys expire. Redis keeps a key
// up to a millisecond past its deadline, and a replay does not. The TTLs below are 2 ms more
// than a multiple of this, so that millisecond falls between two bursts of requests.
const burstInterval = 5 * time.Millisecond

// cacheAside returns a client that fills its misses, and now and then sends one of the
// other commands. In those, KEY is the key that it read and OTHER is another.
func cacheAside(read, fill string, others ...string) redisTraffic {
	hasTTLs := strings.Contains(read+fill+strings.Join(others, ""), " PX ")
	request := func(c redisClient, r *rand.Rand) {
		keys := strings.NewReplacer("KEY", strconv.Itoa(skewedKey(r, 600)), "OTHER", strconv.Itoa(600+skewedKey(r, 200)))
		if c.do("%s", keys.Replace(read)) == "" {
			c.do("%s", keys.Replace(fill))
		}
		if len(others) > 0 && r.IntN(3) == 0 {
			for command := range strings.SplitSeq(others[r.IntN(len(others))], ";") {
				c.do("%s", keys.Replace(command))
			}
		}
		if hasTTLs && r.IntN(10) == 0 {
			time.Sleep(time.Until(time.Now().Truncate(burstInterval).Add(burstInterval)))
		}
	}
	return redisTraffic{request: request}
}

// lockingClient takes a lock on a miss, and reads again before it fills the key.
var lockingClient = redisTraffic{request: func(c redisClient, r *rand.Rand) {
	key := skewedKey(r, 5000)
	if c.do("GET %d", key) != "" {
		return
	}
	c.do("SET lock:%d 1 NX PX 5000", key)
	if c.do("GET %d", key) == "" {
		c.do("SET %d value", key)
	}
	c.do("DEL lock:%d", key)
}}

func TestHitRatioIsThatOfRedis(t *testing.T) {
	for name, tt := range map[string]struct {
		traffic redisTraffic
		// readsAloneDiffer says that the test would fail if the other commands were ignored.
		readsAloneDiffer bool
	}{
		"deletes": {cacheAside("GET KEY", "SET KEY value", "DEL KEY", "UNLINK KEY", "GETDEL KEY", "SET KEY other"), true},
		"TTLs":    {cacheAside("GET KEY", "SET KEY value PX 402"), true},
		"sliding": {cacheAside("GETEX KEY PX 502", "PSETEX KEY 502 value", "PEXPIRE KEY 302", "DEL KEY"), false},
		"a lock":  {lockingClient, true},
		"RENAME and COPY": {cacheAside("GET KEY", "SET KEY value PX 502",
			"SET OTHER x;DEL OTHER;RENAME OTHER KEY", "RENAME KEY OTHER;GET OTHER", "SET OTHER x;RENAMENX KEY OTHER",
			"COPY KEY OTHER;GET OTHER", "DEL KEY;DEL OTHER;COPY KEY OTHER REPLACE;GET OTHER;GET OTHER"), true},
		"XX and NX": {cacheAside("GET KEY", "SET KEY value NX",
			"DEL KEY;GET KEY;SET KEY x XX", "DEL KEY;SET KEY x XX KEEPTTL", "SET KEY x NX PX 2",
			"PEXPIRE KEY 202 NX;PEXPIRE KEY 90000 NX", "DEL KEY;EXPIRE KEY 100 NX", "PEXPIRE KEY 2 GT", "PEXPIRE KEY 90000 LT"), true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := monitorRedis(t, cachetest.Length(3000, 10_000), tt.traffic)
			got := lrulab(t, "curve", run.path, "--capacity 20000")
			ratio := got.Points[0].Ratio
			t.Logf("Redis counts %.2f%%, and lrulab %.2f%%", 100*run.hitRatio(), 100*ratio)
			if got.Trace.Requests != run.hits+run.misses || math.Abs(ratio-run.hitRatio()) > 0.005 || len(got.Trace.Warnings) > 0 {
				t.Errorf("Redis counts %d hits and %d misses, and lrulab %+v in %+v", run.hits, run.misses, got.Points[0], got.Trace)
			}

			readsAlone := lrulab(t, "curve", run.path, "--capacity 20000 --where command=get,getdel,getex")
			if tt.readsAloneDiffer && readsAlone.Points[0].Ratio < run.hitRatio()+0.05 {
				t.Errorf("the reads alone score %v, so the test shows nothing", readsAlone.Points[0].Ratio)
			}
			if trace := readsAlone.Trace; name == "a lock" && readsAlone.Points[0].LRU != trace.Requests-trace.Distinct {
				t.Errorf("with only the reads, every miss must store its key: got %+v in %+v", readsAlone.Points[0], trace)
			}
		})
	}
}

// storeKeys returns a function that stores every step-th key below n.
func storeKeys(n, step int) func(redisClient) {
	return func(c redisClient) {
		for key := 0; key < n; key += step {
			c.do("SET %d value", key)
		}
	}
}

func TestWarningHasTheHitRatioOfRedis(t *testing.T) {
	denyList := func(c redisClient, r *rand.Rand) {
		key := skewedKey(r, 1000)
		if c.do("EXISTS %d", key) == "0" && key%5 == 0 {
			c.do("SET %d denied", key)
		}
	}
	hashes := func(c redisClient, r *rand.Rand) {
		key := skewedKey(r, 200)
		if c.do("HGET %d field", key) == "" {
			c.do("HSET %d field value", key)
		} else if r.IntN(2) == 0 {
			c.do("HDEL %d field", key)
		}
	}
	unions := func(c redisClient, r *rand.Rand) {
		key := skewedKey(r, 200)
		if c.do("SCARD union:%d", key) == "0" {
			c.do("SADD set:%d member", r.IntN(400))
			c.do("SUNIONSTORE union:%d set:%[1]d set:%d", key, key+200)
		}
	}
	for name, tt := range map[string]struct {
		traffic redisTraffic
		warning string
	}{
		"a deny list":   {redisTraffic{request: denyList}, "has not written"},
		"a warm server": {redisTraffic{storeKeys(600, 1), cacheAside("GET KEY", "SET KEY value").request}, "has not written"},
		"a half-warm server with writes": {
			redisTraffic{storeKeys(600, 2), cacheAside("GET KEY", "SET KEY value", "SET OTHER x", "PING", "PING", "SET KEY x").request},
			"has not written",
		},
		"HDEL":        {redisTraffic{request: hashes}, "HDEL"},
		"SUNIONSTORE": {redisTraffic{request: unions}, "SUNIONSTORE"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := monitorRedis(t, cachetest.Length(2000, 10_000), tt.traffic)
			got := lrulab(t, "curve", run.path, "--capacity 20000")
			if got.Trace.Requests != run.hits+run.misses {
				t.Errorf("Redis counts %d reads, and lrulab %d", run.hits+run.misses, got.Trace.Requests)
			}
			checkRangeInWarning(t, got.Trace.Warnings, tt.warning, run.hitRatio())
		})
	}
}

var rangeOfRatios = regexp.MustCompile(`between ([\d.]+)% and ([\d.]+)%`)

// checkRangeInWarning checks that a warning mentions something, with a range that has the true ratio.
func checkRangeInWarning(t *testing.T, warnings []string, mention string, ratio float64) {
	t.Helper()
	for _, warning := range warnings {
		ends := rangeOfRatios.FindStringSubmatch(warning)
		if ends == nil || !strings.Contains(warning, mention) {
			continue
		}
		low := cachetest.Must(strconv.ParseFloat(ends[1], 64))
		high := cachetest.Must(strconv.ParseFloat(ends[2], 64))
		t.Logf("the server counts %.2f%%, and lrulab says %v%% to %v%%", 100*ratio, low, high)
		if 100*ratio < low-1e-9 || 100*ratio > high+1e-9 {
			t.Errorf("the server counts %.2f%%, and the warning is %q", 100*ratio, warning)
		}
		return
	}
	t.Errorf("no warning mentions %q with a range: %q", mention, warnings)
}
