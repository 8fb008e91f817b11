package browsertest

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestReloadingKeepsTheTextAndItsError(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		b := open(t, baseURL, "?capacity=3&script=", laptop)
		b.typeInto("#script", "a b add c")
		b.expectText("#error", "line 1, column 9: add needs a value")
		b.reload()
		b.expectValue("#script", "a b add c")
		b.expectText("#error", "line 1, column 9: add needs a value")
		b.expectText("#error mark", "c")

		for _, tt := range []struct{ capacity, script, wantError string }{
			{"99", "a b c", "the capacity must be"},
			// This is too long for a query, and the next is too long for any address.
			{"3", strings.Repeat("語 ", 501), "line 1, column 1001: more than 500 operations"},
			{"3", strings.Repeat("語", 250_000), "the script is longer than 8192 bytes"},
		} {
			b.paste("#capacity", tt.capacity)
			b.paste("#script", tt.script)
			b.expectText("#error", tt.wantError)
			b.reload()
			b.expectValue("#capacity", tt.capacity)
			b.expectValue("#script", tt.script)
			b.expectText("#error", tt.wantError)
		}

		b.paste("#script", "a b")
		b.expectText("#status", "Step 2 of 2")
	})
}

func TestBackRestoresAReplacedScript(t *testing.T) {
	b := open(t, hostServe(t), "?capacity=2&script=", laptop)
	b.typeInto("#script", "x y z")
	b.expectText("#status", "Step 3 of 3")

	b.click(loopLesson)
	b.expectValue("#capacity", "3")
	b.expectText("#feedback", "Your browser's Back button restores your script.")
	b.click(loopLesson) // This changes nothing, so Back must not stop at it.
	b.eval("history.back()")
	b.expectValue("#script", "x y z")
	b.expectValue("#capacity", "2")
	b.expectText("#status", "Step 3 of 3: request z")
	b.expect(`document.getElementById("lesson").hidden`, "true")

	b.eval("history.forward()")
	b.expectValue("#script", "a b c d a b c d a b c d")
	b.expectText("#lesson-text", "Four keys take turns")

	// Clear can be undone too, even if the script had an error.
	b.paste("#script", "x get")
	b.expectText("#error", "line 1, column 3: get needs a key")
	b.click("#clear")
	b.expectText("#status", "Type a script")
	b.eval("history.back()")
	b.expectValue("#script", "x get")
	b.expectText("#error", "line 1, column 3: get needs a key")
}

func TestALongScriptCanBeShared(t *testing.T) {
	baseURL := hostSite(t, nil)
	script := "x y # " + strings.Repeat("語", 2000)
	b := open(t, baseURL, "", laptop)
	b.paste("#script", script)
	b.expectText("#status", "Step 2 of 2")

	shared := open(t, baseURL, strings.TrimPrefix(b.eval("location.href"), baseURL), laptop)
	shared.expectValue("#script", script)
	shared.expectText("#status", "Step 2 of 2")
}

// These addresses have been shared, so they must keep working.
func TestAddressesWithoutALessonNameStillOpen(t *testing.T) {
	b := open(t, hostServe(t), "?capacity=4&script=a+b+c+d+a+b+c+d+a+b+c+d&step=5&predict=1", laptop)
	b.expectText("#status", "Step 5 of 12: request a")
	b.expectText(".linkedlist .badge", "✓ hit")
	b.expect(`document.getElementById("predict").checked`, "true")
	b.expectText("#lessons [aria-current=true]", "A loop one key too long")
}

func TestStateIsSavedAfterTheBrowserRefusesIt(t *testing.T) {
	b := open(t, hostServe(t), "?capacity=3&script=a+b", laptop)
	// Safari throws like this when the history changes too often.
	b.eval(`history.replaceState = () => { throw new DOMException("too often", "SecurityError"); }`)
	b.press(kb.End)
	b.expectText("#status", "Step 2 of 2")
	b.eval("delete history.replaceState")
	b.expect("location.search", "?capacity=3&script=a+b&step=2")
}
