package browsertest_test

import (
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func testDocuments(t *testing.T, b *browsertest.Browser) {
	members := documenttest.BookFiles(`<p>A bowline.</p><img src="loop.png"/><a href="part%203.xhtml">On</a>`, "<p>A sheepshank.</p>", "<p>A cr\u00e8me hitch.</p>")
	members["OPS/loop.png"] = picture(9)
	shelf := files{"b\u00f6ok.epub": string(documenttest.Zip(members)), "it's.pdf": string(documenttest.PDF("Tools", "The marlinspike", "A second marlinspike"))}
	url := onDisk(t, packFiles(t, shelf))

	t.Run("a book", func(t *testing.T) {
		r := open(t, b, url, "#b%C3%B6ok.epub")
		r.page.Wait(all("img", "naturalWidth"), "9")
		r.WaitText("#chapter", "Chapter 1 · 1 of 3")
		r.page.Click("a")
		r.page.WaitText("p", "cr\u00e8me hitch")
		r.Click("#book [rel=prev]")
		r.page.WaitText("p", "sheepshank")
		r.Click("#chapter")
		r.Wait(listed("#contents"), "Knots|Chapter 1|Chapter 2|Chapter 3|Tools")
		r.Wait(all("#contents [aria-current]", "textContent"), "Chapter 2")
		r.Click("#contents .filter")
		r.Press("ter 3")
		r.Wait(listed("#contents"), "Chapter 3")

		r.visit("#?q=hitch")
		r.Wait(all(".hit :is(strong, em)", "textContent"), "Knots|Chapter 3")
		r.Click(".hit")
		r.page.Wait(highlighted, "hitch")
		if b.IsChromium() {
			r.expectSaved(shelf["b\u00f6ok.epub"])
		}
		r.visit("#b%C3%B6ok.epub/absent.xhtml")
		r.shows("No such page")
	})
	t.Run("every other kind", func(t *testing.T) {
		folder := files(documenttest.Folder())
		folder["old.doc"] = "\xd0\xcf\x11\xe0" + strings.Repeat("\x00", 600)
		folder["data.html"] = `<body><script>fetch("a.csv").then((r) => r.text()).then((text) => document.body.append(text))</script>`
		r := open(t, b, onDisk(t, packFiles(t, folder)), "#old.doc")
		r.WaitText(".message", "It is not searched, because")
		for name, page := range map[string]string{"a.docx": "1", "a.pptx": "2", "a.ods": "1", "a.eml": "1", "a.ipynb": "1"} {
			r.visit("#" + name + "#page=" + page)
			r.WaitText("#path", name)
			r.page.WaitText("body", "marmot")
			r.page.Wait(all("img", "naturalWidth"), "1")
			r.WaitText("#plain", "not the layout")
		}
		r.visit("#data.html")
		r.page.WaitText("body", "animal,legs")
	})
	t.Run("a PDF", func(t *testing.T) {
		r := open(t, b, url, "#?q=second+marlinspike")
		r.Wait(all("#hits strong", "textContent"), "Tools, page 3|page 2")
		r.Eval(`Object.defineProperty(navigator, "pdfViewerEnabled", {value: false, configurable: true}), ""`)
		r.Click(".page-hit")
		r.page.WaitText("body", "The marlinspike")
		r.page.Wait(highlighted, "marlinspike")
		r.WaitText("#plain", "Open in another app")

		r.Click("#hits input")
		r.Click("#clone")
		r.WaitText("#holds", `sheaf clone 'my docs.html' 'it'\''s.pdf' --pages 3 -o part.html`)
		r.Click("#preview-close")
		if !b.IsChromium() {
			return // the others would save the PDF in place of showing it
		}
		clone := r.saveClone(files{"it's.pdf": shelf["it's.pdf"]}, "sheepshank", "Knots")
		r = open(t, b, onDisk(t, clone), "#?q=second")
		r.Eval(`Object.defineProperty(navigator, "pdfViewerEnabled", {value: true}), ""`)
		r.Click(".hit")
		r.Wait(`document.querySelector(".media iframe").src.replace(/^blob:.*#/, "")`, "page=3")
	})
}
