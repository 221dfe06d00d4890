package browsertest_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func TestReadingOn(t *testing.T) {
	b := browsertest.Launch(t)
	url := onDisk(t, packFiles(t, files{
		"index.html": "<title>Start</title><h1>Top</h1>" + tall + tall + "<p>The end",
		"far.html":   "<title>Far</title><a href=index.html>home</a>" + tall + "<p>The marlinspike" + tall + tall,
		"ja.html":    "<meta charset=utf-8><title>Ja</title>" + tall + "<p>京都の地下鉄と市営の路線図" + tall,
		"book.txt":   "Genesis 1\n\nIn the beginning\n\fJesus spoke.\n" + strings.Repeat("filler\n", 200) + "Jesus wept.\n",
		"deck.html": `<title>Deck</title><section id=one>First</section><section id=two>The fid.</section><p style="display:none">A becket.</p><script>
			(onhashchange = () => { for (const s of document.querySelectorAll("section")) s.hidden = s.id != (location.hash.slice(1) || "one") })()</script>`,
		"plain.epub":   string(documenttest.EPUB("<p>Plain</p>")),
		"colours.epub": string(documenttest.EPUB(`<p style="color:#222">Dark ink</p>`)),
	}))
	t.Run("a search keeps the place, and gives the address back", func(t *testing.T) {
		r := open(t, b, url, "#index.html")
		r.page.Wait("scrollTo(0, 1500), scrollY", "1500")
		r.Wait("history.state.scroll[1]", "1500")
		r.Click("#query")
		r.Press("marlinspike" + kb.Enter + kb.ArrowDown)
		r.Wait("document.activeElement.className", "hit")
		r.Press(kb.Enter)
		r.page.Wait(currentSeen, "true")
		r.page.Wait("self.before = scrollY, document.hasFocus()", "true")
		r.Press(kb.PageDown)
		r.page.Wait("scrollY > before + 100", "true")
		r.Eval("history.back()")
		r.page.Wait("document.title + scrollY", "Start1500")
		r.Click("#close")
		r.Wait("location.hash", "#index.html")

		r.Click("#toggle")
		r.Click("#contents [aria-current]")
		r.page.Wait("scrollY", "0")
	})
	t.Run("results lead to their passage", func(t *testing.T) {
		r := open(t, b, url, "#?q=市営地下鉄")
		r.Click(".hit")
		r.page.Wait(currentSeen, "true")
		r.visit("#?q=jesus+wept")
		r.WaitText(".hit strong", "book.txt, page 2")
		r.visit("#?q=fid")
		r.WaitText(".hit", "Deck")
		r.Click(".hit")
		r.page.Wait(`two.hidden + `+highlighted, "falsefid")
		r.visit("#?q=becket")
		r.WaitText(".hit mark", "becket")
		r.Click(".hit")
		r.WaitText("#notice", "hides")
		r.visit("#?q=%22")
		r.Wait("tally.innerText + hits.innerText", "")
		r.visit("#book.txt#page=99")
		r.Wait(all(".ready .pager input", "value"), "2")
	})
	t.Run("a book follows dark mode unless it sets colours", func(t *testing.T) {
		r := open(t, b, url, "")
		r.Emulate(800, 600, "dark")
		for _, c := range [][2]string{{"plain", "Plain:light dark"}, {"colours", "Dark ink:light"}} {
			r.visit("#" + c[0] + ".epub")
			r.page.Wait(`document.querySelector("p").innerText + ":" + getComputedStyle(document.documentElement).colorScheme`, c[1])
		}
	})
	t.Run("what pages ask of their browser", func(t *testing.T) {
		r := open(t, b, onDisk(t, packFiles(t, files{
			"index.html": `<script type=importmap>{"imports": {"lib": "./new.js"}, "scopes": {"./legacy/": {"lib": "./old.js"}}}</script>
				<script type=module>import a from "lib"; import b from "./legacy/m.js"; document.title = a + b</script>
				<div id=card><template shadowrootmode=open><link rel=stylesheet href=card.css><p>inside</p></template></div>
				<button onclick="navigator.clipboard.writeText('make').then(() => this.textContent = 'Copied')">Copy</button>`,
			"new.js": `export default "new"`, "old.js": `export default "old"`, "legacy/m.js": `export { default } from "lib"`,
			"card.css": "p { color: rgb(1, 2, 3) }", "f.ttf": string(goregular.TTF),
		})), "")
		r.page.Wait(`document.title + getComputedStyle(card.shadowRoot.querySelector("p")).color`, "newoldrgb(1, 2, 3)")
		r.page.Wait(`new FontFace("f", "url(f.ttf)").load().then((face) => face.status)`, "loaded")
		r.page.Click("button")
		r.page.WaitText("button", "Copied")
	})
}
