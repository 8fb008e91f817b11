package trace

import (
	"bytes"
	"encoding/hex"
	"regexp"
	"slices"
	"strings"
)

// monitored matches the start of a line such as
//
//	1772528401.107412 [0 127.0.0.1:60866] "GET" "user:7"
var monitored = regexp.MustCompile(`(?:^|[+ ])\d+\.\d{6} \[\d+ [^"]*\] "`)

func isMonitored(line []byte) bool {
	return bytes.Contains(line, []byte(`] "`)) && monitored.Match(line)
}

// The cells of a row.
const (
	redisTime = iota
	redisDB
	redisClient
	redisCommand
	redisKey
)

var redisNames = []string{"time", "db", "client", "command", "key"}

func parseRedis(p *parser) error {
	if err := p.bind(schema{noun: "field", names: redisNames, key: "key"}); err != nil {
		return err
	}
	if p.opts.KeyColumn != "" {
		p.nameKey(redisNames)
	}
	cells := make([][]byte, len(redisNames))
	var words [][]byte
	var command, key []byte
	return p.eachLine(func(line []byte) error {
		if string(line) == "OK" || string(line) == "+OK" {
			p.skip(skipHeader, 1)
			return nil
		}
		if words = splitMonitored(line, cells, words[:0]); len(words) == 0 {
			return p.reject(skipNoRequest)
		}
		command = append(command[:0], words[0]...)
		for i := range command {
			if isLetter(command[i]) {
				command[i] |= 0x20
			}
		}
		var keys [][]byte
		if keysOf := reads[string(command)]; keysOf != nil {
			keys = keysOf(words[1:])
		}
		if len(keys) == 0 {
			return p.reject(skipNoRead)
		}
		for _, escaped := range keys {
			if cells[redisCommand], cells[redisKey] = command, escaped; bytes.IndexByte(escaped, '\\') >= 0 {
				key = appendUnescaped(key[:0], escaped)
				cells[redisKey] = key
			}
			if err := p.addRow(cells); err != nil {
				return err
			}
		}
		return nil
	})
}

// splitMonitored fills the first cells, and appends the command and its arguments as
// they were written. It returns nil for any other line, or one that is cut.
func splitMonitored(line []byte, cells, words [][]byte) [][]byte {
	quote := bytes.IndexByte(line, '"')
	open := bytes.IndexByte(line[:max(quote, 0)], '[')
	if open < 0 || quote < open+4 || string(line[quote-2:quote]) != "] " {
		return nil
	}
	_, cells[redisTime] = lastWord(line[:open])
	cells[redisDB], cells[redisClient], _ = bytes.Cut(line[open+1:quote-2], []byte(" "))
	if len(cells[redisTime]) == 0 || !isNumber(cells[redisDB]) {
		return nil
	}
	for rest := line[quote:]; len(rest) > 0; {
		end := closingQuote(rest[1:])
		if rest[0] != '"' || end < 0 {
			return nil
		}
		words, rest = append(words, rest[1:1+end]), rest[min(end+3, len(rest)):]
	}
	return words
}

func appendUnescaped(key, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b == '\\' && i+1 < len(text) {
			i++
			if b = text[i]; b == 'x' && i+2 < len(text) {
				if decoded, err := hex.AppendDecode(key, text[i+1:i+3]); err == nil {
					key, i = decoded, i+2
					continue
				}
			} else if n := strings.IndexByte("nrtab", b); n >= 0 {
				b = "\n\r\t\a\b"[n]
			}
		}
		key = append(key, b)
	}
	return key
}

// reads has the commands that only read, and picks the keys from their arguments. A
// script is left out, since MONITOR shows the commands that it runs.
var reads = func() map[string]func(args [][]byte) [][]byte {
	part := func(args [][]byte, from, n int) [][]byte { return args[min(from, len(args)):min(from+n, len(args))] }
	word := func(args [][]byte, want string) int {
		return slices.IndexFunc(args, func(arg []byte) bool { return bytes.EqualFold(arg, []byte(want)) })
	}
	table := map[string]func([][]byte) [][]byte{}
	for names, keysOf := range map[string]func([][]byte) [][]byte{
		`get getrange substr strlen digest getbit bitcount bitpos bitfield_ro type dump ttl pttl expiretime pexpiretime sort_ro
		hget hmget hgetall hkeys hvals hlen hexists hstrlen hrandfield hscan httl hpttl hexpiretime hpexpiretime
		lindex llen lrange lpos scard sismember smismember smembers srandmember sscan
		zcard zcount zlexcount zscore zmscore zrank zrevrank zrandmember zscan
		zrange zrangebylex zrangebyscore zrevrange zrevrangebylex zrevrangebyscore
		geodist geohash geopos geosearch georadius_ro georadiusbymember_ro xlen xrange xrevrange xpending
		arget armget argetrange arlen arcount arinfo arnext arscan argrep arop arlastitems
		json.get json.type`: func(args [][]byte) [][]byte { return part(args, 0, 1) },
		"mget exists touch sdiff sinter sunion pfcount": func(args [][]byte) [][]byte { return args },
		"json.mget":    func(args [][]byte) [][]byte { return args[:max(len(args)-1, 0)] },
		"lcs":          func(args [][]byte) [][]byte { return part(args, 0, 2) },
		"object xinfo": func(args [][]byte) [][]byte { return part(args, 1, 1) },
		"memory": func(args [][]byte) [][]byte {
			if word(args, "usage") != 0 {
				return nil
			}
			return part(args, 1, 1)
		},
		"zdiff zinter zunion zintercard sintercard": func(args [][]byte) [][]byte {
			n, _ := wholeNumber(cellAt(args, 0))
			return part(args, 1, int(min(n, uint64(len(args)))))
		},
		"xread": func(args [][]byte) [][]byte {
			from := word(args, "streams") + 1
			return part(args, from, (len(args)-from)/2)
		},
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = keysOf
		}
	}
	return table
}()
