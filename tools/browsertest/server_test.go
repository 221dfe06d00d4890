package browsertest_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

const oddName = "<img src=x onerror=alert(1)> \"#%?\r\nX: \u202e.txt"

var servedFiles = archivetest.Files{
	"index.html":      `<title>Start</title><link rel=stylesheet href=style.css><p>See the <a href=zoo/quagga.html>quagga</a>.`,
	"style.css":       "p { color: rgb(1, 2, 3) }",
	"zoo/quagga.html": "<title>Quagga</title><p>The quagga is a zebra.",
	"zoo/okapi.HTM":   "<meta charset=gbk><p>\xd6\xd0\xce\xc4",
	"notes/README.md": "# Notes\n",
	"book.txt":        "one\n\ftwo \x1b[1mzebra\x1b[m <b>\n\fthree\n",
	"wide.txt":        "\xff\xfeh\x00i\x00",
	"font.woff2":      "wOF2\x00\x01\x00\x00\x00\x00\x00\x00\x00\x01",
	oddName:           "an odd okapi <script>\n",
}

// serveArchive serves the files as "docs.sheaf" under the prefix /shelf, and returns that address.
func serveArchive(t *testing.T, content archivetest.Files) string {
	t.Helper()
	packed := archivetest.Pack(t, content.FS(), builder.Options{})
	h, err := server.New(map[string]*format.Archive{"docs.sheaf": archivetest.Open(t, packed)}, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(http.StripPrefix("/shelf", h))
	t.Cleanup(running.Close)
	return running.URL + "/shelf"
}

func TestServerInChromium(t *testing.T) {
	browser := browsertest.Launch(t)

	t.Run("a choice lasts across folders and searches, and downloads", func(t *testing.T) {
		s, tab := serveArchive(t, servedFiles), browser.Tab(t)
		tab.Go(s + "/")
		tab.Click("#contents " + tick("index.html"))
		tab.Go(s + "/-/docs.sheaf/?in=notes")
		tab.WaitText("#chosen", "1 file")
		tab.Click("#files " + tick("notes/"))
		tab.Click("#query")
		tab.Press("odd" + kb.Enter)
		tab.WaitText("#tally", "1 match")
		tab.Click("#hits input")
		tab.WaitText("#chosen", "3 files")
		tab.Click("#clone")
		tab.WaitText("#size", "kB")
		status := tab.Eval(`document.querySelector("#size").innerText`)
		tab.Click(download)
		path := tab.Download()
		clone, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if want := fmt.Sprintf("docs-part.html, %.0f kB", float64(len(clone))/1000); status != want {
			t.Errorf("the picker said %q, want %q", status, want)
		}
		want := archivetest.Files{}
		for _, name := range []string{"index.html", "style.css", "notes/README.md", oddName} {
			want[name] = servedFiles[name]
		}
		archivetest.Expect(t, archivetest.Open(t, clone), want)
	})

	t.Run("the picker works by keyboard, without scripts", func(t *testing.T) {
		s, tab := serveArchive(t, servedFiles), browser.Tab(t)
		tab.DisableScripts()
		tab.Go(s + "/")
		tab.Eval(`document.querySelector("input[value='book.txt']").focus()`)
		tab.Press(" " + kb.Enter)
		tab.WaitText("#holds", "book.txt")
		tab.Eval(`document.querySelector("#download").focus()`)
		tab.Press(kb.Enter)
		clone, err := os.ReadFile(tab.Download())
		if err != nil {
			t.Fatal(err)
		}
		archivetest.Expect(t, archivetest.Open(t, clone), archivetest.Files{"book.txt": servedFiles["book.txt"]})
	})

	t.Run("a packed page runs its scripts, and cannot reach the picker", func(t *testing.T) {
		s, tab := serveArchive(t, archivetest.Files{
			"style.css": servedFiles["style.css"],
			"index.html": `<link rel=stylesheet href=style.css><p>Text</p><iframe src="../-/docs.sheaf/"></iframe>` +
				`<script type=module src=try.js></script>`,
			"try.js": `const tries = [
				() => sessionStorage.length, () => frames[0].document.title,
				() => fetch("../-/docs.sheaf/"), () => fetch("../-/docs.sheaf/size?name=index.html"),
			];
			onload = async () => document.title = (await Promise.allSettled(tries.map(async (f) => f()))).map((r) => r.status).join();`,
		}), browser.Tab(t)
		tab.Go(s + "/")
		tab.Click("#start")
		tab.Wait("document.title", "rejected,rejected,rejected,rejected")
		tab.Wait(`getComputedStyle(document.querySelector("p")).color`, "rgb(1, 2, 3)")
	})
}
