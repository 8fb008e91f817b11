package format

// The output of memcached's "watch fetchers mutations" is logfmt:
//
//	ts=1772528410.88788 gid=13 type=item_get key=a status=not_found clsid=0 cfd=24 size=0
//	ts=1772528410.88793 gid=14 type=item_store key=a status=stored cmd=set ttl=60 clsid=1 cfd=24 size=1
//
// It has two traps. The server looks a key up before it stores or deletes it, and logs
// that as an item_get, although no client read the key. And the microseconds of ts are not
// padded with zeros, so the times above end in .088788 and .088793.

import (
	"bytes"
	"math"
	"slices"
	"time"

	"github.com/lru/lru/bench/trace/internal/model"
	"github.com/lru/lru/bench/trace/internal/phrase"
	"github.com/lru/lru/bench/trace/internal/scan"
)

// isMemcached recognises that log by its names and its first lines.
func isMemcached(names []string, lines [][]byte) bool {
	isItem := func(line []byte) bool { return bytes.Contains(line, []byte(" type=item_")) }
	return slices.Contains(names, "ts") && slices.Contains(names, "gid") && slices.ContainsFunc(lines, isItem)
}

// memcachedLookahead is the number of lines that are held back. The server's own lookup
// is usually on the line before its store, but other connections' lines may come between.
const memcachedLookahead = 64

// memcachedLog reads the log with a delay, so that a store can cancel the lookup before it.
type memcachedLog struct {
	*pairReader
	tsCell int // or -1

	// held is a ring of the last rows. Those from index sent up to added are waiting.
	held        [memcachedLookahead]heldRow
	sent, added uint

	stores  int
	dropped int // the lines that memcached says it left out
}

// heldRow is a row with its own copy of what it points to.
type heldRow struct {
	row    model.Row
	action model.Action
	// key and connection are slices of row.Text.
	key, connection []byte
	// isRequest is false for a line that is not a client's read, write or delete.
	isRequest bool

	ts, wrapperTime []byte
}

func readMemcached(r *pairReader) error {
	r.schema.TimeUnit = time.Second
	r.schema.StatesTTLs = true
	r.schema.ServerKey = []string{"key"}
	if err := r.bindSchema(); err != nil {
		return err
	}
	m := &memcachedLog{pairReader: r}
	m.tsCell = slices.IndexFunc(r.named.fields, func(field namedCell) bool { return field.name == "ts" })
	for i := range m.held {
		r.named.allocate(&m.held[i].row)
	}

	err := r.eachLine(m.readLine)
	for err == nil && m.sent < m.added {
		err = m.sendOldest()
	}
	m.warnOfGaps()
	return err
}

func (m *memcachedLog) readLine(line []byte) error {
	if string(line) == "OK" {
		return m.skip(model.SkipHeader)
	}
	if m.added-m.sent == memcachedLookahead {
		if err := m.sendOldest(); err != nil {
			return err
		}
	}
	h := &m.held[m.added%memcachedLookahead]
	h.row.Text = append(h.row.Text[:0], line...)
	h.row.Line = m.row.Line
	h.row.Sampled = m.row.Sampled
	h.row.Action = &h.action
	h.row.Time = nil
	if m.row.Time != nil {
		h.wrapperTime = append(h.wrapperTime[:0], m.row.Time...)
		h.row.Time = h.wrapperTime
	}
	if !m.setCells(&h.row, h.row.Text) {
		return m.reject(model.RejectNotRequest)
	}
	if ts := h.row.Cell(m.tsCell); ts != nil {
		h.ts = appendPaddedTime(h.ts[:0], ts)
		h.row.Cells[m.tsCell] = h.ts
	}
	m.interpret(h)
	m.added++
	return nil
}

// value returns a field of the current line, or nil.
func (m *memcachedLog) value(name string) []byte {
	if i := indexOfPair(m.pairs, name, false); i >= 0 {
		return m.pairs[i].value
	}
	return nil
}

// interpret works out what the current line does.
func (m *memcachedLog) interpret(h *heldRow) {
	h.key = m.value("key")
	h.connection = m.value("cfd")
	h.action = model.Action{}
	h.isRequest = true
	status := m.value("status")
	switch string(m.value("type")) {
	case "item_get":
		switch string(status) {
		case "found":
			h.action.Flags = model.ServerHit
		case "not_found", "expired", "flushed":
			h.action.Flags = model.ServerMiss
		}
	case "item_store":
		m.stores++
		m.cancelLookup(h)
		h.isRequest = string(status) == "stored"
		h.action.Op = model.Set
		// A TTL in the past is logged as an unsigned 32-bit number.
		if seconds, _ := scan.WholeNumber(m.value("ttl")); seconds <= math.MaxInt32 {
			h.action.TTL = time.Duration(seconds) * time.Second
		} else {
			h.action.Op = model.Delete
		}
	case "deleted":
		m.cancelLookup(h)
		h.action.Op = model.Delete
	default:
		h.isRequest = false
		lines, _ := scan.WholeNumber(m.value("skipped"))
		m.dropped = int(min(uint64(m.dropped)+min(lines, math.MaxInt32), math.MaxInt32))
	}
}

// cancelLookup finds the item_get that the server made for a store or a delete. That is the
// previous line of the same connection, or for a line that names none, of the same key.
func (m *memcachedLog) cancelLookup(change *heldRow) {
	for i := m.added; i > m.sent; i-- {
		h := &m.held[(i-1)%memcachedLookahead]
		sameKey := bytes.Equal(h.key, change.key)
		if change.connection == nil && !sameKey || change.connection != nil && !bytes.Equal(h.connection, change.connection) {
			continue
		}
		if sameKey && h.action.Op == model.Get {
			h.isRequest = false
		}
		return
	}
}

func (m *memcachedLog) sendOldest() error {
	h := &m.held[m.sent%memcachedLookahead]
	m.sent++
	if !h.isRequest {
		return m.skip(model.SkipNotRead)
	}
	m.rows++
	if err := m.sink.AddRow(&h.row); err != nil {
		return &lineError{line: h.row.Line, err: err}
	}
	return nil
}

// warnOfGaps warns if the log is known to be incomplete.
func (m *memcachedLog) warnOfGaps() {
	// A log of a few lines may have no store by chance.
	const manyRows = 100
	if m.stores == 0 && m.rows > manyRows {
		m.warnf("This log of memcached has no item_store. The server logs an item_get for every set too, and those count as reads. " +
			"Record it with: watch fetchers mutations")
	}
	if m.dropped > 0 {
		m.warnf("memcached left %s out of this log, because they were not read fast enough. The figures do not include them.",
			phrase.Count(m.dropped, "line"))
	}
}

// appendPaddedTime appends a time such as 1772528410.9000 as 1772528410.009000.
func appendPaddedTime(padded, ts []byte) []byte {
	const zeros = "000000"
	point := bytes.IndexByte(ts, '.')
	micros := ts[point+1:]
	if point < 0 || len(micros) >= len(zeros) {
		return append(padded, ts...)
	}
	padded = append(padded, ts[:point+1]...)
	padded = append(padded, zeros[len(micros):]...)
	return append(padded, micros...)
}
