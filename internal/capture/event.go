package capture

import (
	"encoding/binary"
	"errors"
	"math"
	"time"
)

// Kind says what an [Event] is.
type Kind uint8

// The kinds of event. Their values are part of the format.
const (
	Read     Kind = iota + 1 // a lookup that the cache counted as a hit or a miss
	Present                  // an entry that the cache held at the start
	Write                    // a value was added
	Update                   // a value replaced a live one, and kept its deadline
	Remove                   // a key was removed, or would have been if present
	Purge                    // the cache was emptied
	Loaded                   // a load ended with a value
	NotFound                 // a load found that there is no value
	Failed                   // a load ended in another error
)

// Event is one thing that happened to a cache.
type Event struct {
	Kind Kind
	Time time.Duration // since the start of the capture, in whole microseconds
	Key  uint64        // a hash; 0 for Purge

	// These describe a Read.
	Hit        bool
	WithLoader bool // it could start a load or a refresh

	// These describe the value of a Present, Write, Update or Loaded event.
	Size   int64
	Weight int64 // equal to Size unless the cache weighs values in another way
	// TTL is the time until the value expires, and Refresh the time until it is due for a
	// refresh. Either may be [Forever] or [Passed], or 0 for just what the Settings say.
	TTL, Refresh time.Duration
	// OwnTTL and OwnRefresh say that the time was chosen for this value. Otherwise it is
	// that of the Settings, shortened by jitter or by the value's age.
	OwnTTL, OwnRefresh bool
	// Span is the TTL that each use restarts in a sliding cache, or 0 if that is the
	// value's TTL. Fixed says that the value does not slide, although the cache does.
	Span  time.Duration
	Fixed bool

	// These describe the load of a Loaded, NotFound or Failed event. A batch has an event
	// for each of its keys.
	Duration   time.Duration // 0 if unknown
	First      bool          // true for one key of each load
	Background bool          // the load was a refresh
	Superseded bool          // a later write or removal won, so the result was ignored
}

// The special values of Event.TTL and Event.Refresh.
const (
	Forever = time.Duration(math.MaxInt64)
	Passed  = time.Duration(-1)
)

// Tag is the first byte of an encoded event: its Kind, and the bits below.
type Tag uint8

const (
	kindMask Tag = 0x0f

	// HitBit is Event.Hit.
	HitBit Tag = 0x10
	// LoaderBit is Event.WithLoader.
	LoaderBit Tag = 0x20

	recentBit Tag = 0x40 // the key is one byte, an index into recentKeys
	timeBit   Tag = 0x80 // the microseconds since the previous event come before the key
)

// recentKeys holds the latest key that ended in each byte. The Writer and the Reader
// keep the same table, so a hot key, or that of a load after its miss, takes one byte.
type recentKeys [256]uint64

// Every event but a Read ends in a detail: a set of these flags, and then the number
// that each "has" flag announces. The common flags fit the first byte of a varint.
const (
	hasSize = 1 << iota
	hasWeight
	hasTTL
	hasRefresh
	hasDuration
	isFirst
	isOwnTTL
	isOwnRefresh
	isBackground
	isSuperseded
	isFixed
	hasSpan

	allFlags = 1<<iota - 1
)

// Upper bounds on the encoded length.
const (
	MaxDetailBytes = 2 + 2*binary.MaxVarintLen64 + 4*maxDurationBytes
	maxEventBytes  = 1 + binary.MaxVarintLen64 + 8 + MaxDetailBytes
)

// Tag returns the tag of e, for [Writer.Append].
func (e *Event) Tag() Tag {
	tag := Tag(e.Kind)
	if e.Hit {
		tag |= HitBit
	}
	if e.WithLoader {
		tag |= LoaderBit
	}
	return tag
}

// AppendDetail appends the detail of e to b, for [Writer.Append]. A Read has none.
func (e *Event) AppendDetail(b []byte) []byte {
	if e.Kind == Read {
		return b
	}
	flags := e.flags()
	b = binary.AppendUvarint(b, flags)
	if flags&hasSize != 0 {
		b = binary.AppendUvarint(b, uint64(e.Size))
	}
	if flags&hasWeight != 0 {
		b = binary.AppendUvarint(b, uint64(e.Weight))
	}
	for _, d := range [...]time.Duration{e.TTL, e.Refresh, e.Duration, e.Span} {
		if d != 0 {
			b = binary.AppendUvarint(b, packDuration(d))
		}
	}
	return b
}

