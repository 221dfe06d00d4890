package browsertest_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"os"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func emptyReader(t *testing.T, archive string) []byte {
	t.Helper()
	var page bytes.Buffer
	if err := htmlpage.WriteReader(&page, "", archive); err != nil {
		t.Fatal(err)
	}
	return page.Bytes()
}

// drop drops a file on the reader.
func (r reader) drop(name string, data []byte) {
	r.t.Helper()
	r.WaitText("#open", "Open an archive")
	r.Eval(fmt.Sprintf(`{
		const dataTransfer = { files: [new File([Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))], %q)] };
		dispatchEvent(Object.assign(new Event("drop"), { dataTransfer }));
	}`, base64.StdEncoding.EncodeToString(data), name))
}

func TestReaderOpensAnyOutput(t *testing.T) {
	site, page := files{"index.html": "<p>Front", "a.txt": "a needle"}, onDisk(t, emptyReader(t, ""))
	output := func(options builder.Options) []byte { return archivetest.Pack(t, site.FS(), options) }
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		r := open(t, b, page, "")
		r.drop("notes.txt", []byte("These are only notes, and no archive."))
		r.WaitText("#open", "Cannot open notes.txt: not a sheaf archive")
		r.drop("setup.exe", output(builder.Options{Target: builder.WindowsAMD64, Run: "start"}))
		r.page.WaitText("p", "Front")
		r.WaitText("#home", "setup")
		if !b.IsChromium() {
			return
		}
		r.menu("#choose")
		r.Click(tick("a.txt"))
		clone := r.saveClone(files{"a.txt": "a needle"})
		open(t, b, onDisk(t, clone), "").shows("a needle")

		for _, data := range [][]byte{clone, output(builder.Options{Target: builder.DarwinARM64}), output(builder.Options{Target: builder.HTML})} {
			r = open(t, b, page, "#a.txt")
			r.drop("a", data)
			r.shows("a needle")
		}
		r = open(t, b, page, "#a.txt")
		r.drop("a", output(builder.Options{Passphrase: "open sesame"}))
		r.Wait("document.activeElement.type", "password")
		r.Press("open sesame" + kb.Enter)
		r.shows("a needle")

		for _, name := range []string{"page.html", "page-cloned-in-browser.html", "windows-signed.exe"} {
			released, err := os.ReadFile("../../testdata/v1/" + name)
			if err != nil {
				t.Fatal(err)
			}
			r = open(t, b, page, "")
			r.drop(name, released)
			r.menu("#to-about")
			r.WaitText("#facts", "holds")
		}
	})
}

func TestReaderOpensTheArchiveThatItNames(t *testing.T) {
	bare := archivetest.Pack(t, heavySite().FS(), builder.Options{Level: builder.Fast})
	h := newHost(t, map[string][]byte{
		`a "b".sheaf`: bare, "index.html": emptyReader(t, `a "b".sheaf`), "empty.html": emptyReader(t, ""),
		"evil.sheaf": archivetest.Pack(t, files{"index.html": "<p>Evil"}.FS(), builder.Options{}),
	})
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		link := h.link(t)
		r := open(t, b, link.URL+"/range/?archive=evil.sheaf&url=evil.sheaf", "")
		r.showsFront()
		r.findsFarPage()
		expectFew(t, link)
		open(t, b, link.URL+"/range/empty.html?archive=evil.sheaf", "").WaitText("#open", "Open an archive")

		link = h.link(t)
		fromElsewhere := func(kind string) reader {
			tab := b.Tab(t)
			tab.Go(link.URL + "/range/empty.html") // which allows the tab that host
			tab.Go(onDisk(t, emptyReader(t, link.URL+"/"+kind+`/a "b".sheaf`)))
			return reader{tab, tab.Frame("#stage > iframe.ready"), "", t}
		}
		fromElsewhere("cors").showsFront()
		expectFew(t, link)

		testtool.Long(t)
		fromElsewhere("range").WaitText("#open", "CORS")
		open(t, b, "http://"+h.address+"/gzip-only/", "").findsFarPage()
	})
}
