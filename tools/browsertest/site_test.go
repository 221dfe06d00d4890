package browsertest_test

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/tools/browsertest"
)

const tall = `<div style="height:3000px"></div>`

var site = files{
	"index.html": `<!doctype html><title>Home</title><link rel=stylesheet href="css/main.css?v=2"><script src=js/classic.js></script>
		<script type=module>import { word } from "./js/a.js"; window.imported = word</script>
		<h1>Front page</h1><img id=plain src=img/1.png><img id=set srcset="img/2.png 1x, img/3.png 9x"><div id=box></div>
		<a id=deep href="guide/#end">deep</a> <a id=down href="#foot">down</a>` + tall + `<a id=foot href="guide/index.html">foot</a>` + tall,
	"css/main.css": `@import "more/colour.css"; #box { background: url(../img/4.png) } @font-face { font-family: f; src: url("f.woff2") }`,
	"css/f.woff2":  "wOF2\x00\x00\x00\x00",

	"css/more/colour.css": `h1 { color: rgb(1, 2, 3) }`,
	"js/classic.js":       `window.visits = localStorage.visits = +(localStorage.visits ?? 0) + 1`,
	"js/a.js":             `import { other } from "./b.js"; export const word = "module " + other`,
	"js/b.js":             `import "./a.js"; export const other = "cycle"`,
	"data.json":           `{"n": 7}`,
	"guide/index.html": `<title>Guide</title><h1>The guide</h1><iframe src="../inner.html"></iframe>
		<button onclick="location.href = '../inner.html?from=' + location.pathname">go</button>` + tall + `<p id=end>End</p>` + tall,
	"inner.html": `<p>Inner page<script>document.write(location.search)</script>`,
	"img/1.png":  picture(11), "img/2.png": picture(12), "img/3.png": picture(13), "img/4.png": picture(14),
}

const (
	blobIn     = `/blob:[^"]+/.exec`
	atFragment = `Math.abs(Math.trunc(document.querySelector(":target").getBoundingClientRect().top))`
)

func TestWebsite(t *testing.T) {
	html := packFiles(t, site)
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) { testWebsite(t, b, html) })
}

func testWebsite(t *testing.T, b *browsertest.Browser, html []byte) {
	for name, host := range map[string]func(*testing.T, []byte) string{"disk": onDisk, "server": onServer} {
		t.Run(name, func(t *testing.T) {
			r := open(t, b, host(t, html), "")
			r.page.WaitText("h1", "Front page")
			r.Wait("document.title", "Home")
			r.page.Wait(all("img", "naturalWidth"), "11|12")
			r.page.Wait(`getComputedStyle(document.querySelector("h1")).color`, "rgb(1, 2, 3)")
			r.page.Wait(`fetch(`+blobIn+`(getComputedStyle(box).backgroundImage)).then(r => r.blob()).then(createImageBitmap).then(i => i.width)`, "14")
			r.page.Wait(`fetch(`+blobIn+`(document.styleSheets[0].cssRules[2].cssText)).then(r => r.text()).then(t => t.slice(0, 4))`, "wOF2")
			r.page.Wait("[visits, imported].join()", "1,module cycle")
			r.page.Wait(`fetch("data.json").then(r => r.json()).then(d => d.n)`, "7")
			r.page.Wait(`new Promise(done => Object.assign(new Image, {src: "img/3.png", onload() { done(this.width) }}))`, "13")

			r.page.Click("#deep")
			r.page.WaitText("h1", "The guide")
			r.page.Wait(atFragment, "0")
			r.Wait("location.hash", "#guide/#end")
			r.page.Frame("iframe").WaitText("p", "Inner page")

			r.Eval("history.back()")
			r.page.Wait("visits", "2")
			r.page.Click("#down")
			r.Wait("location.hash", "##foot")
			r.page.Wait(atFragment, "0")
			r.Eval("history.back()")
			r.page.Wait("[scrollY, visits].join()", "0,2")
			r.Eval("history.forward()")
			r.page.Wait(atFragment, "0")

			r.page.Eval("scrollTo(0, 1234)")
			r.Wait("history.state.scroll?.[1]", "1234")
			reload(r.Tab)
			r.page.Wait("[scrollY, visits].join()", "1234,1")

			r.Go(r.url + "#guide/index.html")
			r.page.Click("button")
			r.page.WaitText("p", "?from=/guide/index.html")
			r.visit("#nowhere.html")
			r.shows("The archive does not hold nowhere.html")
		})
	}
}

