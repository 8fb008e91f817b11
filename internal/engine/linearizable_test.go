package engine_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/lru/lru"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/internal/strategies"
)

type (
	call struct {
		method     string
		key, value int
	}
	result struct {
		value int
		ok    bool
	}
)

// perform makes a call. On a bare strategy, the atomic calls take two steps.
func perform(c lru.Cache[int, int], in call) (out result) {
	w, wrapped := c.(wrapper[int, int])
	switch in.method {
	case "Add":
		out.ok = c.Add(in.key, in.value)
	case "Get":
		out.value, out.ok = c.Get(in.key)
	case "Peek":
		out.value, out.ok = c.Peek(in.key)
	case "Remove":
		out.ok = c.Remove(in.key)
	case "Len":
		out.value = c.Len()
	case "All":
		for _, value := range c.All() {
			out.value += value
		}
	case "Purge":
		c.Purge()
	case "Resize":
		out.value = cachetest.Must(c.Resize(in.value))
	case "GetOrAdd":
		if wrapped {
			out.value, out.ok = w.GetOrAdd(in.key, in.value)
		} else if out.value, out.ok = c.Get(in.key); !out.ok {
			out.value = in.value
			c.Add(in.key, in.value)
		}
	case "Update":
		if wrapped {
			out.value, _ = w.Update(in.key, func(old int, _ bool) (int, bool) { return old + 1, true })
		} else {
			old, _ := c.Peek(in.key)
			out.value = old + 1
			c.Add(in.key, out.value)
		}
	}
	return out
}

// sequential is a model in which a bare strategy says what each call must return.
// A state is the strategy's picture of itself, and is reached again by replaying
// the calls that first led to it.
func sequential(s strategies.Strategy[int, int], capacity int) porcupine.Model {
	paths := map[string][]call{}
	return porcupine.Model{
		Init: func() any { return "" },
		Step: func(state, input, output any) (bool, any) {
			c, path := cachetest.Must(s.New(capacity)), paths[state.(string)]
			for _, earlier := range path {
				perform(c, earlier)
			}
			if perform(c, input.(call)) != output.(result) {
				return false, state
			}
			next := fmt.Sprint(c, c.Cap())
			for key, value := range c.All() {
				next += fmt.Sprint(" ", key, value)
			}
			if paths[next] == nil {
				paths[next] = append(slices.Clip(path), input.(call))
			}
			return true, next
		},
	}
}

// history has three goroutines call c. They take turns at a mix of calls, and at
// runs of hits that are long enough to let readers round the lock.
func history(c lru.Cache[int, int], seed uint64, capacities func(*rand.Rand) int) []porcupine.Operation {
	methods := strings.Fields("Add Add Add Get Get GetOrAdd GetOrAdd Update Peek Remove Len All Purge Resize")
	var clock atomic.Int64
	var wg sync.WaitGroup
	histories := make([][]porcupine.Operation, 3)
	for client := range histories {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, uint64(client)))
			for i := range 120 {
				in := call{methods[r.IntN(len(methods))], r.IntN(6), 1000*client + i + 1}
				switch {
				case i%40 >= 20:
					in.method, in.key = "GetOrAdd", 0
				case in.method == "Resize" && client > 0:
					in.method = "Get"
				case in.method == "Resize":
					in.value = capacities(r)
				}
				began := clock.Add(1)
				runtime.Gosched() // so that calls overlap even on one core
				out := perform(c, in)
				histories[client] = append(histories[client], porcupine.Operation{ClientId: client, Input: in, Call: began, Output: out, Return: clock.Add(1)})
			}
		})
	}
	wg.Wait()
	return slices.Concat(histories...)
}

func TestLinearizable(t *testing.T) {
	for _, shards := range []int{1, 3} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor[int, int]) {
			name, capacity := strings.Split(t.Name(), "/")[2], 3
			switch {
			case shards > 1: // the model has none, so they get room for every key
				name, capacity = "twomap", 100
			case name == "foreignExact":
				name = "linkedlist"
			case name == "foreignBatch":
				name = "twomap"
			}
			spec := strategies.All[int, int]()[slices.Index(strategies.Names(), name)]
			for seed := range uint64(cachetest.Length(2, 10)) {
				grown := capacity
				calls := history(cachetest.Must(newCache(capacity)), seed, func(r *rand.Rand) int {
					if grown++; spec.Name == "twomap" { // whose picture does not tell what shrinking keeps
						return grown
					}
					return 1 + r.IntN(5)
				})
				if !porcupine.CheckOperations(sequential(spec, capacity), calls) {
					t.Fatalf("seed %d: no order of the calls explains their results", seed)
				}
				if calls[0].Output = (result{value: -1}); porcupine.CheckOperations(sequential(spec, capacity), calls) {
					t.Fatal("the model accepts a made-up result")
				}
			}
		})
	}
}
