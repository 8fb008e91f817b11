package format

import (
	"bytes"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
	"github.com/lru/lru/bench/trace/internal/when"
)

// redisHandler emits the rows of one command.
type redisHandler func(*redisCommand)

// redisCommands says what each command does to a cache. The reads are those that Redis
// counts in keyspace_hits and keyspace_misses. Scripts are not listed, because MONITOR
// shows the commands that they run.
var redisCommands = []struct {
	names   string
	handler redisHandler
}{
	// Reads.
	{
		`get getrange substr strlen digest getbit bitcount bitpos bitfield_ro type dump ttl pttl expiretime pexpiretime sort_ro
		hget hmget hgetall hkeys hvals hlen hexists hstrlen hrandfield hscan httl hpttl hexpiretime hpexpiretime
		lindex llen lrange lpos scard sismember smismember smembers srandmember sscan
		zcard zcount zlexcount zscore zmscore zrank zrevrank zrandmember zscan
		zrange zrangebylex zrangebyscore zrevrange zrevrangebylex zrevrangebyscore
		geodist geohash geopos geosearch georadius_ro georadiusbymember_ro xlen xrange xrevrange xpending
		arget armget argetrange arlen arcount arinfo arnext arscan argrep arop arlastitems
		json.get json.type`,
		func(c *redisCommand) { c.emit(0, model.Get) },
	},
	{"mget exists touch sdiff sinter sunion pfcount", func(c *redisCommand) { c.emitEach(0, len(c.args), model.Get) }},
	{"json.mget", func(c *redisCommand) { c.emitEach(0, len(c.args)-1, model.Get) }},
	{"lcs", func(c *redisCommand) { c.emitEach(0, 2, model.Get) }},
	{"object xinfo", func(c *redisCommand) { c.emit(1, model.Get) }},
	{"zdiff zinter zunion zintercard sintercard", func(c *redisCommand) { c.emitCounted(0, model.Get) }},
	{"memory", (*redisCommand).memory},
	{"xread", (*redisCommand).xread},

	// Writes that replace the value and its TTL.
	{"set", (*redisCommand).set},
	{"setnx", func(c *redisCommand) { c.emitAction(0, c.write(model.Set, model.IfAbsent, 1)) }},
	{"setex", func(c *redisCommand) { c.emitWithTTL(c.write(model.Set, 0, 2), 1, "ex") }},
	{"psetex", func(c *redisCommand) { c.emitWithTTL(c.write(model.Set, 0, 2), 1, "px") }},
	{"mset", func(c *redisCommand) { c.mset(0) }},
	{"msetnx", func(c *redisCommand) { c.mset(model.IfAbsent) }},
	{"getset", (*redisCommand).getset},
	{"copy", (*redisCommand).copy},
	{"rename", (*redisCommand).rename},
	{"renamenx", (*redisCommand).renamenx},

	// Writes that keep the TTL.
	{"hset hmset hsetnx sadd zadd lpush rpush geoadd xadd json.set", (*redisCommand).addToCollection},
	{
		"incr incrby incrbyfloat decr decrby append setrange setbit hincrby hincrbyfloat zincrby pfadd",
		func(c *redisCommand) { c.emit(0, model.Update) },
	},

	// Changes to the TTL.
	{"expire", func(c *redisCommand) { c.expire("ex") }},
	{"pexpire", func(c *redisCommand) { c.expire("px") }},
	{"expireat", func(c *redisCommand) { c.expire("exat") }},
	{"pexpireat", func(c *redisCommand) { c.expire("pxat") }},
	{"persist", func(c *redisCommand) { c.emit(0, model.Renew) }},
	{"getex", (*redisCommand).getex},

	// Deletes.
	{"del unlink", func(c *redisCommand) { c.emitEach(0, len(c.args), model.Delete) }},
	{"getdel", (*redisCommand).getdel},
	{"flushdb", func(c *redisCommand) { c.flush(c.scope()) }},
	{"flushall", func(c *redisCommand) { c.flush(0) }},

	// Commands that delete a collection if they leave it empty.
	{
		`hdel hgetdel hgetex hexpire hpexpire hexpireat hpexpireat srem spop lpop rpop lrem ltrim
		zrem zpopmin zpopmax zremrangebyscore zremrangebyrank zremrangebylex json.del json.forget delex`,
		func(c *redisCommand) { c.emit(0, model.MayDelete) },
	},
	{"blpop brpop bzpopmin bzpopmax", func(c *redisCommand) { c.emitEach(0, len(c.args)-1, model.MayDelete) }},
	{"lmpop zmpop", func(c *redisCommand) { c.emitCounted(0, model.MayDelete) }},
	{"blmpop bzmpop", func(c *redisCommand) { c.emitCounted(1, model.MayDelete) }},
	{"smove lmove blmove rpoplpush brpoplpush", (*redisCommand).moveElement},

	// Commands whose result may or may not be a key.
	{"restore move bitfield hsetex json.merge json.mset", func(c *redisCommand) { c.emit(0, model.MayWrite) }},
	{"sunionstore sinterstore sdiffstore", func(c *redisCommand) { c.storeResult(0, 1, len(c.args)) }},
	{"zunionstore zinterstore zdiffstore", func(c *redisCommand) { c.storeResult(0, 2, c.countAt(1)) }},
	{"zrangestore geosearchstore", func(c *redisCommand) { c.storeResult(0, 1, 1) }},
	{"bitop", func(c *redisCommand) { c.storeResult(1, 2, len(c.args)) }},
	{"pfmerge", func(c *redisCommand) { c.storeResult(0, 0, len(c.args)) }},
	{"sort georadius georadiusbymember", (*redisCommand).readAndMaybeStore},
}

