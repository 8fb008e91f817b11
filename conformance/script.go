package conformance

import (
	"math/rand/v2"
	"slices"
)

// script is a sequence of calls on a new cache.
type script struct {
	capacity int
	callback bool // whether the cache has one
	ops      []op
}

type method uint8

const (
	add method = iota
	get
	peek
	contains
	remove
	removeOldest // skipped in a cache that is not exact
	resize
	purge
)

// op is one call. Keys and values are sample numbers.
type op struct {
	method method
	key    int // for resize, the capacity
	value  int
}

// capacities lie on both sides of the sizes at which a cache is likely to
// change its layout: a word or a group of tags, a first allocation, a byte.
var capacities = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 300}

// randomScripts returns two scripts for each capacity: one that keeps the cache
// full, and one that also resizes and purges it.
func randomScripts() (scripts []script) {
	for i, capacity := range capacities {
		for kind := range 2 {
			s := decode(capacity, randomBytes(uint64(2*i+kind)<<32, 600+6*capacity))
			if kind == 0 {
				s.ops = slices.DeleteFunc(s.ops, func(o op) bool { return o.method >= resize })
			}
			s.callback = (i+kind)%3 != 2
			scripts = append(scripts, s)
		}
	}
	return scripts
}

// opBytes is the length of an encoded op: its method, then its argument.
const opBytes = 3

func randomBytes(seed uint64, ops int) []byte {
	r := rand.New(rand.NewPCG(seed, 0))
	data := make([]byte, ops*opBytes)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

// decode reads any bytes as a script. Its keys range over three times the
// capacity, so that hits and evictions are both common.
func decode(capacity int, data []byte) script {
	s := script{capacity: capacity}
	for ; len(data) >= opBytes; data = data[opBytes:] {
		arg := int(data[1]) | int(data[2])<<8
		o := op{key: arg % (3*capacity + 2), value: (len(s.ops) + 1) % sampleCount}
		switch choice := data[0]; {
		case choice < 120:
			o.method = add
		case choice < 195:
			o.method = get
		case choice < 210:
			o.method = peek
		case choice < 222:
			o.method = contains
		case choice < 245:
			o.method = remove
		case choice < 251:
			o.method = removeOldest
		case choice < 255 || arg%2 == 1:
			o.method, o.key = resize, arg/2%(2*capacity+2)
		default:
			o.method = purge
		}
		s.ops = append(s.ops, o)
	}
	return s
}
