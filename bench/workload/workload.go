// Package workload makes seeded sequences of keys to replay through a cache: synthetic
// traces, for when there is no real one.
//
// The same arguments always give the same sequence. Keys are scrambled, so
// their values say nothing about how popular or how recent they are.
package workload

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// maxCount bounds the requests and the keys of a workload.
const maxCount = 1 << 28

// Uniform requests the given number of keys at random, each as likely as any other.
func Uniform(requests, keys int, seed uint64) ([]uint64, error) {
	return generate(requests, keys, seed, func(r *rand.Rand, _ int) int { return r.IntN(keys) })
}

// Zipf requests the given number of keys at random, the k-th most popular in proportion
// to 1/k^exponent. The exponent may be any number from 0 up.
func Zipf(requests, keys int, exponent float64, seed uint64) ([]uint64, error) {
	if exponent < 0 || math.IsNaN(exponent) || math.IsInf(exponent, 0) {
		return nil, fmt.Errorf("workload: invalid exponent %v: must be a finite number from 0 up", exponent)
	}
	if err := checkCounts(requests, keys); err != nil {
		return nil, err
	}
	// The generator in math/rand takes only exponents above 1, and real traffic is often
	// below that. So this searches a table of the cumulative distribution.
	cumulative := make([]float64, keys)
	total := 0.0
	for k := range cumulative {
		total += math.Pow(float64(k+1), -exponent)
		cumulative[k] = total
	}
	return generate(requests, keys, seed, func(r *rand.Rand, _ int) int {
		k, _ := slices.BinarySearch(cumulative, r.Float64()*total)
		return k
	})
}

// Loop requests the given number of keys in turn, again and again. An exact LRU cache that is
// even one entry too small never hits.
func Loop(requests, keys int, seed uint64) ([]uint64, error) {
	return generate(requests, keys, seed, func(_ *rand.Rand, i int) int { return i % keys })
}

// Scan interrupts random requests for a hot set with scans. Of every 4×hot requests,
// the first three quarters are for the set, which has hot keys. The last quarter is for
// keys that are never seen again.
func Scan(requests, hot int, seed uint64) ([]uint64, error) {
	return generate(requests, hot, seed, func(r *rand.Rand, i int) int {
		if i/hot%4 == 3 {
			return hot + i
		}
		return r.IntN(hot)
	})
}

// Shift makes random requests for a hot set that changes. The set has hot keys, and new
// ones replace half of them after every 10×hot requests.
func Shift(requests, hot int, seed uint64) ([]uint64, error) {
	return generate(requests, hot, seed, func(r *rand.Rand, i int) int {
		shifts := i / hot / 10
		half := (hot + 1) / 2
		return shifts*half + r.IntN(hot)
	})
}

func checkCounts(requests, keys int) error {
	if requests < 1 || requests > maxCount {
		return fmt.Errorf("workload: invalid number of requests %d: must be from 1 to %d", requests, maxCount)
	}
	if keys < 1 || keys > maxCount {
		return fmt.Errorf("workload: invalid number of keys %d: must be from 1 to %d", keys, maxCount)
	}
	return nil
}

// generate calls pick for the number of the key of each request i, and scrambles that.
func generate(requests, keys int, seed uint64, pick func(r *rand.Rand, i int) int) ([]uint64, error) {
	if err := checkCounts(requests, keys); err != nil {
		return nil, err
	}
	r := rand.New(rand.NewPCG(seed, 0))
	salt := r.Uint64()
	sequence := make([]uint64, requests)
	for i := range sequence {
		sequence[i] = scramble(uint64(pick(r, i)) + salt)
	}
	return sequence, nil
}

// scramble mixes the bits of x. Different inputs give different results, because each
// step can be undone: a product with an odd number, or an xor with a shifted copy.
func scramble(x uint64) uint64 {
	for range 3 {
		x *= 0x9e3779b97f4a7c15
		x ^= x >> 29
	}
	return x
}