// redisHandlers is redisCommands by name.
var redisHandlers = func() map[string]redisHandler {
	handlers := map[string]redisHandler{}
	for _, group := range redisCommands {
		for name := range strings.FieldsSeq(group.names) {
			handlers[name] = group.handler
		}
	}
	return handlers
}()

// redisCommand is a line of MONITOR that is being turned into rows.
type redisCommand struct {
	file  *File
	cells [][]byte
	args  [][]byte // with their escapes

	action model.Action // of the current row
	key    []byte       // a buffer for a key that has escapes

	replayed bool  // some row of this command is replayed
	err      error // the first error from the sink
}

// run emits the rows of a command. handler is nil for one that is not in redisCommands.
func (c *redisCommand) run(handler redisHandler, args [][]byte) error {
	c.args = args
	c.replayed = false
	if handler != nil {
		handler(c)
	}
	if !c.replayed && c.err == nil {
		return c.file.skip(model.SkipNotRead)
	}
	return c.err
}

func (c *redisCommand) memory() {
	if c.findOption(0, "usage") == 0 {
		c.emit(1, model.Get)
	}
}

// xread reads the keys after STREAMS, which are followed by as many IDs.
func (c *redisCommand) xread() {
	first := c.findOption(0, "streams") + 1
	c.emitEach(first, (len(c.args)-first)/2, model.Get)
}

func (c *redisCommand) set() {
	const firstOption = 2
	action := c.write(model.Set, 0, 1)
	if len(c.args) == firstOption {
		c.emitAction(0, action)
		return
	}
	if c.findOption(firstOption, "get") >= 0 {
		c.emit(0, model.Get)
	}
	if c.findOption(firstOption, "nx") >= 0 {
		action.If = model.IfAbsent
	}
	if c.findOption(firstOption, "xx") >= 0 {
		action.Op, action.If = model.Renew, model.IfPresent
	}
	if c.findOption(firstOption, "keepttl") >= 0 {
		action.Op = model.Update
	}
	c.emitWithOptions(action, firstOption)
}

func (c *redisCommand) mset(conditions model.Conditions) {
	for key := 0; key+1 < len(c.args); key += 2 {
		c.emitAction(key, c.write(model.Set, conditions, key+1))
	}
}

func (c *redisCommand) getset() {
	c.emit(0, model.Get)
	c.emitAction(0, c.write(model.Set, 0, 1))
}

func (c *redisCommand) getdel() {
	c.emit(0, model.Get)
	c.emit(0, model.Delete)
}

func (c *redisCommand) getex() {
	c.emit(0, model.Get)
	if len(c.args) > 1 {
		c.emitWithOptions(model.Action{Op: model.Renew}, 1)
	}
}

// addToCollection takes the size of a collection to be that of its last write.
func (c *redisCommand) addToCollection() {
	action := model.Action{Op: model.Update, Sized: true}
	for i := 1; i < len(c.args); i++ {
		action.Size += argumentLength(c.args[i])
	}
	c.emitAction(0, action)
}

func (c *redisCommand) copy() {
	const firstOption = 2
	conditions := model.IfSourcePresent
	if c.findOption(firstOption, "replace") < 0 {
		conditions |= model.IfAbsent
	}
	c.emit(0, model.Get)
	c.emit(0, model.Source)
	if db := c.findOption(firstOption, "db"); db >= 0 && db+1 < len(c.args) {
		c.cells[redisDBCell] = c.args[db+1]
	}
	c.emitAction(1, model.Action{Op: model.Set, If: conditions})
}

func (c *redisCommand) rename() {
	c.emit(0, model.Source)
	c.emit(0, model.Delete)
	c.emitAction(1, model.Action{Op: model.Set, If: model.IfSourcePresent})
}

func (c *redisCommand) renamenx() {
	c.emit(0, model.Source)
	c.emitAction(1, model.Action{Op: model.Set, If: model.IfSourcePresent | model.IfAbsent})
	c.emitAction(0, model.Action{Op: model.Delete, If: model.IfCopied})
}

// expire handles EXPIRE and its variants. unit is as for emitWithTTL.
func (c *redisCommand) expire(unit string) {
	action := model.Action{Op: model.Renew}
	for _, option := range c.args[min(2, len(c.args)):] {
		switch strings.ToLower(string(option)) {
		case "nx":
			// Update keeps a deadline, which is the nearest thing if the condition cannot be checked.
			action.Op = model.Update
			action.If |= model.IfPresent | model.IfNoTTL
		case "xx":
			action.If |= model.IfHasTTL
		case "gt":
			action.If |= model.IfLater
		case "lt":
			action.If |= model.IfSooner
		}
	}
	c.emitWithTTL(action, 1, unit)
}

