package format

import (
	"bytes"
	"encoding/hex"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/lru/lru/bench/trace/internal/scan"
)

// redis is the output of MONITOR. commands.go says what each command does.
var redis = Format{Name: "redis", isLine: isMonitored, fit: func(s *sample) fitness { return s.fitOfLog("redis") }, read: readRedis}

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

func readRedis(p *File) error {
	s := Schema{Noun: "field", Names: redisNames, Key: "key", Time: "time", TimeUnit: time.Second, States: true}
	if p.Asked.Key != "" {
		s.Label = labels(redisNames)
	}
	if err := p.bind(s); err != nil {
		return err
	}
	p.Shorten = shortenMonitored
	c := &command{rows: p.Rows, cells: make([][]byte, len(redisNames))}
	var words [][]byte
	var name []byte
	var run func(*command)
	return p.eachLine(func(line []byte) error {
		if string(line) == "OK" || string(line) == "+OK" {
			return p.skip(skipHeader)
		}
		if words = splitMonitored(line, c.cells, words[:0]); len(words) == 0 {
			return p.reject(skipNoRequest)
		}
		if string(words[0]) != string(name) { // the same often comes again
			name = append(name[:0], words[0]...)
			c.cells[redisCommand] = appendLower(c.cells[redisCommand][:0], name)
			run = commands[string(c.cells[redisCommand])]
		}
		if c.args, c.acted = words[1:], false; run != nil {
			run(c)
		}
		if !c.acted {
			return p.skip(skipNoRead)
		}
		return c.err
	})
}

func appendLower(lower, word []byte) []byte {
	for _, b := range word {
		if scan.IsLetter(b) {
			b |= 0x20
		}
		lower = append(lower, b)
	}
	return lower
}

// splitMonitored fills the first cells, and appends the command and its arguments as
// they were written. It returns nil for any other line, or one that is cut.
func splitMonitored(line []byte, cells, words [][]byte) [][]byte {
	quote, open := bytes.IndexByte(line, '"'), len("1772528401.107412 ")
	usual := quote > open && line[open] == '[' && line[10] == '.' && scan.IsDigit(line[0])
	if !usual {
		open = bytes.IndexByte(line[:max(quote, 0)], '[')
	}
	if open < 0 || quote < open+4 || string(line[quote-2:quote]) != "] " {
		return nil
	}
	if cells[redisTime] = line[:max(open-1, 0)]; !usual {
		_, word := scan.LastWord(line[:open])
		cells[redisTime] = bytes.TrimPrefix(word, []byte("+"))
	}
	db, client := scan.FirstWord(line[open+1 : quote-2])
	cells[redisDB], cells[redisClient] = db, client[min(1, len(client)):]
	if len(cells[redisTime]) == 0 || !scan.IsNumber(cells[redisDB]) {
		return nil
	}
	rest := line[quote:]
	if scan.HasPrefix(rest, `"GET" `) || scan.HasPrefix(rest, `"get" `) { // too short to be worth a search
		words, rest = append(words, rest[1:4]), rest[6:]
	}
	for len(rest) > 0 {
		end := scan.ClosingQuote(rest[1:])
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

// A value may have 512 MiB, and MONITOR writes a byte in up to four.
const longestMonitored, longestShortened, longestArgument = 4 << 30, 64 << 20, 64 << 10

// shortened begins an argument that stands for one of so many bytes. Redis writes no
// such escape.
const shortened = `\#`

// shortenMonitored puts the length of each long argument in its place.
func shortenMonitored(next func() ([]byte, bool, error)) (line []byte, err error) {
	start, size, total := -1, int64(0), int64(0) // of the argument that is open, if any
	skip, escaped := 0, false
	for more := true; more; {
		var part []byte
		if part, more, err = next(); err != nil {
			return nil, err
		}
		for _, b := range part {
			switch {
			case start < 0 && b == '"':
				start, size = len(line)+1, 0
			case start < 0:
			case escaped:
				if escaped = false; b == 'x' {
					skip = 2
				}
			case skip > 0:
				skip--
			case b == '"':
				if size > longestArgument {
					line = strconv.AppendInt(append(line[:start], shortened...), size, 10)
				}
				start = -1
			default:
				size, escaped = size+1, b == '\\'
			}
			if start < 0 || size <= longestArgument {
				line = append(line, b)
			}
		}
		if total += int64(len(part)); total > longestMonitored || len(line) > longestShortened {
			return nil, errors.New("a command of more than 4 GiB, or of 64 MiB without its long values, which is the limit")
		}
	}
	return line, nil
}

// lengthOf returns the bytes of an argument as it was sent.
func lengthOf(arg []byte) int64 {
	if n, ok := scan.WholeNumber(arg[min(len(shortened), len(arg)):]); ok && scan.HasPrefix(arg, shortened) {
		return int64(min(n, longestMonitored))
	}
	n := len(arg)
	for i := bytes.IndexByte(arg, '\\'); i >= 0 && i+1 < len(arg); i = bytes.IndexByte(arg, '\\') {
		if n--; arg[i+1] == 'x' {
			n -= 2
		}
		arg = arg[i+2:]
	}
	return int64(max(n, 0))
}