func TestStart(t *testing.T) {
	b := browsertest.Launch(t)
	t.Run("a README, rendered and saved as its source", func(t *testing.T) {
		const source = "# Read *me*\n\n| a |\n|---|\n| cell |\n\n![](d/p.png) [next](d/NEXT.MD#part-two)\n"
		r := open(t, b, onDisk(t, packFiles(t, files{"README.md": source, "d/p.png": picture(9), "d/NEXT.MD": "## Part two\n"})), "")
		r.page.Wait(all("h1 em,td", "innerText")+"+document.images[0].naturalWidth", "me|cell9")
		r.menu("#save-file")
		if got := r.downloaded(); string(got) != source {
			t.Errorf("saved %q", got)
		}
		r.page.Click("a")
		r.page.WaitText(":target", "Part two")
	})
	t.Run("the list of files, with media and links", func(t *testing.T) {
		fsys := files{"p.PNG": picture(9), "d/x.bin": "\x00\x01\x02", "d/y.pdf": "%PDF-1.4\n", "empty": "", "v.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>`}.FS()
		fsys["d/up"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("..")}
		fsys["loop"] = &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("loop")}
		r := open(t, b, onDisk(t, pack(t, fsys, builder.Options{})), "")
		r.Wait(all(".folder h1,.folder a", "innerText"), "my docs|d/|empty|loop|p.PNG|v.svg")
		r.Click(".folder a")
		r.Click(`[href="#d/x.bin"]`)
		r.Click(".message button")
		if got := r.downloaded(); string(got) != "\x00\x01\x02" {
			t.Errorf("saved %q", got)
		}
		r.visit("#d/up/p.PNG")
		r.Wait(all(".media img", "naturalWidth"), "9")
		r.visit("#v.svg")
		r.Wait(all(".media img", "naturalWidth"), "7")
		r.visit("#loop")
		r.shows("No such page")
		r.visit("#empty")
		r.shows("This file is empty")
		r.visit("#d/y.pdf")
		r.Wait(`!!document.querySelector(navigator.pdfViewerEnabled ? ".media iframe[title='y.pdf']" : ".message button")`, "true")
	})
	t.Run("a manual of 2,000 pages", func(t *testing.T) {
		manual := files{}
		for i := range 2001 {
			manual[fmt.Sprintf("p%d.html", i)] = fmt.Sprintf("<h1>Chapter %d.</h1><a href=p%d.html>next</a>", i, i+1)
		}
		r := open(t, b, onDisk(t, pack(t, manual.FS(), builder.Options{Level: builder.Fast})), "#p1998.html")
		r.page.Click("a")
		r.page.WaitText("h1", "Chapter 1999.")
		r.Click("#toggle")
		r.WaitText("#contents [aria-current]", "p1999.html")
		r.Click("#contents .more button")
		r.Click(`[href="#p2000.html"]`)
		r.page.WaitText("h1", "Chapter 2000.")
		r.Eval("history.go(-2)")
		r.page.WaitText("h1", "Chapter 1998.")
	})
	url := onDisk(t, packFiles(t, files{"a.txt": "text"}))
	t.Run("scripts off", func(t *testing.T) {
		tab := b.Tab(t)
		tab.DisableScripts()
		tab.Go(url)
		if got := tab.Eval("document.body.innerText"); !strings.Contains(got, "Turn scripts on") || strings.Contains(got, "Opening") {
			t.Errorf("it shows %q", got)
		}
	})
	t.Run("no WebAssembly", func(t *testing.T) {
		tab := b.Tab(t)
		tab.Preload("delete window.WebAssembly")
		tab.Go(url)
		tab.WaitText("[role=alert]", "sheaf extract")
	})
}
