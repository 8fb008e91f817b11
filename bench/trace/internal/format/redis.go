package format

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// redisFormat is the output of Redis's MONITOR. rediscommands.go says what each command does.
//
//	1772528401.107412 [0 127.0.0.1:60866] "GET" "user:7"
var redisFormat = Format{Name: "redis", isLine: isMonitorLine, fit: fitRedis, read: readRedis}

var monitorStart = regexp.MustCompile(`(?:^|[+ ])\d+\.\d{6} \[\d+ [^"]*\] "`)

func isMonitorLine(line []byte) bool {
	return bytes.Contains(line, []byte(`] "`)) && monitorStart.Match(line)
}

func fitRedis(s *sample) fitness { return s.fitOfLog("redis") }

// The cells of a row.
const (
	redisTimeCell = iota
	redisDBCell
	redisClientCell
	redisCommandCell
	redisKeyCell
)

var redisNames = []string{"time", "db", "client", "command", "key"}

func readRedis(f *File) error {
	schema := model.Schema{
		Noun:       "field",
		Names:      redisNames,
		Key:        "key",
		Time:       "time",
		TimeUnit:   time.Second,
		StatesTTLs: true,
		ServerKey:  []string{"key", "db"},
	}
	if f.opts.KeyColumn != "" {
		schema.Label = labelsFrom(redisNames)
	}
	if err := f.bind(schema); err != nil {
		return err
	}
	f.in.ShortenWith(shortenMonitorLine)

	c := &redisCommand{file: f, cells: make([][]byte, len(redisNames))}
	f.row.Action = &c.action
	var words [][]byte
	var lastName []byte // as it was written; the same command often comes again
	var handler redisHandler
	return f.eachLine(func(line []byte) error {
		if string(line) == "OK" || string(line) == "+OK" {
			return f.skip(model.SkipHeader)
		}
		words = splitMonitorLine(line, c.cells, words[:0])
		if len(words) == 0 {
			return f.reject(model.RejectNotRequest)
		}
		if string(words[0]) != string(lastName) {
			lastName = append(lastName[:0], words[0]...)
			c.cells[redisCommandCell] = appendLower(c.cells[redisCommandCell][:0], lastName)
			handler = redisHandlers[string(c.cells[redisCommandCell])]
		}
		return c.run(handler, words[1:])
	})
}

func appendLower(lower, word []byte) []byte {
	for _, b := range word {
		lower = append(lower, scan.ToLower(b))
	}
	return lower
}

// splitMonitorLine sets the cells of the time, the database and the client. It appends the
// command and its arguments to words, with their escapes. It returns nil for a line that
// is not of MONITOR, or is cut short.
func splitMonitorLine(line []byte, cells, words [][]byte) [][]byte {
	quote := bytes.IndexByte(line, '"')
	bracket := len("1772528401.107412 ")
	if quote > bracket && line[bracket] == '[' && line[10] == '.' && scan.IsDigit(line[0]) {
		cells[redisTimeCell] = line[:bracket-1]
	} else {
		// The line has a prefix, such as the "+" of the protocol.
		bracket = bytes.IndexByte(line[:max(quote, 0)], '[')
		_, word := scan.LastWord(line[:max(bracket, 0)])
		cells[redisTimeCell] = bytes.TrimPrefix(word, []byte("+"))
	}
	if bracket < 0 || quote < bracket+len("[0] ") || string(line[quote-2:quote]) != "] " {
		return nil
	}
	db, client := scan.FirstWord(line[bracket+1 : quote-2])
	cells[redisDBCell] = db
	cells[redisClientCell] = client[min(1, len(client)):]
	if len(cells[redisTimeCell]) == 0 || !scan.IsNumber(db) {
		return nil
	}

	rest := line[quote:]
	if len(rest) >= len(`"GET" `) && isGetOrSet(rest[:len(`"GET" `)]) {
		// The commonest commands are too short to be worth a search for their end.
		words = append(words, rest[1:4])
		rest = rest[len(`"GET" `):]
	}
	for len(rest) > 0 {
		length := scan.ClosingQuote(rest[1:])
		if rest[0] != '"' || length < 0 {
			return nil
		}
		words = append(words, rest[1:1+length])
		rest = rest[min(length+len(`"" `), len(rest)):]
	}
	return words
}

func isGetOrSet(word []byte) bool {
	switch string(word) {
	case `"GET" `, `"get" `, `"SET" `, `"set" `:
		return true
	}
	return false
}

const (
	// maxMonitorLine allows for a value of 512 MiB, each byte of which may take four.
	maxMonitorLine = 4 << 30
	// maxShortenedLine limits a line once its long arguments have been replaced.
	maxShortenedLine = 64 << 20
	// maxArgument is the length of the longest argument that is not replaced.
	maxArgument = 64 << 10
	// lengthMark and a number replace an argument of that many bytes. Redis never writes
	// this escape.
	lengthMark = `\#`
)

// shortenMonitorLine is a [stream.Shortener]. Only the length of a value matters, so it
// replaces each long argument with that.
func shortenMonitorLine(next func() (part []byte, more bool, err error)) ([]byte, error) {
	var s monitorShortener
	var total int64
	for {
		part, more, err := next()
		if err != nil {
			return nil, err
		}
		for _, b := range part {
			s.add(b)
		}
		total += int64(len(part))
		if total > maxMonitorLine || len(s.line) > maxShortenedLine {
			return nil, errors.New("a command of more than 4 GiB, or of 64 MiB without its long values, which is the limit")
		}
		if !more {
			return s.line, nil
		}
	}
}

// monitorShortener is the state of shortenMonitorLine between bytes.
type monitorShortener struct {
	line []byte

	inArgument bool
	start      int   // where in line the argument begins
	size       int64 // its length so far, with escapes decoded

	afterBackslash bool
	hexDigitsLeft  int
}

func (s *monitorShortener) add(b byte) {
	switch {
	case !s.inArgument:
		s.inArgument = b == '"'
		s.start = len(s.line) + 1
		s.size = 0
	case s.afterBackslash:
		s.afterBackslash = false
		if b == 'x' {
			s.hexDigitsLeft = 2
		}
	case s.hexDigitsLeft > 0:
		s.hexDigitsLeft--
	case b == '"':
		if s.size > maxArgument {
			s.line = append(s.line[:s.start], lengthMark...)
			s.line = strconv.AppendInt(s.line, s.size, 10)
		}
		s.inArgument = false
	default:
		s.size++
		s.afterBackslash = b == '\\'
	}
	if !s.inArgument || s.size <= maxArgument {
		s.line = append(s.line, b)
	}
}

// argumentLength returns the number of bytes that the client sent for an argument.
func argumentLength(arg []byte) int64 {
	if scan.HasPrefix(arg, lengthMark) {
		if n, ok := scan.WholeNumber(arg[len(lengthMark):]); ok {
			return int64(min(n, maxMonitorLine))
		}
	}
	length := len(arg)
	for {
		i := bytes.IndexByte(arg, '\\')
		if i < 0 || i+1 == len(arg) {
			return int64(max(length, 0))
		}
		if arg[i+1] == 'x' {
			length -= len(`\xff`) - 1
		} else {
			length--
		}
		arg = arg[i+2:]
	}
}
