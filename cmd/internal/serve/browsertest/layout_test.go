package browsertest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

var strategyNames = []string{"linkedlist", "array", "twomap", "amortized"}

// fullestSteps has, for each lesson, a step at which its pictures are largest.
var fullestSteps = []struct {
	lesson string
	step   int
}{{"basics", 6}, {"twomap", 6}, {"prune", 12}, {"loop", 12}, {"cost", 40}}

func TestALaptopShowsNextAndAllFourCaches(t *testing.T) {
	baseURL := hostServe(t)
	for _, tt := range fullestSteps {
		t.Run(tt.lesson, func(t *testing.T) {
			b := open(t, baseURL, fmt.Sprintf("?lesson=%s&step=%d", tt.lesson, tt.step), laptop)
			b.screenshot(tt.lesson)
			b.expectInView("#introduction", "#lesson-text", "#capacity", "#next", "#charts")
			for _, name := range strategyNames {
				b.expectInView("."+name+" .about", "."+name+" .explanation")
			}
		})
	}
}

func TestAPhoneShowsNextAndACache(t *testing.T) {
	b := open(t, hostServe(t), "", phone)
	b.screenshot("start")
	b.expectInView("#introduction", "#next", "#status", ".panel.linkedlist")

	b.press(strings.Repeat(kb.ArrowRight, 6))
	b.expectText("#tabs [data-strategy=twomap]", "twomap ✓ hit")
	for _, name := range strategyNames {
		b.click("#tabs [data-strategy=" + name + "]")
		b.screenshot(name)
		b.expectInView("#next", "."+name+" .about", "."+name+" .explanation")
	}

	b.click("#predict")
	b.click("#next")
	b.expectText("#question-text", "Step 7")
	b.expectValue("#subject", "amortized") // The question is about the cache in view.
	b.screenshot("predict")
	b.expectInView("#guess-hit", "#guess-miss", "#tabs")
	b.expectNoSidewaysScrolling()
}

func TestATabletShowsNextAndAllFourCaches(t *testing.T) {
	b := open(t, hostServe(t), "?step=6", screen{768, 1024})
	b.screenshot("tablet")
	b.expectInView("#next")
	for _, name := range strategyNames {
		b.expectInView("." + name + " .explanation")
	}
	b.expectNoSidewaysScrolling()
}

func TestErrorsWrapOnAPhone(t *testing.T) {
	b := open(t, hostServe(t), "", phone)
	b.typeInto("#script", " ")
	b.paste("#script", strings.Repeat("w", 40)+" "+strings.Repeat("x", 65)+" "+strings.Repeat("y", 40))
	b.expectText("#error", "line 1, column 42: a key or value must have 1 to 64 characters")
	b.screenshot("error")
	b.expectInView("#error")
	b.expectNoSidewaysScrolling()

	b.reload()
	b.expectInView("#error", "#status")
}

func TestThePageDefinesItsTerms(t *testing.T) {
	b := open(t, hostServe(t), "?step=3", laptop)
	b.expectText("#introduction h1", "Four ways to build an LRU cache")
	b.waitFor(`document.getElementById("introduction").innerText`, "least recently used", strings.Contains)
	b.expectText(".twomap .about", "The leader map holds every entry")
	b.waitFor(`document.querySelector(".amortized .about").innerText`, "stale (out of date)", strings.Contains)
}