func (c *redisCommand) flush(scope int) {
	c.action = model.Action{Op: model.Flush, Scope: scope}
	c.send(nil)
}

func (c *redisCommand) moveElement() {
	c.emit(0, model.MayDelete)
	c.emit(1, model.MayWrite)
}

// storeResult handles a command that reads up to n keys, and stores a result if it is not empty.
func (c *redisCommand) storeResult(destination, firstSource, n int) {
	c.emitEach(firstSource, n, model.Get)
	c.emit(destination, model.MayWrite)
}

func (c *redisCommand) readAndMaybeStore() {
	c.emit(0, model.Get)
	for _, option := range []string{"store", "storedist"} {
		if i := c.findOption(1, option); i >= 0 {
			c.emit(i+1, model.MayWrite)
		}
	}
}

// findOption returns the index of a lower-case word among the arguments from index first
// on, or -1.
func (c *redisCommand) findOption(first int, word string) int {
	for i := first; i < len(c.args); i++ {
		arg := c.args[i]
		// The length and the first letter settle most cases without a call.
		if len(arg) == len(word) && scan.ToLower(arg[0]) == word[0] && bytes.EqualFold(arg, []byte(word)) {
			return i
		}
	}
	return -1
}

// countAt returns the number of keys that an argument gives.
func (c *redisCommand) countAt(arg int) int {
	n, _ := scan.WholeNumber(model.CellAt(c.args, arg))
	return int(min(n, uint64(len(c.args))))
}

// write returns the action that stores the value in an argument.
func (c *redisCommand) write(op model.Op, conditions model.Conditions, valueArg int) model.Action {
	return model.Action{Op: op, If: conditions, Size: argumentLength(model.CellAt(c.args, valueArg)), Sized: true}
}

// emitWithOptions acts on the first key, with the TTL that the options give, if any.
func (c *redisCommand) emitWithOptions(action model.Action, firstOption int) {
	for _, unit := range [...]string{"ex", "px", "exat", "pxat"} {
		if i := c.findOption(firstOption, unit); i >= 0 {
			c.emitWithTTL(action, i+1, unit)
			return
		}
	}
	c.emitAction(0, action)
}

// emitWithTTL acts on the first key, with the TTL in an argument. unit is named as in SET:
// "ex" and "px" are seconds and milliseconds from now, and "exat" and "pxat" from 1970.
func (c *redisCommand) emitWithTTL(action model.Action, ttlArg int, unit string) {
	n, err := strconv.ParseInt(string(model.CellAt(c.args, ttlArg)), 10, 64)
	if err != nil || n <= 0 && action.Sized {
		return // Redis refuses the command
	}
	step := time.Second
	if unit[0] == 'p' {
		step = time.Millisecond
	}
	action.TTL = time.Duration(min(max(n, 0), when.MaxNanos/int64(step))) * step
	if strings.HasSuffix(unit, "at") {
		now, _ := time.ParseDuration(string(c.cells[redisTimeCell]) + "s") // the next stage reports a bad time
		action.TTL -= now
	}
	if action.TTL <= 0 {
		action = model.Action{Op: model.Delete, If: action.If}
	}
	c.emitAction(0, action)
}

// emitCounted acts on the keys that follow their number.
func (c *redisCommand) emitCounted(countArg int, op model.Op) {
	c.emitEach(countArg+1, c.countAt(countArg), op)
}

// emitEach acts on up to n keys.
func (c *redisCommand) emitEach(firstArg, n int, op model.Op) {
	for i := range n {
		c.emit(firstArg+i, op)
	}
}

// emit acts on the key in an argument, with no size, TTL or condition.
func (c *redisCommand) emit(keyArg int, op model.Op) {
	c.action = model.Action{Op: op}
	if op == model.MayDelete || op == model.MayWrite {
		c.action.Command = string(c.cells[redisCommandCell])
	}
	c.sendArgument(keyArg)
}

// emitAction acts on the key in an argument.
func (c *redisCommand) emitAction(keyArg int, action model.Action) {
	c.action = action
	c.sendArgument(keyArg)
}

// sendArgument sends c.action for the key in an argument, if the command has that many.
func (c *redisCommand) sendArgument(keyArg int) {
	if keyArg >= len(c.args) {
		return
	}
	key := c.args[keyArg]
	if bytes.IndexByte(key, '\\') >= 0 {
		c.key = scan.AppendUnescaped(c.key[:0], key)
		key = c.key
	}
	c.action.Scope = c.scope()
	c.send(key)
}

func (c *redisCommand) send(key []byte) {
	c.cells[redisKeyCell] = key
	if !c.action.Op.IsServerHint() {
		c.replayed = true
	}
	if c.err == nil {
		c.err = c.file.addRow(c.cells)
	}
}

// scope returns the [model.Action.Scope] of the command's database. It fits 16 bits.
func (c *redisCommand) scope() int {
	db, _ := scan.WholeNumber(c.cells[redisDBCell])
	return 1 + int(db%(1<<15))
}
