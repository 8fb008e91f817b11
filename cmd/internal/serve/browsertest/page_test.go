package browsertest

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

const (
	loopLesson = "#lessons button:nth-child(4)"
	costLesson = "#lessons button:nth-child(5)"
)

func TestStepping(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		b := open(t, baseURL, "", laptop)
		// Mark each cell that is animated, because the animation itself soon ends.
		b.eval(`(() => {
			const animate = Element.prototype.animate;
			Element.prototype.animate = function (...args) {
				this.classList.add("moved");
				return animate.apply(this, args);
			};
		})()`)
		b.press(strings.Repeat(kb.ArrowRight, 4))
		b.expectKeys(".linkedlist .cell.moved", "a c b")
		b.expectKeys(".array .scanned", "a c b")

		b.click("#next")
		b.expectKeys(".linkedlist .structure .cell", "d a c")
		b.expectKeys(".linkedlist .victim", "b")
		b.expectKeys(".twomap .older", "b c")
		b.expectKeys(".amortized .stale", "a")

		b.press(kb.ArrowRight)
		b.expectText(".twomap .event", "turnover")
		b.expectKeys(".amortized .kept", "a d b")
		b.expectText(".amortized .victim", "c (victim)")

		b.click("#previous")
		b.press(kb.ArrowLeft)
		b.expectText("#status", "Step 4 of 7: request a")
	})
}

func TestEditingAndSharing(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		b := open(t, baseURL, "?script=&capacity=2", laptop)
		b.click("#keys button:nth-child(1)")
		b.expectText("#status", "Step 1 of 1")
		b.typeInto("#script", " b add")
		b.expectText("#error", "line 1, column 5: add needs a key")
		b.press(" c=7")
		b.expectText("#status", "Step 3 of 3: add c=7")
		b.expectKeys(".array .victim", "a")
		b.typeInto("#capacity", kb.ArrowUp)
		b.expectKeys(".array .structure .cell[data-key]", "c b a")

		shared := open(t, baseURL, b.eval("location.search"), laptop)
		shared.expectText("#status", "Step 3 of 3: add c=7")
		shared.expectKeys(".array .structure .cell[data-key]", "c b a")
	})
}

func TestSteppingWaitsForAnErrorToBeFixed(t *testing.T) {
	b := open(t, hostServe(t), "?capacity=3&script=a+b+c&step=1", laptop)
	b.paste("#script", "a b c get")
	b.expectText("#status", "Fix the error")
	b.expect(`document.getElementById("next").ariaDisabled`, "true")

	expectFirstStep := func() {
		t.Helper()
		b.expectKeys(".linkedlist .cell", "a")
		b.expect("location.search", "?capacity=3&script=a+b+c+get&step=1")
	}
	for _, control := range []string{"#next", "#previous", "#timeline button:last-child"} {
		b.click(control)
		expectFirstStep()
	}
	for _, key := range []string{kb.ArrowRight, kb.ArrowLeft, kb.End, kb.Home} {
		b.press(key)
		expectFirstStep()
	}

	b.paste("#script", "a b c")
	b.click("#next")
	b.expectText("#status", "Step 2 of 3")
}

func TestPredictingByKeyboardAlone(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		b := open(t, baseURL, "", laptop)
		b.press(strings.Repeat(kb.Tab, 4) + kb.Enter) // This chooses the loop lesson.
		b.expectValue("#script", "a b c d a b c d a b c d")
		for presses := 0; b.eval("document.activeElement.id") != "predict"; presses++ {
			if presses > 30 {
				t.Fatal("Tab never reaches the switch")
			}
			b.press(kb.Tab)
		}

		b.press(" " + kb.ArrowRight + kb.ArrowRight)
		b.expectText("#question-text", "Step 1 is “request a”")
		b.expect(`document.querySelectorAll(".badge").length`, "0")
		b.expect(`document.getElementById("lesson-text").hidden`, "true")
		b.press("m")
		b.expectText("#feedback", "✓ Right: a miss in linkedlist. All agree.")
		b.press(strings.Repeat(kb.ArrowRight+"m", 3) + kb.ArrowRight + "h")
		b.expectText("#feedback", "✕ Wrong: a miss in linkedlist. It is the opposite in twomap and amortized.")
	})
}

// tallestBars returns an expression for the tallest past or future bar of each chart,
// as a percentage of the chart's height.
func tallestBars(tense string) string {
	return fmt.Sprintf(`[...document.querySelectorAll("#charts .bars.%s")].map((bars) =>
		Math.round(100 * bars.getBoundingClientRect().height / (bars.parentNode.getBoundingClientRect().height - 1))).join(" ")`, tense)
}

