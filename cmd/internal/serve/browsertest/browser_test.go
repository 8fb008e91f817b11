// Package browsertest drives the page in headless Chromium. It is a module of
// its own, so that the library does not depend on chromedp.
package browsertest

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// tab is the page, open in a browser. A test fails if the page throws, or asks
// for anything from outside its folder.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open waits for the caches too.
func open(t *testing.T, page, query string, width int64) tab {
	b := visit(t, page, query, width)
	b.expect(`document.querySelectorAll(".panel").length >= 4`, "true")
	return b
}

// visit takes the address of the page's folder.
func visit(t *testing.T, page, query string, width int64) tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	var mu sync.Mutex
	var problems []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			problems = append(problems, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasPrefix(url, page) && !strings.HasPrefix(url, "data:") {
				problems = append(problems, "a request for "+url)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		mu.Lock()
		defer mu.Unlock()
		if len(problems) > 0 {
			t.Error(problems)
		}
	})
	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(width, 900), chromedp.Navigate(page+query))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func (b tab) click(selector string) { b.t.Helper(); b.do(chromedp.Click(chromedp.CSS(selector))) }
func (b tab) press(keys string)     { b.t.Helper(); b.do(chromedp.KeyEvent(keys)) }

func (b tab) eval(expression string) string {
	b.t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.t.Fatal(err)
	}
	return got
}

// expect waits until a JavaScript expression begins with want.
func (b tab) expect(expression, want string) {
	b.t.Helper()
	var got string
	for range 200 {
		if got = b.eval(expression); strings.HasPrefix(got, want) {
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	b.t.Fatalf("%s is %q, want %q", expression, got, want)
}

func (b tab) expectText(selector, want string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("document.querySelector(%q)?.textContent", selector), want)
}

// expectKeys compares the keys of all the cells that a selector finds.
func (b tab) expectKeys(selector, want string) {
	b.t.Helper()
	b.expect(fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.dataset.key).join(" ") + "."`, selector), want+".")
}

// photograph saves the whole page in the folder named by LRU_SCREENSHOTS, if that is set.
func (b tab) photograph(name string) {
	dir := os.Getenv("LRU_SCREENSHOTS")
	if dir == "" {
		return
	}
	b.expect(`document.getAnimations().length`, "0")
	picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o600)
	}
	if err != nil {
		b.t.Fatal(err)
	}
}
