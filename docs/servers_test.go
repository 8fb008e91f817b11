package docs_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lru/lru"
	"github.com/lru/lru/concurrent"
	"github.com/lru/lru/expiring"
	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/linkedlist"
)

// These examples compile the snippets of servers.md and the README.

type User struct{ Name string }

func fetchUser(_ context.Context, id int) (User, error) { return User{fmt.Sprint("user", id)}, nil }

func fetchUsers(_ context.Context, ids []int) (map[int]User, error) {
	fmt.Println("fetching", ids)
	return map[int]User{7: {"user7"}}, nil
}

func Example_readme() {
	ctx := context.Background()
	// 100,000 entries in all, the default number of shards (0), and a TTL of ten minutes.
	users, err := expiring.NewSharded[int, User](linkedlist.New, 100_000, 0, 10*time.Minute)
	if err != nil {
		log.Fatal(err)
	}
	// On a miss, this calls fetchUser(ctx, 42), which returns (User, error), and stores the user.
	user, err := users.GetOrLoad(ctx, 42, fetchUser)
	fmt.Println(user, err)
	// Output: {user42} <nil>
}

func Example_loading() {
	ctx := context.Background()
	users, err := expiring.NewSharded(linkedlist.New, 100_000, 0, 10*time.Minute,
		concurrent.LoadTimeout[int, User](5*time.Second))
	if err != nil {
		log.Fatal(err)
	}
	user, err := users.GetOrLoad(ctx, 42, fetchUser)
	fmt.Println(user, err)
	found, err := users.GetOrLoadMany(ctx, []int{7, 42, 99}, fetchUsers)
	fmt.Println(found, err)
	// Output:
	// {user42} <nil>
	// fetching [7 99]
	// map[7:{user7} 42:{user42}] <nil>
}

func Example_refreshing() {
	users, err := expiring.NewSharded(linkedlist.New, 100_000, 0, 10*time.Minute,
		expiring.RefreshAfter[int, User](time.Minute),
		expiring.Jitter[int, User](0.2),
		expiring.RefreshLimit[int, User](16, 10*time.Second),
		concurrent.LoadTimeout[int, User](5*time.Second),
		concurrent.OnLoadError[int, User](func(id int, err error) { log.Printf("loading user %d: %v", id, err) }))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(users.GetOrLoad(context.Background(), 42, fetchUser))
	// Output: {user42} <nil>
}

// The manual gives these figures for a backend that is slower than its callers' deadlines.
func TestCallersServedByASlowBackend(t *testing.T) {
	type loader = func(context.Context, int) (User, error)
	slowFetch := func(ctx context.Context, id int) (User, error) {
		select {
		case <-time.After(301 * time.Millisecond):
			return fetchUser(ctx, id)
		case <-ctx.Done():
			return User{}, ctx.Err()
		}
	}
	synctest.Test(t, func(t *testing.T) {
		users := cachetest.Must(expiring.New[int, User](linkedlist.New, 10, time.Hour))
		served := func(call func(context.Context, int, loader) (User, error)) int64 {
			users.Purge()
			var count atomic.Int64
			var callers sync.WaitGroup
			for range 200 {
				callers.Go(func() {
					ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
					defer cancel()
					if _, err := call(ctx, 42, slowFetch); err == nil {
						count.Add(1)
					}
				})
				time.Sleep(50 * time.Millisecond)
			}
			callers.Wait()
			return count.Load()
		}
		byCompute := served(users.GetOrCompute)
		byLoad := served(users.GetOrLoad)
		if byCompute != 0 || byLoad != 197 {
			t.Errorf("GetOrCompute served %d callers, and GetOrLoad %d", byCompute, byLoad)
		}
	})
}

func Example_bytes() {
	pages, err := concurrent.NewSharded(linkedlist.New, lru.MaxCapacity, 0,
		concurrent.MaxWeight(256<<20, func(path string, body []byte) int { return 100 + len(path) + cap(body) }))
	if err != nil {
		log.Fatal(err)
	}
	pages.Add("/news/1", make([]byte, 2000))
	pages.Add("/about", make([]byte, 1000))
	fmt.Println(pages.Weight())
	pages.RemoveKeysFunc(func(path string) bool { return strings.HasPrefix(path, "/news/") })
	fmt.Println(pages.Weight())
	// Output:
	// 3213
	// 1106
}

func Example_deadlines() {
	type Token struct{ Expires time.Time }
	tokens, err := expiring.New(linkedlist.New, 10_000, time.Hour,
		expiring.DeadlineFunc(func(_ string, t Token) time.Time { return t.Expires }),
		expiring.RefreshFunc(func(_ string, t Token) time.Duration { return time.Until(t.Expires) / 2 }))
	if err != nil {
		log.Fatal(err)
	}
	tokens.Add("old", Token{time.Now().Add(-time.Hour)})
	tokens.Add("new", Token{time.Now().Add(time.Hour)})
	fmt.Println(tokens.Contains("old"), tokens.Contains("new"))
	// Output: false true
}

func Example_counting() {
	const client = "192.0.2.1"
	requests := cachetest.Must(expiring.New[string, int](linkedlist.New, 1000, time.Hour))
	for range 2 {
		count, _ := requests.Update(client, func(n int, _ bool) (int, bool) { return n + 1, true })
		fmt.Println(count)
	}
	// Output:
	// 1
	// 2
}
