package format

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// command is a line of MONITOR, which it turns into rows.
type command struct {
	rows  Rows
	cells [][]byte
	args  [][]byte // as they were written

	act   Act
	key   []byte
	acted bool
	err   error // the first from rows
}

// commands says what each does to a cache. A script is left out, since MONITOR shows
// the commands that it runs.
var commands = func() map[string]func(*command) {
	table := map[string]func(*command){}
	for names, run := range map[string]func(*command){
		`get getrange substr strlen digest getbit bitcount bitpos bitfield_ro type dump ttl pttl expiretime pexpiretime sort_ro
		hget hmget hgetall hkeys hvals hlen hexists hstrlen hrandfield hscan httl hpttl hexpiretime hpexpiretime
		lindex llen lrange lpos scard sismember smismember smembers srandmember sscan
		zcard zcount zlexcount zscore zmscore zrank zrevrank zrandmember zscan
		zrange zrangebylex zrangebyscore zrevrange zrevrangebylex zrevrangebyscore
		geodist geohash geopos geosearch georadius_ro georadiusbymember_ro xlen xrange xrevrange xpending
		arget armget argetrange arlen arcount arinfo arnext arscan argrep arop arlastitems
		json.get json.type`: func(c *command) { c.do(0, Act{}) },
		"mget exists touch sdiff sinter sunion pfcount": func(c *command) { c.each(0, len(c.args), Get) },
		"json.mget":    func(c *command) { c.each(0, len(c.args)-1, Get) },
		"lcs":          func(c *command) { c.each(0, 2, Get) },
		"object xinfo": func(c *command) { c.do(1, Act{}) },
		"memory": func(c *command) {
			if c.option(0, "usage") == 0 {
				c.do(1, Act{})
			}
		},
		"zdiff zinter zunion zintercard sintercard": func(c *command) {
			n, _ := scan.WholeNumber(CellAt(c.args, 0))
			c.each(1, int(min(n, uint64(len(c.args)))), Get)
		},
		"xread": func(c *command) {
			from := c.option(0, "streams") + 1
			c.each(from, (len(c.args)-from)/2, Get)
		},

		"set":    (*command).set,
		"setnx":  func(c *command) { c.do(0, c.storing(Set, 1, 1)) },
		"setex":  func(c *command) { c.until(c.storing(Set, 2, 1), 1, "ex") },
		"psetex": func(c *command) { c.until(c.storing(Set, 2, 1), 1, "px") },
		"mset msetnx": func(c *command) {
			for i := 0; i+1 < len(c.args); i += 2 {
				c.do(i, c.storing(Set, i+1, 1))
			}
		},
		"getset": func(c *command) {
			c.do(0, Act{})
			c.do(0, c.storing(Set, 1, 1))
		},
		// These keep the deadline. The size of a collection is taken from its last write.
		"hset hmset hsetnx sadd zadd lpush rpush geoadd xadd json.set":                                  func(c *command) { c.do(0, c.storing(Update, 1, len(c.args))) },
		"incr incrby incrbyfloat decr decrby append setrange setbit hincrby hincrbyfloat zincrby pfadd": func(c *command) { c.do(0, Act{Op: Update}) },
		"copy": func(c *command) { c.do(1, Act{Op: Set}) },
		"rename renamenx": func(c *command) {
			c.do(0, Act{Op: Delete})
			c.do(1, Act{Op: Set})
		},

		"expire":    func(c *command) { c.expire("ex") },
		"pexpire":   func(c *command) { c.expire("px") },
		"expireat":  func(c *command) { c.expire("exat") },
		"pexpireat": func(c *command) { c.expire("pxat") },
		"persist":   func(c *command) { c.do(0, Act{Op: Renew}) },
		"getex": func(c *command) {
			if c.do(0, Act{}); len(c.args) > 1 {
				c.withLifetime(Act{Op: Renew}, 1)
			}
		},

		"del unlink": func(c *command) { c.each(0, len(c.args), Delete) },
		"getdel": func(c *command) {
			c.do(0, Act{})
			c.do(0, Act{Op: Delete})
		},
		"flushdb":  func(c *command) { c.emit(nil, Act{Op: Flush, Scope: c.scope()}) },
		"flushall": func(c *command) { c.emit(nil, Act{Op: Flush}) },
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = run
		}
	}
	return table
}()

