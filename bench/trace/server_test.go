package trace_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lru/lru/bench/trace"
	"github.com/lru/lru/internal/cachetest"
)

// monitorScript returns the MONITOR lines for commands between semicolons, as in
// "SET a 1; +5; GET a". A number after a plus sign lets that many seconds pass.
func monitorScript(script string) string {
	var log strings.Builder
	now := 1772528400
	for command := range strings.SplitSeq(script, "; ") {
		var seconds int
		if _, err := fmt.Sscanf(command, "+%d", &seconds); err == nil {
			now += seconds
			continue
		}
		fmt.Fprintf(&log, "%d.000000 [0 127.0.0.1:60866] \"%s\"\n", now, strings.ReplaceAll(command, " ", `" "`))
	}
	return log.String()
}

// describeMarks lists the events by operation and key, with the TTL of a write. A read
// that is NoStore ends in "!", and one that is Uncertain in "?".
func describeMarks(tr *trace.Trace) string {
	_, keys := tr.Keys()
	var events []string
	for e := range tr.Events(0, tr.Requests()) {
		text := opNames[e.Op] + " " + keys[e.Key]
		if e.NoStore {
			text += "!"
		}
		if e.Uncertain {
			text += "?"
		}
		if e.TTL > 0 && e.Op != trace.Get {
			text += " " + e.TTL.String()
		}
		events = append(events, text)
	}
	return strings.Join(events, ", ")
}

var redisScripts = []struct {
	name, script string
	opts         options
	want         string
}{
	{"cache-aside", "GET a; SET a x; GET a; DEL a; GET a", options{}, "get a!, set a, get a, del a, get a!"},
	{"a lock", "GET a; SET l 1 NX; GET a; SET a x; GET a", options{}, "get a!, set l, get a!, set a, get a"},
	{"expiry", "SET a x EX 5; +4; GET a; +1; GET a", options{}, "set a 5s, get a, get a!"},
	{"never written", "GET a; GET a; SET b x", options{}, "get a?, get a?, set b"},
	{"no writes at all", "GET a; GET a", options{}, "get a?, get a?"},
	{"many reads before the write", "GET a; GET a; GET a; SET a x", options{}, "get a!?, get a!, get a!, set a"},
	{"a read long before the write", "GET a; +60; SET a x", options{}, "get a!?, set a"},
	{"only deleted", "GET a; DEL a; GET a; GET a", options{}, "get a?, del a, get a!, get a!"},
	{"a flush", "SET a x; FLUSHDB; GET a", options{}, "set a, del a, get a!"},

	{"SET NX", "SET a x NX EX 5; SETNX a y; SET a y NX EX 9; +5; GET a", options{}, "set a 5s, get a!"},
	{"SET XX", "SET a x; DEL a; SET a y XX; SET a y XX KEEPTTL; GET a", options{}, "set a, del a, get a!"},
	{"EXPIRE NX", "SET a x; EXPIRE a 5 NX; EXPIRE a 9 NX; +5; EXPIRE a 9 NX; GET a", options{}, "set a, renew a 5s, get a!"},
	{"EXPIRE XX, GT and LT", "SET a x; EXPIRE a 1 XX; EXPIRE a 1 GT; EXPIRE a 9 LT; EXPIRE a 20 LT; EXPIRE a 15 GT; EXPIRE a 0 GT; GET a",
		options{}, "set a, renew a 9s, renew a 15s, get a"},
	{"RENAME keeps the deadline", "SET a x EX 5; +2; RENAME a b; GET b; +3; GET b", options{}, "set a 5s, del a, set b 3s, get b, get b!"},
	{"RENAME of no key", "SET a x; DEL a; SET b x; DEL b; RENAME a b; GET b", options{}, "set a, del a, set b, del b, del a, get b!"},
	{"RENAME of a key older than the log", "DEL b; GET b; RENAME a b; GET b", options{}, "del b, get b!, del a, get b!?"},
	{"COPY of a key older than the log", "GET b; SET b x; DEL b; COPY a b; GET b; SET b y", options{}, "get b!, set b, del b, get a?, get b!, set b"},
	{"RENAME to itself", "SET a x; RENAME a a; GET a", options{}, "set a, del a, set a, get a"},
	{"RENAMENX", "SET a x; SET b x; RENAMENX a b; RENAMENX a c; GET a", options{}, "set a, set b, set c, del a, get a!"},
	{"COPY", "SET a x EX 5; SET b x; COPY a b; COPY a b REPLACE", options{}, "set a 5s, set b, get a, get a, set b 5s"},
	{"COPY to another database", "SET a x; COPY a a DB 1", options{KeyColumn: "db+key"}, "set 0 a, get 0 a, set 1 a"},
	{"a command that is not modelled", "SUNIONSTORE a b; SCARD a; HDEL c f", options{}, "get b?, get a"},

	// These options hide writes, so that every miss has to store its key.
	{"only the reads", "GET a; SET a x; DEL a; GET a", options{Where: where("command=get")}, "get a, get a"},
	{"only the reads of a log without writes", "GET a; GET a", options{Where: where("command=get")}, "get a, get a"},
	{"some of the writes", "GET a; SET a x; SETEX a 5 x", options{Where: where("command=get,set")}, "get a, set a"},
	{"another key", "GET a; SET a x", options{KeyColumn: "command"}, "get get, set set"},
	{"a rate", "GET a; SET a x; RENAME a b", options{Rate: 1}, "get a, set a, del a, set b"},
	// These do not.
	{"some of the keys", "GET a; SET a x; SET b x", options{Where: where("key=a")}, "get a!, set a"},
	{"some of the reads", "EXISTS b; GET a; SET a x", options{Where: where("command!=exists")}, "get a!, set a"},
}

