package conformance

import (
	"math/rand/v2"
	"slices"
)

// script is a sequence of calls on a new cache.
type script struct {
	capacity    int
	hasCallback bool
	ops         []op
}

// method names a method of [lru.Cache] or [lru.Exact].
type method uint8

const (
	add method = iota
	get
	peek
	contains
	remove
	removeOldest // A cache that is not exact skips this one.
	resize
	purge
)

// takesKey reports whether the method has a key as its argument.
func (m method) takesKey() bool { return m != removeOldest && m != resize && m != purge }

// op is one call. Its key and value are sample numbers.
type op struct {
	method method
	key    int // For resize, this is the capacity.
	value  int
}

// maxKey returns the highest key that sc uses.
func (sc script) maxKey() (highest int) {
	for _, o := range sc.ops {
		if o.method.takesKey() {
			highest = max(highest, o.key)
		}
	}
	return highest
}

// capacities are those of the random scripts. They lie on both sides of the sizes at which a
// cache is likely to change its layout, such as a full word of tags, its first allocation,
// or the range of a byte.
var capacities = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 300}

// randomScripts returns two scripts for each capacity: one that keeps the cache full, and one
// that also resizes and purges it. The seeds are fixed, so a failure can be repeated.
func randomScripts() (scripts []script) {
	for i, capacity := range capacities {
		for variant, keepFull := range []bool{true, false} {
			seed := uint64(2*i+variant) << 32
			sc := decodeScript(capacity, randomBytes(seed, 600+6*capacity))
			if keepFull {
				sc.ops = slices.DeleteFunc(sc.ops, func(o op) bool { return o.method == resize || o.method == purge })
			}
			sc.hasCallback = (i+variant)%3 != 2 // Two scripts in three have one.
			scripts = append(scripts, sc)
		}
	}
	return scripts
}

// opBytes is the length of an encoded op: one byte for its method, and two for its argument.
const opBytes = 3

// randomBytes returns the encoding of that many random ops.
func randomBytes(seed uint64, ops int) []byte {
	r := rand.New(rand.NewPCG(seed, 0))
	data := make([]byte, ops*opBytes)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

// decodeScript reads any bytes as a script, so it serves the fuzzer too. The keys range over
// three times the capacity, which makes both hits and evictions common.
func decodeScript(capacity int, data []byte) script {
	sc := script{capacity: capacity}
	for ; len(data) >= opBytes; data = data[opBytes:] {
		arg := int(data[1]) | int(data[2])<<8
		o := op{key: arg % (3*capacity + 2), value: (len(sc.ops) + 1) % sampleCount}
		// The width of each range is how often that method occurs in 256 calls. Purge gets
		// half of the last value, because it makes the cache start again.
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
			o.method = resize
			o.key = arg / 2 % (2*capacity + 2)
		default:
			o.method = purge
		}
		sc.ops = append(sc.ops, o)
	}
	return sc
}
