package browsertest

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestStepping(t *testing.T) { onBoth(t, testStepping) }

func testStepping(t *testing.T, page string) {
	b := open(t, page, "", 1200)
	b.eval(`(() => {
		const animate = Element.prototype.animate;
		Element.prototype.animate = function (...args) { this.classList.add("moved"); return animate.apply(this, args); };
	})()`)
	b.press(strings.Repeat(kb.ArrowRight, 4))
	b.expectKeys(".linkedlist .cell.moved", "a c b")
	b.expectKeys(".array .scanned", "a c b")
	b.click("#next")
	b.expectKeys(".linkedlist .row:not(.gone) .cell", "d a c")
	b.expectKeys(".linkedlist .victim", "b")
	b.expectKeys(".twomap .older", "b c")
	b.expectKeys(".amortized .stale", "a")
	b.press(kb.ArrowRight)
	b.expectText(".twomap .event", "turnover")
	b.expectKeys(".amortized .kept", "a d b")
	b.expectText(".amortized .victim", "c (victim)")
	b.click("#back")
	b.press(kb.ArrowLeft)
	b.expectText("#status", "Step 4 of 7: request a")
}

func TestEditingAndSharing(t *testing.T) { onBoth(t, testEditingAndSharing) }

func testEditingAndSharing(t *testing.T, page string) {
	b := open(t, page, "?script=&capacity=2", 1200)
	b.click("#keys button:nth-child(1)")
	b.expectText("#status", "Step 1 of 1")
	b.do(chromedp.SendKeys(chromedp.CSS("#script"), " b add"))
	b.expectText("#error", "line 1, column 5: add needs a key")
	b.press(" c=7")
	b.expectKeys(".array .victim", "a")
	b.do(chromedp.SendKeys(chromedp.CSS("#capacity"), kb.ArrowUp))
	b.expectKeys(".array .cell[data-key]", "c b a")

	shared := open(t, page, b.eval("location.search"), 1200)
	shared.expectText("#status", "Step 3 of 3: add c=7")
	shared.expectKeys(".array .cell[data-key]", "c b a")
}

func TestPredictingByKeyboardAlone(t *testing.T) { onBoth(t, testPredictingByKeyboardAlone) }

func testPredictingByKeyboardAlone(t *testing.T, page string) {
	b := open(t, page, "", 1200)
	b.press(strings.Repeat(kb.Tab, 4) + kb.Enter) // the loop lesson
	b.expect(`document.getElementById("script").value`, "a b c d a b c d")
	for i := 0; b.eval("document.activeElement.id") != "predict"; i++ {
		if b.press(kb.Tab); i > 30 {
			t.Fatal("Tab never reaches the switch")
		}
	}
	b.press(" " + kb.ArrowRight + kb.ArrowRight)
	b.expectText("#asking", "Step 1 is “request a”")
	b.expect(`document.querySelectorAll(".badge").length + " " + document.getElementById("lesson-text").hidden`, "0 true")
	b.press("m")
	b.expectText("#feedback", "✓ Right: a miss in linkedlist. All agree.")
	b.press(strings.Repeat(kb.ArrowRight+"m", 3) + kb.ArrowRight + "h")
	b.expectText("#feedback", "✕ Not so: a miss in linkedlist. It is the opposite in twomap and amortized.")
}

func TestNarrowScreenAndAwkwardKeys(t *testing.T) { onBoth(t, testNarrowScreenAndAwkwardKeys) }

func testNarrowScreenAndAwkwardKeys(t *testing.T, page string) {
	const markup = `<img src=x onerror=alert(1)>`
	script := strings.Repeat("w", 64) + ` a b c d e f g h i j k l m n o p q "` + markup + `"`
	b := open(t, page, "?capacity=16&step=19&script="+url.QueryEscape(script), 340)
	b.expectText(".linkedlist .used", markup)
	b.expect(`document.querySelectorAll("img").length`, "0")
	b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
}

func TestWork(t *testing.T) { onBoth(t, testWork) }

func testWork(t *testing.T, page string) {
	// heights gives the tallest bar of each chart, in percent of the plot.
	const heights = `[...document.querySelectorAll("#charts .bars.%s")].map((bars) =>
		Math.round(100 * bars.getBoundingClientRect().height / bars.parentNode.clientHeight)).join(" ") + "."`
	for _, width := range []int64{1200, 360} {
		b := open(t, page, "?step=6", width)
		b.photograph(fmt.Sprint("basics-", width))
		b.click("#lessons button:last-child")
		b.expect(fmt.Sprintf(heights, "future"), "25 100 67 67.")
		b.photograph(fmt.Sprint("cost-start-", width))
		b.press(kb.End)
		b.expect(fmt.Sprintf(heights, "past"), "25 100 67 67.")
		b.expectText("#charts [data-strategy=twomap] figcaption", "twomap now 16 · mean 1.8 · most 16")
		b.expectText(".array .work", "Work: 16 cells scanned, 8 cells shifted.")
		b.expect(`document.querySelector("#charts .mean").points.getItem(39).y.toFixed(1)`, "-5.6")
		b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
		b.photograph(fmt.Sprint("cost-end-", width))

		b.press(kb.Home)
		b.click("#predict")
		b.expect(fmt.Sprintf(heights, "future"), "0 0 0 0.")
	}
}
