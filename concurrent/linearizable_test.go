package concurrent_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

const modelCapacity = 3

type (
	pair struct{ key, value int }
	call struct {
		method string
		pair
	}
	result struct {
		value int
		ok    bool
	}
)

// step is an exact LRU cache as a pure function. Its state is oldest first.
func step(state []pair, c call) ([]pair, result) {
	var held result
	rest := slices.Clone(state)
	if i := slices.IndexFunc(state, func(p pair) bool { return p.key == c.key }); i >= 0 {
		held, rest = result{state[i].value, true}, slices.Delete(rest, i, i+1)
	}
	evicts := len(rest) == modelCapacity
	with := func(value int) []pair { return append(rest[max(len(rest)+1-modelCapacity, 0):], pair{c.key, value}) }
	switch {
	case c.method == "Add":
		return with(c.value), result{ok: evicts}
	case held.ok && (c.method == "Get" || c.method == "GetOrAdd"):
		return with(held.value), held
	case c.method == "GetOrAdd":
		return with(c.value), result{value: c.value}
	case c.method == "Remove":
		return rest, result{ok: held.ok}
	case c.method == "Len":
		return state, result{value: len(state)}
	case c.method == "Purge":
		return nil, result{}
	}
	return state, held
}

var model = porcupine.Model{
	Init: func() any { return []pair(nil) },
	Step: func(state, input, output any) (bool, any) {
		next, want := step(state.([]pair), input.(call))
		return output.(result) == want, next
	},
	Equal: func(a, b any) bool { return slices.Equal(a.([]pair), b.([]pair)) },
}

func perform(c *concurrent.Cache[int, int], in call) (out result) {
	switch in.method {
	case "Add":
		out.ok = c.Add(in.key, in.value)
	case "Get":
		out.value, out.ok = c.Get(in.key)
	case "GetOrAdd":
		out.value, out.ok = c.GetOrAdd(in.key, in.value)
	case "Peek":
		out.value, out.ok = c.Peek(in.key)
	case "Remove":
		out.ok = c.Remove(in.key)
	case "Len":
		out.value = c.Len()
	case "Purge":
		c.Purge()
	}
	return out
}

func TestOneLockIsLinearizable(t *testing.T) {
	methods := []string{"Add", "Add", "Add", "Get", "Get", "GetOrAdd", "GetOrAdd", "Peek", "Remove", "Len", "Purge"}
	for seed := range uint64(100) {
		c := cachetest.Must(concurrent.New(linkedlist.New[int, int], modelCapacity))
		var clock atomic.Int64
		var wg sync.WaitGroup
		histories := make([][]porcupine.Operation, 4)
		for client := range histories {
			wg.Go(func() {
				r := rand.New(rand.NewPCG(seed, uint64(client)))
				for i := range 50 {
					in := call{methods[r.IntN(len(methods))], pair{r.IntN(5), 1 + client*100 + i}}
					began := clock.Add(1)
					runtime.Gosched() // so that calls overlap even on one core
					out := perform(c, in)
					histories[client] = append(histories[client], porcupine.Operation{ClientId: client, Input: in, Call: began, Output: out, Return: clock.Add(1)})
				}
			})
		}
		wg.Wait()
		history := slices.Concat(histories...)
		if !porcupine.CheckOperations(model, history) {
			t.Fatalf("seed %d: no order of the calls explains their results", seed)
		}
		if history[0].Output = (result{value: -1}); porcupine.CheckOperations(model, history) {
			t.Fatal("the model accepts a made-up result")
		}
	}
}