// set takes NX for a plain write. It follows a miss, which has stored the key already.
func (c *command) set() {
	act := c.storing(Set, 1, 1)
	if c.option(2, "get") >= 0 {
		c.do(0, Act{})
	}
	switch {
	case c.option(2, "keepttl") >= 0:
		act.Op = Update
	case c.option(2, "xx") >= 0:
		act.Op = Renew
	}
	c.withLifetime(act, 2)
}

func (c *command) expire(kind string) {
	act := Act{Op: Renew}
	if c.option(2, "nx") >= 0 {
		act.Op = Update
	}
	c.until(act, 1, kind)
}

// withLifetime acts on the first key, with the lifetime that the options give.
func (c *command) withLifetime(act Act, from int) {
	for _, kind := range [...]string{"ex", "px", "exat", "pxat"} {
		if i := c.option(from, kind); i >= 0 {
			c.until(act, i+1, kind)
			return
		}
	}
	c.do(0, act)
}

// until acts on the first key, with the lifetime in an argument: in seconds or
// milliseconds, from now or from 1970.
func (c *command) until(act Act, arg int, kind string) {
	n, err := strconv.ParseInt(string(CellAt(c.args, arg)), 10, 64)
	if err != nil || n <= 0 && act.Sized { // Redis refuses the command
		return
	}
	unit := time.Second
	if kind[0] == 'p' {
		unit = time.Millisecond
	}
	const longest = 9e18
	if act.TTL = time.Duration(min(max(n, 0), longest/int64(unit))) * unit; strings.HasSuffix(kind, "at") {
		now, _ := time.ParseDuration(string(c.cells[redisTime]) + "s") // a bad one is found where times are read
		act.TTL -= now
	}
	if act.TTL <= 0 {
		act = Act{Op: Delete}
	}
	c.do(0, act)
}

// option returns the index of a word among the arguments from one on, or -1.
func (c *command) option(from int, word string) int {
	from = min(from, len(c.args))
	if i := slices.IndexFunc(c.args[from:], func(arg []byte) bool { return bytes.EqualFold(arg, []byte(word)) }); i >= 0 {
		return from + i
	}
	return -1
}

// storing returns a write whose value is up to n arguments.
func (c *command) storing(op Op, from, n int) Act {
	act := Act{Op: op, Sized: true}
	for i := from; i < min(from+n, len(c.args)); i++ {
		act.Size += lengthOf(c.args[i])
	}
	return act
}

func (c *command) each(from, n int, op Op) {
	for i := range n {
		c.do(from+i, Act{Op: op})
	}
}

// do acts on the key in an argument, if there is one.
func (c *command) do(arg int, act Act) {
	if arg >= len(c.args) {
		return
	}
	key := c.args[arg]
	if act.Scope = c.scope(); bytes.IndexByte(key, '\\') >= 0 {
		c.key = appendUnescaped(c.key[:0], key)
		key = c.key
	}
	c.emit(key, act)
}

func (c *command) scope() int {
	db, _ := scan.WholeNumber(c.cells[redisDB])
	return 1 + int(db%(1<<15))
}

func (c *command) emit(key []byte, act Act) {
	if c.cells[redisKey], c.acted = key, true; c.err == nil {
		c.act.Op, c.act.Size, c.act.Sized, c.act.TTL, c.act.Scope = act.Op, act.Size, act.Sized, act.TTL, act.Scope
		c.err = c.rows.Command(c.cells, &c.act)
	}
}