func TestWorkCharts(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		for _, size := range []screen{laptop, phone} {
			b := open(t, baseURL, "?step=6", size)
			b.click(costLesson)
			b.expect(tallestBars("future"), "25 100 67 67")
			b.press(kb.End)
			b.expect(tallestBars("past"), "25 100 67 67")
			b.expectText("#charts [data-strategy=twomap] figcaption", "twomap mean 1.8 · max 16")
			b.expectText(".twomap .work", "Work: 16 keys swept.")
			b.expectText(".array .work", "Work: 16 cells scanned, 8 cells shifted.")
			b.expect(`document.querySelector("#charts .mean").points.getItem(39).y.toFixed(1)`, "-5.6")
			b.expectNoSidewaysScrolling()

			b.press(kb.Home)
			b.click("#predict")
			b.expect(tallestBars("future"), "0 0 0 0")
		}
	})
}

func TestChangingTheCapacityKeepsTheLessonAndTheScale(t *testing.T) {
	const layout = `["#capacity", "#next", "#charts"].map((s) => document.querySelector(s).getBoundingClientRect().top)`
	b := open(t, hostServe(t), "?lesson=cost", laptop)
	before := b.eval(layout)

	expectHalvedBars := func() {
		t.Helper()
		b.expect(tallestBars("future"), "25 50 33 33")
		b.expectText("#lesson-text", "Every request here misses")
		b.expectText("#lesson-change", "Written for capacity 8.")
		b.expectInView("#lesson-text", "#reset")
		b.expect(layout, before)
	}
	b.typeInto("#capacity", strings.Repeat(kb.ArrowDown, 4))
	expectHalvedBars()
	b.reload()
	expectHalvedBars()
	b.screenshot("halved")

	b.click("#reset")
	b.expect(tallestBars("future"), "25 100 67 67")

	// The scale of the learner's own script stays too.
	b.click("#clear")
	b.expectText("#status", "Type a script")
	b.paste("#script", "a b c d e f g h i")
	b.expectText("#status", "Step 9 of 9")
	b.expectText("#charts .scale", "24")
	b.paste("#capacity", "2")
	b.expectKeys(".array .structure .cell", "i h")
	b.expectText("#charts .scale", "24")
}

func TestLongKeysAndMarkupStayText(t *testing.T) {
	onBothHosts(t, func(t *testing.T, baseURL string) {
		const markup = `<img src=x onerror=alert(1)>`
		script := strings.Repeat("w", 64) + ` a b c d e f g h i j k l m n o p q "` + markup + `"`
		b := open(t, baseURL, "?capacity=16&step=19&script="+url.QueryEscape(script), screen{340, 640})
		b.expectText(".linkedlist .used", markup)
		b.expect(`document.querySelectorAll("img").length`, "0")
		b.expectNoSidewaysScrolling()
	})
}

func TestKeysWithJoinersReadAsTyped(t *testing.T) {
	b := open(t, hostServe(t), "", laptop)
	for key, want := range map[string]string{
		"می\u200cروم": "می\u200cروم",
		"👩\u200d💻":    "👩\u200d💻",
		"a\u200db":    `a\u200db`,
		"a\u202eb":    `a\u202eb`,
	} {
		b.paste("#script", key)
		for _, selector := range []string{".linkedlist .used", ".linkedlist .explanation", "#status", "#timeline"} {
			b.waitFor(fmt.Sprintf("document.querySelector(%q)?.textContent", selector), want, strings.Contains)
		}
	}
}

func TestHebrewKeysKeepTheirOrder(t *testing.T) {
	// readingOrder lists the Hebrew letters of an element as they are laid out: by line,
	// and then from left to right.
	const readingOrder = `((root) => {
		const letters = [];
		const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
		while (walker.nextNode()) {
			for (const { 0: letter, index } of walker.currentNode.data.matchAll(/\p{Script=Hebrew}/gu)) {
				const range = new Range();
				range.setStart(walker.currentNode, index);
				range.setEnd(walker.currentNode, index + 1);
				letters.push({ letter, box: range.getBoundingClientRect() });
			}
		}
		letters.sort((a, b) => a.box.top - b.box.top || a.box.left - b.box.left);
		return letters.map(({ letter }) => letter).join("");
	})(document.querySelector(%q))`

	b := open(t, hostServe(t), "?capacity=3&step=6&script="+url.QueryEscape("א ב ג ד ה add ו=ז"), laptop)
	// The sentence names the new key, then the three that are kept, then the three evicted.
	b.expect(fmt.Sprintf(readingOrder, ".amortized .explanation"), "ודהואבג")
	b.expect(fmt.Sprintf(readingOrder, "#status"), "וז")
	b.expect(fmt.Sprintf(readingOrder, ".array .used"), "וז")
	b.screenshot("hebrew")
}
