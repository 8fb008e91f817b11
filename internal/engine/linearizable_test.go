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

// methodCall is the input of one operation in a history.
type methodCall struct {
	method     string
	key, value int
}

// perform makes a call. A strategy without a wrapper has no GetOrAdd or Update,
// so there they take two steps.
func perform(c lru.Cache[int, int], in methodCall) result {
	wrapped, isWrapper := c.(cache)
	switch in.method {
	case "Add":
		return result{ok: c.Add(in.key, in.value)}
	case "Get":
		return resultOf(c.Get(in.key))
	case "Peek":
		return resultOf(c.Peek(in.key))
	case "Remove":
		return result{ok: c.Remove(in.key)}
	case "Len":
		return result{value: c.Len()}
	case "All":
		sum := 0
		for _, value := range c.All() {
			sum += value
		}
		return result{value: sum}
	case "Purge":
		c.Purge()
		return result{}
	case "Resize":
		return result{value: cachetest.Must(c.Resize(in.value))}
	case "GetOrAdd":
		if isWrapper {
			return resultOf(wrapped.GetOrAdd(in.key, in.value))
		}
		if value, ok := c.Get(in.key); ok {
			return result{value, true}
		}
		c.Add(in.key, in.value)
		return result{value: in.value}
	case "Update":
		if isWrapper {
			value, _ := wrapped.Update(in.key, increment)
			return result{value: value}
		}
		old, _ := c.Peek(in.key)
		c.Add(in.key, old+1)
		return result{value: old + 1}
	}
	panic("unknown method " + in.method)
}

// sequentialModel has a strategy without a wrapper say what each call must
// return. A state is the strategy's description of itself. A cache cannot be
// copied, so a state is reached again by replaying the calls that first led to it.
func sequentialModel(s strategies.Strategy[int, int], capacity int) porcupine.Model {
	callsTo := map[string][]methodCall{}
	step := func(state, input, output any) (bool, any) {
		c := cachetest.Must(s.New(capacity))
		earlier := callsTo[state.(string)]
		for _, call := range earlier {
			perform(c, call)
		}
		if perform(c, input.(methodCall)) != output.(result) {
			return false, state
		}
		next := fmt.Sprint(c, c.Cap())
		for key, value := range c.All() {
			next += fmt.Sprint(" ", key, value)
		}
		if callsTo[next] == nil {
			callsTo[next] = append(slices.Clip(earlier), input.(methodCall))
		}
		return true, next
	}
	return porcupine.Model{Init: func() any { return "" }, Step: step}
}

// recordHistory has three goroutines call c. They alternate between a mix of
// calls, and runs of hits that are long enough to turn lock-free reads on.
func recordHistory(c lru.Cache[int, int], seed uint64, nextCapacity func(*rand.Rand) int) []porcupine.Operation {
	methods := strings.Fields("Add Add Add Get Get GetOrAdd GetOrAdd Update Peek Remove Len All Purge Resize")
	var clock atomic.Int64
	var wg sync.WaitGroup
	histories := make([][]porcupine.Operation, 3)
	for client := range histories {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, uint64(client)))
			for i := range 120 {
				in := methodCall{methods[r.IntN(len(methods))], r.IntN(6), 1000*client + i + 1}
				switch {
				case i%40 >= 20:
					in.method = "GetOrAdd"
					in.key = 0
				case in.method == "Resize" && client > 0:
					in.method = "Get"
				case in.method == "Resize":
					in.value = nextCapacity(r)
				}
				op := porcupine.Operation{ClientId: client, Input: in, Call: clock.Add(1)}
				runtime.Gosched() // This makes calls overlap even on one core.
				op.Output = perform(c, in)
				op.Return = clock.Add(1)
				histories[client] = append(histories[client], op)
			}
		})
	}
	wg.Wait()
	return slices.Concat(histories...)
}

// referenceStrategy returns the strategy that the cache of the running subtest
// must behave like, and the capacity to test it at.
func referenceStrategy(t *testing.T, shards int) (s strategies.Strategy[int, int], capacity int) {
	name := strings.Split(t.Name(), "/")[2]
	capacity = 3
	switch {
	case shards > 1:
		// The model has no shards, so the cache gets room for every key.
		name = "twomap"
		capacity = 100
	case name == "thirdPartyExact":
		name = "linkedlist"
	case name == "thirdPartyInexact":
		name = "twomap"
	}
	all := strategies.All[int, int]()
	return all[slices.IndexFunc(all, func(s strategies.Strategy[int, int]) bool { return s.Name == name })], capacity
}

func TestLinearizable(t *testing.T) {
	for _, shards := range []int{1, 3} {
		eachWrapper(t, shards, time.Hour, func(t *testing.T, newCache constructor) {
			reference, capacity := referenceStrategy(t, shards)
			for seed := range uint64(cachetest.Length(2, 10)) {
				grown := capacity
				nextCapacity := func(r *rand.Rand) int {
					// The description of a twomap does not tell what shrinking keeps.
					if reference.Name == "twomap" {
						grown++
						return grown
					}
					return 1 + r.IntN(5)
				}
				history := recordHistory(cachetest.Must(newCache(capacity)), seed, nextCapacity)
				if !porcupine.CheckOperations(sequentialModel(reference, capacity), history) {
					t.Fatalf("seed %d: no order of the calls explains their results", seed)
				}
				history[0].Output = result{value: -1}
				if porcupine.CheckOperations(sequentialModel(reference, capacity), history) {
					t.Fatal("the model accepts a made-up result")
				}
			}
		})
	}
}
