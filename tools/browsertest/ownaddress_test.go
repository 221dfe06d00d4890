package browsertest_test

import (
	"net/http/httptest"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func TestSiteThatNamesItsOwnAddress(t *testing.T) {
	const public = "https://docs.example.com/v2/"
	html := pack(t, files{
		"index.html": "<p>Not the start", "next/index.html": "<p>Next page", "i.png": picture(5), "p.css": "p { color: rgb(1, 2, 3) }",
		"guide/start.html": `<link rel=canonical href=` + public + `guide/start.html><link rel=stylesheet href="` + public + `s.css">
			<p>` + public + `<img src="` + public + `i.png"><a href="` + public + `next/">Next</a><script src="` + public + `a.js"></script>`,
		"s.css": `@import url(` + public + `p.css);`, "a.js": `document.title = "ran"`,
	}.FS(), builder.Options{Start: "guide/start.html"})
	b := browsertest.Launch(t)
	expectWorks := func(page browsertest.Document) {
		page.Wait(styled+" && document.images[0].naturalWidth + document.title", "5ran")
		page.WaitText("p", public)
		page.Click("a")
		page.WaitText("p", "Next page")
	}
	expectWorks(open(t, b, onDisk(t, html), "").page)

	for _, ownOrigins := range []bool{true, false} {
		h, err := server.New(map[string]*format.Archive{"a": archivetest.Open(t, html)}, server.Options{OwnOrigins: ownOrigins})
		if err != nil {
			t.Fatal(err)
		}
		running, tab := httptest.NewServer(h), b.Tab(t)
		t.Cleanup(running.Close)
		tab.Go(running.URL + "/a/")
		expectWorks(tab.Document)
	}
}
