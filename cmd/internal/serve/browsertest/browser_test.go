// Package browsertest drives the teaching page in headless Chromium. It is a module of
// its own, so that the library does not depend on chromedp.
//
// The tests share one browser, and open a tab each. They never sleep for a fixed time:
// every check polls until it holds, so a slow machine only makes them slower.
package browsertest

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// These limits are reached only by a test that is failing.
const (
	tabTimeout    = 5 * time.Minute
	expectTimeout = time.Minute
)

var (
	// browser is the chromedp context in which tabs are opened.
	browser context.Context
	// siteDir holds the files that make site would write.
	siteDir string
)

func TestMain(m *testing.M) {
	if err := setUpAndRun(m); err != nil {
		log.Fatal(err)
	}
}

func setUpAndRun(m *testing.M) error {
	var err error
	siteDir, err = os.MkdirTemp("", "site")
	if err != nil {
		return err
	}
	defer os.RemoveAll(siteDir)
	out, err := exec.CommandContext(context.Background(), "../../../../scripts/site.sh", siteDir).CombinedOutput()
	if err != nil {
		return fmt.Errorf("building the site: %w: %s", err, out)
	}

	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(tabTimeout),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root otherwise.
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	defer stopAllocator()
	ctx, closeBrowser := chromedp.NewContext(allocator)
	defer closeBrowser()
	if err := chromedp.Do(ctx, chromedp.Navigate("about:blank")); err != nil {
		return fmt.Errorf("starting the browser: %w", err)
	}
	browser = ctx

	m.Run()
	return nil
}

// screen is the size of a viewport in CSS pixels.
type screen struct{ width, height int64 }

var (
	laptop = screen{1280, 800}
	phone  = screen{360, 640}
)

// tab is the page, open in the browser.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// open visits the page, and waits until it has drawn the caches.
func open(t *testing.T, baseURL, query string, size screen) tab {
	t.Helper()
	b := visit(t, baseURL, query, size)
	b.expect(`document.querySelectorAll(".panel").length >= 4`, "true")
	return b
}

// visit opens baseURL+query in a new tab. The test fails if the page throws an
// exception, or requests anything outside baseURL.
func visit(t *testing.T, baseURL, query string, size screen) tab {
	t.Helper()
	ctx, cancel := context.WithTimeout(browser, tabTimeout)
	t.Cleanup(cancel)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)

	var mu sync.Mutex // guards problems
	var problems []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			problems = append(problems, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		case *network.EventRequestWillBeSent:
			if url := e.Request.URL; !strings.HasPrefix(url, baseURL) && !strings.HasPrefix(url, "data:") {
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
		for _, problem := range problems {
			t.Error(problem)
		}
	})

	b := tab{t, ctx}
	b.do(chromedp.EmulateViewport(size.width, size.height), chromedp.Navigate(baseURL+query))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

// press sends keys to whichever element has the focus.
func (b tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

func (b tab) typeInto(selector, keys string) {
	b.t.Helper()
	b.do(chromedp.SendKeys(chromedp.CSS(selector), keys))
}

// paste replaces the text of a field in one edit.
func (b tab) paste(selector, text string) {
	b.t.Helper()
	b.eval(fmt.Sprintf(`((field) => {
		field.value = %q;
		field.dispatchEvent(new Event("input"));
	})(document.querySelector(%q))`, text, selector))
}

// reload reloads the page, and waits until it has started.
func (b tab) reload() {
	b.t.Helper()
	b.do(chromedp.Reload())
	b.expect(`document.querySelector("main").hidden`, "false")
}

// eval returns the value of a JavaScript expression, as a string.
func (b tab) eval(expression string) string {
	b.t.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.t.Fatal(err)
	}
	return got
}

// waitFor polls a JavaScript expression until matches(value, want) is true.
func (b tab) waitFor(expression, want string, matches func(got, want string) bool) {
	b.t.Helper()
	deadline := time.Now().Add(expectTimeout)
	for {
		got := b.eval(expression)
		if matches(got, want) {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("%s is %.300q, want %.300q", expression, got, want)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

// expect waits until a JavaScript expression equals want.
func (b tab) expect(expression, want string) {
	b.t.Helper()
	b.waitFor(expression, want, func(got, want string) bool { return got == want })
}

// expectText waits until the text of an element begins with want.
func (b tab) expectText(selector, want string) {
	b.t.Helper()
	b.waitFor(fmt.Sprintf("document.querySelector(%q)?.textContent", selector), want, strings.HasPrefix)
}

func (b tab) expectValue(selector, want string) {
	b.t.Helper()
	b.expect(fmt.Sprintf("document.querySelector(%q).value", selector), want)
}

// expectKeys waits until the cells that selector finds have the keys in want.
func (b tab) expectKeys(selector, want string) {
	b.t.Helper()
	b.expect(fmt.Sprintf(`[...document.querySelectorAll(%q)].map((cell) => cell.dataset.key).join(" ")`, selector), want)
}

// expectInView waits until each element is wholly on the screen, not cut off, and not
// covered by the stepper.
func (b tab) expectInView(selectors ...string) {
	b.t.Helper()
	const isInView = `((node) => {
		const box = node.getBoundingClientRect();
		const x = (box.left + box.right) / 2;
		const onTopAt = (y) => node.contains(document.elementFromPoint(x, y));
		return box.left >= 0 && box.right <= innerWidth && node.scrollWidth <= node.clientWidth &&
			onTopAt(box.top + 1) && onTopAt(box.bottom - 1);
	})(document.querySelector(%q))`
	for _, selector := range selectors {
		b.expect(fmt.Sprintf(isInView, selector), "true")
	}
}

func (b tab) expectNoSidewaysScrolling() {
	b.t.Helper()
	b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
}

// screenshot saves the viewport in light and in dark, if LRU_SCREENSHOTS names a folder.
func (b tab) screenshot(name string) {
	b.t.Helper()
	dir := os.Getenv("LRU_SCREENSHOTS")
	if dir == "" {
		return
	}
	b.expect(`document.getAnimations().length`, "0")
	for _, scheme := range []string{"dark", "light"} {
		media := emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
		}
		if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, media); err != nil {
			b.t.Fatal(err)
		}
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		if err != nil {
			b.t.Fatal(err)
		}
		file := fmt.Sprintf("%s-%s-%s.png", name, b.eval("innerWidth"), scheme)
		if err := os.WriteFile(filepath.Join(dir, file), picture, 0o600); err != nil {
			b.t.Fatal(err)
		}
	}
}
