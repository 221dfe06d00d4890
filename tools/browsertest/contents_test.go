package browsertest_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/tools/browsertest"
)

// listed is a script that gives the rows that can be seen in a section of the panel.
func listed(section string) string {
	return `[...document.querySelectorAll("` + section + ` a")].filter(a => a.offsetParent).map(a => a.textContent).join("|")`
}

func testContents(t *testing.T, b *browsertest.Browser) {
	page := func(title, body string) string {
		return "<title>" + title + "</title><link rel=stylesheet href=s.css>" + body
	}
	r := open(t, b, onDisk(t, packFiles(t, files{
		"index.html": page("Manual", `<ul><li><a href=z.html>Knots</a><ul><li><a href=y.html>Reef</a><li><a href=b.html>Bowline</a></ul><li><a href=a.html>Ropes</a></ul>`),
		"z.html":     page("Knots", "<p>On knots"), "y.html": page("Reef &lt;b&gt;", "<p>Right over left"),
		"b.html": page("Bowline", "<p>A loop"), "a.html": page("Crème ropes", "<p>Hemp"), "s.css": "p { color: red }",
	})), "#a.html")
	const focused = "document.activeElement.textContent"

	r.Click("#toggle")
	r.Wait(listed("#contents"), "Manual|Knots|Crème ropes")
	r.Wait(all("#contents [aria-current]", "textContent"), "Crème ropes")

	r.Click("#contents .filter")
	r.Press(kb.ArrowDown + kb.ArrowDown + kb.ArrowRight)
	r.Wait(listed("#contents"), "Manual|Knots|This page alone|Reef <b>|Bowline|Crème ropes")
	r.Press(kb.ArrowRight + kb.ArrowDown + kb.ArrowDown)
	r.Wait(focused, "Bowline")
	r.Press(kb.ArrowLeft)
	r.Wait(focused, "Knots")
	r.Press(kb.Enter)
	r.page.WaitText("p", "On knots")
	r.Wait(all(`#contents [title="Choose y.html"]`, "ariaLabel"), "Choose Reef <b>")

	r.Click("#contents .filter")
	r.Press("CREME")
	r.Wait(listed("#contents"), "Crème ropes")
	r.WaitText("#contents [role=status]", "1 match")
	r.Click("#contents ul:not([hidden]) > li > .row > " + tick("a.html"))

	r.Click("#to-files")
	r.Wait(listed("#files"), "a.html|b.html|index.html|s.css|y.html|z.html")
	r.Click("#files " + tick("y.html"))
	if !b.IsChromium() {
		return // the rest needs a download
	}
	clone := r.saveClone(files{"a.html": page("Crème ropes", "<p>Hemp"), "y.html": page("Reef &lt;b&gt;", "<p>Right over left"), "s.css": "p { color: red }"},
		"Bowline", "Knots", "z.html")

	r = open(t, b, onDisk(t, clone), "")
	r.Wait(listed(".folder"), "Reef <b>|Crème ropes")
	r.Click("#toggle")
	r.Wait(listed("#contents"), "Reef <b>|Crème ropes")
}
