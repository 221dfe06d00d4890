package browsertest_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

const (
	highlighted = `[...CSS.highlights.get("sheaf")].join("|")`
	currentSeen = `(box => box.top > 0 && box.bottom < innerHeight)([...CSS.highlights.get("sheaf-current")][0].getBoundingClientRect())`
)

// TestFinding has the ways to find a page, which share each browser because those are slow to start.
func TestFinding(t *testing.T) {
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		t.Run("search", func(t *testing.T) { testSearch(t, b) })
		t.Run("contents", func(t *testing.T) { testContents(t, b) })
		t.Run("documents", func(t *testing.T) { testDocuments(t, b) })
	})
}

func testSearch(t *testing.T, b *browsertest.Browser) {
	url := onDisk(t, packFiles(t, files{
		"index.html": `<title>Start</title><p class=walrus>Nothing here<script>var walrus</script>`,
		"about.html": `<title>The walrus</title><h1>Walrus</h1><p>A walrus has tusks.`,
		"aside.html": "<title>Aside</title><p>Of other things, and at some length, so that all this is well past the start of the page.\n" +
			tall + "\n<p>😀 Even a <b>wal</b>rus likes cr&egrave;me." + tall,
		"guide.html": `<title>Guide</title><nav style="position:fixed;left:-400px;width:300px">Mooring a dinghy</nav><h1>Boats</h1><p>A dinghy is small.` +
			tall + `<h2 id=mooring>Mooring</h2>` + tall + `<p id=wanted>Leave a dinghy on a running mooring, so that it floats at low tide.` + tall,
		"kyoto.txt": "京都市営地下鉄の路線図\n",
		"nfc.txt":   "Cr\u00e8me fraiche\n",
		"nfd.txt":   "Cre\u0300me brulee\n",
		"long.txt":  "one\f" + strings.Repeat("filler line\n", 300) + "a zeppelin\n" + strings.Repeat("filler line\n", 300) + "zeppelins and a zeppelin\n",
		"prose.txt": string(synthetic.New(1).Text(200_000)),
	}))

	t.Run("rows", func(t *testing.T) {
		r := open(t, b, url, "")
		for _, c := range [][3]string{
			{"地下鉄", "1 match on 1 page", "地下鉄"},
			{"鉄の路", "1 match on 1 page", "鉄の路"},
			{"creme", "3 matches on 3 pages", "Cre\u0300me|Cr\u00e8me|cr\u00e8me"},
			{"%22has+TUSKS%22", "1 match on 1 page", "has tusks"},
			{"tusk+osaka", "1 match on 1 page", "tusks"},
			{"CRÈME", "3 matches on 3 pages", "Cre\u0300me|Cr\u00e8me|cr\u00e8me"},
			{"quagga", "Nothing matches “quagga”", ""},
			{strings.Repeat("x", 300), "more than 255 characters", ""},
		} {
			r.visit("#?q=" + c[0])
			r.Wait(all("#hits mark", "textContent")+`.split("|").sort().join("|")`, c[2])
			r.WaitText("#tally", c[1])
		}
	})
	t.Run("by keyboard, ranked and highlighted", func(t *testing.T) {
		r := open(t, b, url, "")
		r.page.Click("p")
		r.Press("/")
		r.Wait("document.activeElement.id", "query")
		r.Eval("query.value = ''") // the driver types a character even if its key was handled
		r.Press("wal")
		r.WaitText("#completions", "walrus")
		r.Press("r")
		r.Wait(all("#completions li", "innerText"), "walrus")
		r.Wait("location.hash", "#?q=walr") // with no Enter
		r.Press(kb.ArrowDown + kb.Enter)
		r.Wait("location.hash + hits.ariaBusy", "#?q=walrusnull")
		r.WaitText("#tally", "on 2 pages")
		r.Wait(all(".hit strong", "innerText"), "The walrus|Aside")
		r.Press(kb.ArrowDown + kb.ArrowDown + kb.Enter)
		r.page.Wait(highlighted, "walrus")
		r.page.Wait(currentSeen, "true")
		r.Click("#mark-clear")
		r.page.Wait(highlighted, "")
		r.Eval("history.back()")
		r.page.WaitText("p", "Nothing here")
		r.Eval("history.back()") // all that was typed is one step
		r.Wait("location.hash", "")
	})
	t.Run("corrected, and opened at the best section", func(t *testing.T) {
		r := open(t, b, url, "#?q=dingy+mooring")
		r.WaitText("#tally", "Showing results for “dinghy mooring” instead of “dingy mooring”")
		r.WaitText(".hit em", "Mooring")
		r.WaitText(".hit span", "so that it floats at low tide.")
		r.Click(".hit")
		r.Wait("location.hash", "#guide.html#mooring")
		r.WaitText("#mark-count", "3 of 4") // those in the parked menu do not count
		r.page.Wait(currentSeen, "true")
	})
	if !b.IsChromium() {
		return // the rest needs a small window
	}
	t.Run("on a phone, in a page of text", func(t *testing.T) {
		r := open(t, b, url, "#?q=zeppelin")
		r.Emulate(360, 640, "dark")
		r.WaitText(".hit", "long.txt, page 2")
		r.Click(".hit")
		r.Wait(highlighted, "zeppelin|zeppelins|zeppelin")
		r.Wait("[panel.hidden, location.hash, document.body.scrollWidth].join()", "true,#long.txt#page=2,360")
		r.Wait(currentSeen, "true")
		r.WaitText("#mark-count", "1 of 3")
		r.Click("#mark-next")
		r.WaitText("#mark-count", "2 of 3")
		r.Wait(currentSeen, "true")
		r.Eval("history.back()")
		r.Wait("panel.hidden", "false")
	})
}