func (e *Event) flags() uint64 {
	return flagIf(e.Size != 0, hasSize) |
		flagIf(e.Weight != e.Size, hasWeight) |
		flagIf(e.TTL != 0, hasTTL) |
		flagIf(e.Refresh != 0, hasRefresh) |
		flagIf(e.Duration != 0, hasDuration) |
		flagIf(e.First, isFirst) |
		flagIf(e.OwnTTL, isOwnTTL) |
		flagIf(e.OwnRefresh, isOwnRefresh) |
		flagIf(e.Background, isBackground) |
		flagIf(e.Superseded, isSuperseded) |
		flagIf(e.Fixed, isFixed) |
		flagIf(e.Span != 0, hasSpan)
}

func flagIf(condition bool, flag uint64) uint64 {
	if condition {
		return flag
	}
	return 0
}

// readDetail is the inverse of AppendDetail.
func (e *Event) readDetail(p *payload) {
	flags := p.uvarint(allFlags)
	if flags&hasSize != 0 {
		e.Size = int64(p.uvarint(math.MaxInt64))
	}
	e.Weight = e.Size
	if flags&hasWeight != 0 {
		e.Weight = int64(p.uvarint(math.MaxInt64))
	}
	if flags&hasTTL != 0 {
		e.TTL = p.duration()
	}
	if flags&hasRefresh != 0 {
		e.Refresh = p.duration()
	}
	if flags&hasDuration != 0 {
		e.Duration = max(p.duration(), 0)
	}
	if flags&hasSpan != 0 {
		e.Span = max(p.duration(), 0)
	}
	e.First = flags&isFirst != 0
	e.OwnTTL = flags&isOwnTTL != 0
	e.OwnRefresh = flags&isOwnRefresh != 0
	e.Background = flags&isBackground != 0
	e.Superseded = flags&isSuperseded != 0
	e.Fixed = flags&isFixed != 0
}

// A duration is stored as digits×10^exponent nanoseconds, with five significant digits.
// That is exact for the round numbers that people choose, and never takes more than
// three bytes, where a TTL of an hour in nanoseconds would take six.
const (
	exponentBits     = 4
	maxExponent      = 1<<exponentBits - 1
	maxDigits        = 1<<17 - 1
	maxDurationBytes = 3

	packedPassed  = 0
	packedForever = maxExponent // with no digits
)

func packDuration(d time.Duration) uint64 {
	switch {
	case d < 0:
		return packedPassed
	case d == Forever:
		return packedForever
	}
	digits := uint64(d)
	exponent := uint64(0)
	for digits > maxDigits || digits%10 == 0 && exponent < maxExponent {
		digits /= 10
		exponent++
	}
	return digits<<exponentBits | exponent
}

func unpackDuration(packed uint64) time.Duration {
	if packed == packedForever {
		return Forever
	}
	d := time.Duration(packed >> exponentBits)
	if d == 0 {
		return Passed
	}
	for range packed & maxExponent {
		if d > Forever/10 {
			return Forever
		}
		d *= 10
	}
	return d
}

var errBadEvent = errors.New("an event is malformed")

// payload is what is left to decode of a block. After an error its methods return
// zero, so that a caller can decode a whole event and check once.
type payload struct {
	rest []byte
	err  error
}

func (p *payload) fail() {
	p.rest = nil
	p.err = errBadEvent
}

func (p *payload) uint8() uint8 {
	if len(p.rest) < 1 {
		p.fail()
		return 0
	}
	n := p.rest[0]
	p.rest = p.rest[1:]
	return n
}

func (p *payload) uint64() uint64 {
	if len(p.rest) < 8 {
		p.fail()
		return 0
	}
	n := byteOrder.Uint64(p.rest)
	p.rest = p.rest[8:]
	return n
}

// uvarint decodes a number that may not exceed limit.
func (p *payload) uvarint(limit uint64) uint64 {
	n, length := binary.Uvarint(p.rest)
	if length <= 0 || n > limit {
		p.fail()
		return 0
	}
	p.rest = p.rest[length:]
	return n
}

func (p *payload) duration() time.Duration {
	return unpackDuration(p.uvarint(maxDigits<<exponentBits | maxExponent))
}