func TestRedisLogShowsWhenKeysAreStored(t *testing.T) {
	for _, tt := range redisScripts {
		tr, err := read(monitorScript(tt.script), tt.opts)
		if err != nil {
			t.Errorf("%s: %v", tt.name, err)
			continue
		}
		if got := describeMarks(tr); got != tt.want {
			t.Errorf("%s:\n got %s\nwant %s", tt.name, got, tt.want)
		}
		if got, want := tr.UncertainReads(), strings.Count(tt.want, "?"); got != want {
			t.Errorf("%s: %d uncertain reads, want %d", tt.name, got, want)
		}
	}
}

func TestRenamedKeyKeepsItsSize(t *testing.T) {
	tr := cachetest.Must(read(monitorScript("SET a 12345; RENAME a b; COPY b c; GET c"), options{}))
	if got, want := describeSizes(tr), "b:5 c:5"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNewTTLIsNotCountedAsAWrite(t *testing.T) {
	tr := cachetest.Must(read(monitorScript("SET a x; EXPIRE a 5 NX; EXPIRE a 9; INCR b; GET a"), options{}))
	if tr.Writes != 2 {
		t.Errorf("got %d writes, want 2", tr.Writes)
	}
}

func TestWarningsOfServerLogs(t *testing.T) {
	// hits returns a script of one write and that many hits.
	hits := func(n int) string { return "SET a x" + strings.Repeat("; GET a", n) }
	for _, tt := range []struct{ script, want string }{
		{hits(98) + "; GET b; GET b", ""},
		{hits(97) + "; GET b; GET b; GET b", "3 of 100 reads|has not written|between 97.0% and 100.0%"},
		{hits(98) + "; HSET h f v; HDEL h f; HGET h f; HGET h f; LPOP queue", ""},
		{hits(96) + "; ZADD z 1 m; ZCARD z; ZREMRANGEBYSCORE z 0 9; ZCARD z; ZCARD z; SUNIONSTORE u a; LPOP queue",
			"3 of 100 reads|changed by ZREMRANGEBYSCORE. |between 98.0% and 100.0%"},
	} {
		tr := cachetest.Must(read(monitorScript(tt.script), options{}))
		warnings := slices.DeleteFunc(tr.Warnings, func(w string) bool { return strings.Contains(w, "did not carry the value") })
		checkWarnings(t, tt.script[len(tt.script)-60:], warnings, tt.want)
	}
}

// watchLog returns the output of memcached's watch for lines such as "item_get key=a".
func watchLog(events ...string) string {
	log := "OK\n"
	for i, event := range events {
		log += fmt.Sprintf("ts=1772528400.%d gid=%d type=%s size=1\n", 9000+1000*i, i+1, event)
	}
	return log
}

var memcachedLogs = []struct{ name, log, want string }{
	{"the lookup before a store", watchLog(
		"item_get key=a status=not_found cfd=20",
		"item_get key=a status=not_found cfd=20",
		"item_store key=a status=stored cmd=set ttl=60 cfd=20",
		"item_get key=a status=found cfd=20",
	), "get a!, set a 1m0s, get a"},
	{"another connection in between", watchLog(
		"item_get key=a status=not_found cfd=20",
		"item_get key=b status=not_found cfd=21",
		"item_get key=a status=not_found cfd=21",
		"item_store key=a status=stored cmd=set ttl=0 cfd=20",
	), "get b!, get a!, set a"},
	{"a store that fails, an eviction and a delete", watchLog(
		"item_get key=a status=found cfd=20",
		"item_get key=a status=found cfd=20",
		"item_store key=a status=not_stored cmd=add ttl=0 cfd=20",
		"eviction key=b fetch=no ttl=-1",
		"item_get key=a status=found cfd=20",
		"deleted key=a cmd=delete",
	), "get a?, del a"},
	{"a TTL in the past", watchLog(
		"item_get key=b status=not_found cfd=20",
		"item_store key=a status=stored cmd=set ttl=4294967232 cfd=20",
	), "get b!, del a"},
}

func TestMemcachedWatch(t *testing.T) {
	for _, tt := range memcachedLogs {
		for _, log := range []string{tt.log, wrap("docker", tt.log)} {
			tr, err := read(log, options{})
			if err != nil {
				t.Errorf("%s: %v", tt.name, err)
			} else if got := describeMarks(tr); got != tt.want {
				t.Errorf("%s:\n got %s\nwant %s", tt.name, got, tt.want)
			}
		}
	}
}

func TestMemcachedMicrosecondsAreNotPadded(t *testing.T) {
	log := watchLog("item_get key=a", "item_get key=a") // at .9000 and .10000
	tr := cachetest.Must(read(log, options{Times: true}))
	if got := requestTimes(tr); !slices.Equal(got, []time.Duration{0, time.Millisecond}) {
		t.Errorf("the times are %v", got)
	}
}

func TestWarningsOfMemcached(t *testing.T) {
	const store = "item_store key=a status=stored ttl=0 cfd=20"
	const found, notFound = "item_get key=a status=found cfd=21", "item_get key=a status=not_found cfd=21"
	for _, tt := range []struct{ log, want string }{
		{watchLog(store, found, found), ""},
		{watchLog(store, found, notFound), "1 of 2 reads|another outcome|between 50.0% and 100.0%"},
		{watchLog(store, found) + "skipped=12\n" + watchLog(found), "left 12 lines out"},
		{watchLog(slices.Repeat([]string{found}, 200)...), "watch fetchers mutations"},
	} {
		checkWarnings(t, tt.log, cachetest.Must(read(tt.log, options{})).Warnings, tt.want)
	}
}

func TestErrorNamesTheLineOfAHeldRow(t *testing.T) {
	events := slices.Repeat([]string{"item_get key=a status=found n=1"}, 100)
	events[2] = "item_get key=a status=found n=many"
	_, err := read(watchLog(events...), options{CountColumn: "n"})
	if err == nil || !strings.Contains(err.Error(), `trace: line 4: the count "many"`) {
		t.Errorf("got %v", err)
	}
}
