package browsertest_test

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/wrap/htmlfile"
	"github.com/sheaf/sheaf/tools/browsertest"
)

var library = files{
	"a.html":        `<link rel=stylesheet href=css/s.css><link rel=next href=b.html><h1>Alpha</h1><img src="img/a 1.png"><a href=b.html>on</a>`,
	"b.html":        `<h1>Beta</h1><p>The quagga grazes.<img src=img/okapi.png>`,
	"css/s.css":     `@import "t.css"; @font-face { font-family: f; src: url(f.woff2) }`,
	"css/t.css":     `h1 { color: rgb(1, 2, 3) }`,
	"css/f.woff2":   "wOF2\x00\x00\x00\x00",
	"img/a 1.png":   picture(11),
	"img/okapi.png": picture(12),
	"img/md.png":    picture(13),
	"notes.md":      "# Notes\n\n![](img/md.png)\n",
	"book.txt":      "first: narwhal\r\n\fsecond: caf\xe9 \x1b[1mbold\x1b[0m\r\n\fthird: heron\r\n",
}

func only(names ...string) files {
	some := files{}
	for _, name := range names {
		some[name] = library[name]
	}
	return some
}

// download is the button of the preview, once that is ready.
const download = "#download:enabled"

func tick(label string) string { return `[title="Choose ` + label + `"]` }

// saveClone saves what is ticked, and checks the file as the command would, and for words that must not be in it.
func (r reader) saveClone(want files, absent ...string) []byte {
	r.t.Helper()
	r.Click("#clone")
	r.Click(download)
	html := r.downloaded()
	archivetest.Expect(r.t, archivetest.Open(r.t, html), want)
	if err := htmlfile.Check(bytes.NewReader(html), int64(len(html))); err != nil {
		r.t.Error(err)
	}
	source, size, _, err := htmlfile.Open(bytes.NewReader(html), int64(len(html)))
	inflated := make([]byte, size)
	if n, _ := source.ReadAt(inflated, 0); err != nil || n < len(inflated) {
		r.t.Fatal(err)
	}
	for _, word := range absent {
		if bytes.Contains(inflated, []byte(word)) || bytes.Contains(html, []byte(word)) {
			r.t.Errorf("%q is in the clone", word)
		}
	}
	return html
}

func (r reader) downloadedZip() *zip.Reader {
	r.t.Helper()
	data := r.downloaded()
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		r.t.Fatal(err)
	}
	return z
}

func TestClone(t *testing.T) {
	b, whole := browsertest.Launch(t), pack(t, library.FS(), builder.Options{Title: "Beasts & <birds>"})
	pages := strings.SplitAfter(library["book.txt"], "\f")
	t.Run("from the contents, and again from the hits", func(t *testing.T) {
		r := open(t, b, onDisk(t, whole), "")
		r.menu("#choose")
		r.Click(tick("a.html"))
		r.Click(tick("notes.md"))
		r.Click(tick("book.txt"))
		r.Click(`[title="Inside book.txt"]`)
		r.Click(tick("page 1 of book.txt"))
		r.WaitText("#chosen", "2 files, 2 pages")
		want := only("a.html", "css/s.css", "css/t.css", "css/f.woff2", "img/a 1.png", "notes.md", "img/md.png")
		want["book.txt"] = pages[1] + pages[2]
		clone := r.saveClone(want, "quagga", "okapi", "narwhal")

		r = open(t, b, onDisk(t, clone), "#a.html")
		r.WaitText("#home", "Beasts & <birds>")
		r.page.Wait(`getComputedStyle(document.querySelector("h1")).color + document.images[0].naturalWidth`, "rgb(1, 2, 3)11")
		r.page.Click("a")
		r.shows("This page was left out")
		r.visit("#notes.md")
		r.page.Wait(all("img", "naturalWidth"), "13")
		r.visit("#book.txt#page=1")
		r.shows("This page was left out")
		r.Click(".message a")
		r.Wait(all("pre .bold", "innerText")+"+"+all(".pager input", "value"), "bold2")
		r.shows("café")

		r.visit("#?q=heron")
		r.Click("#hits input")
		clone = r.saveClone(files{"book.txt": pages[2]}, "Alpha", "second")
		r = open(t, b, onDisk(t, clone), "")
		r.shows("third: heron")
		r.Wait(all(".pager input", "value"), "3")
	})
	t.Run("by the command", func(t *testing.T) {
		clone := archivetest.Clone(t, whole, builder.CloneOptions{Target: builder.HTML, Names: []string{"a.html"}, Copy: true})
		r := open(t, b, onDisk(t, clone), "")
		r.page.Click("a")
		r.shows("b.html is not among them")
	})
	t.Run("a zip without names that lead out", func(t *testing.T) {
		r := open(t, b, onDisk(t, verbatim(t, files{"../up": "x", "/root": "y", "in": "z"})), "")
		r.menu("#save-zip")
		if z := r.downloadedZip(); len(z.File) != 1 || z.File[0].Name != "in" {
			t.Errorf("the zip has %d files", len(z.File))
		}
		r.WaitText("#notice", "It lacks ../up")
	})
	t.Run("a zip", func(t *testing.T) {
		fsys, when := library.FS(), time.Date(2021, 3, 4, 5, 6, 7, 0, time.UTC)
		fsys["bin/é.sh"] = &fstest.MapFile{Data: []byte(strings.Repeat("echo\n", 40_000)), Mode: 0o751, ModTime: when}
		fsys["empty"] = &fstest.MapFile{}
		want := archivetest.Read(t, fsys)
		fsys["link"] = &fstest.MapFile{Mode: fs.ModeSymlink | 0o777, Data: []byte("a.html")}
		r := open(t, b, onDisk(t, pack(t, fsys, builder.Options{})), "")
		r.menu("#save-zip")
		z := r.downloadedZip()
		archivetest.Expect(t, z, want)
		if info, err := fs.Stat(z, "bin/é.sh"); err != nil || info.Mode() != 0o751 || !info.ModTime().Equal(when) {
			t.Errorf("the script is %v, error %v", info, err)
		}
		if target, err := fs.ReadFile(z, "link"); string(target) != "a.html" {
			t.Errorf("the link leads to %q, error %v", target, err)
		}
	})
}
