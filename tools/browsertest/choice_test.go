package browsertest_test

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// handbook has chapters with sections, texts of several lengths, and files without pages.
func handbook() files {
	f := files{
		"index.html": "<title>Handbook</title><ul><li><a href=a/one.html>1</a><ul><li><a href=a/two.html>2</a><ul><li><a href=b/three.html>3</a></ul></ul>" +
			"<li><a href=b/four.md>4</a></ul>",
		"a/one.html": "<title>One</title><link rel=stylesheet href=../s.css><p>first\f<p>second\f<p>third",
		"a/two.html": "<title>Two</title><img src=../b/p.png>", "b/three.html": "<title>Three</title>",
		"b/four.md": "---\ntitle: Four\n---\n![](p.png)", "b/p.png": picture(3), "s.css": "p { color: red }\f/* more */",
		"k.epub": string(documenttest.EPUB("<p>The bowline</p>")),
	}
	for name, pages := range map[string]int{"a/short.txt": 1, "b/some.txt": 3, "long.txt": 6} {
		for n := range pages {
			f[name] += fmt.Sprintf("%s %d\n\f", name, n+1)
		}
	}
	return f
}

// openPicker serves an HTML file, which the test can replace, and returns a tab with its picker.
func openPicker(t *testing.T, b *browsertest.Browser, html []byte) (r reader, replace func([]byte)) {
	t.Helper()
	var current atomic.Pointer[format.Archive]
	replace = func(html []byte) { current.Store(archivetest.Open(t, html)) }
	replace(html)
	h, err := server.New(map[string]*format.Archive{"x.html": current.Load()},
		server.Options{Current: func(context.Context, string) (*format.Archive, error) { return current.Load(), nil }})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(h)
	t.Cleanup(running.Close)
	return open(t, b, running.URL+"/-/x.html/", ""), replace
}

// onBothScreens runs a test in the picker and in the reader's panel.
func onBothScreens(t *testing.T, b *browsertest.Browser, html []byte, test func(t *testing.T, r reader)) {
	t.Run("picker", func(t *testing.T) {
		r, _ := openPicker(t, b, html)
		test(t, r)
	})
	t.Run("reader", func(t *testing.T) {
		r := open(t, b, onDisk(t, html), "")
		r.Click("#toggle")
		test(t, r)
	})
}

// fill puts a value in a field as if it had been typed.
func (r reader) fill(id, value string) {
	r.t.Helper()
	r.Eval(fmt.Sprintf(`(field => { field.value = %q; return field.dispatchEvent(new Event("input")) })(document.getElementById(%q))`, value, id))
}

// unfold opens every branch of a list.
func (r reader) unfold(list string) {
	r.t.Helper()
	r.Click("#to-" + list)
	r.Wait(`[...document.querySelectorAll("#`+list+` [aria-expanded=false]")].map(twist => twist.click()).length + ":" + !!document.querySelector("#`+list+` li")`, "0:true")
}

func TestRandomChoicesAreTheCommandsClones(t *testing.T) {
	b, book := browsertest.Launch(t), handbook()
	html := packFiles(t, book)
	// What each box covers is spelled out here, apart from the code under test.
	type box struct {
		list, label string
		covers      []string
	}
	boxes := []box{
		{"contents", "one.html", []string{"a/one.html", "a/two.html", "b/three.html"}},
		{"contents", "two.html", []string{"a/two.html", "b/three.html"}},
		{"contents", "one.html: This page alone", []string{"a/one.html"}},
		{"files", "a/", []string{"a/one.html", "a/two.html", "a/short.txt"}},
		{"files", "b/", []string{"b/three.html", "b/four.md", "b/p.png", "b/some.txt"}},
	}
	for _, name := range slices.Sorted(maps.Keys(book)) {
		boxes = append(boxes, box{"files", name[strings.LastIndex(name, "/")+1:], []string{name}})
	}
	onBothScreens(t, b, html, func(t *testing.T, r reader) {
		r.unfold("contents")
		r.unfold("files")
		random, ticked := rand.New(rand.NewPCG(25, 1)), map[string]bool{}
		for round := range 6 {
			for clicks := 0; clicks < 3 || len(ticked) == 0; clicks++ {
				next := boxes[random.IntN([]int{5, len(boxes)}[clicks%2])]
				isOn := slices.ContainsFunc(next.covers, func(name string) bool { return !ticked[name] })
				r.Eval(fmt.Sprintf("document.querySelector(%q).click(), ''", "#"+next.list+" "+tick(next.label)))
				for _, name := range next.covers {
					ticked[name] = true
					if !isOn {
						delete(ticked, name)
					}
				}
			}
			names, pages, form := slices.Sorted(maps.Keys(ticked)), []string{"", "2", "1 3", "2–3", "3-"}[random.IntN(5)], []string{"html", "zip"}[round%2]
			t.Logf("%q, pages %q, as %s", names, pages, form)
			r.fill("pages", pages)
			r.fill("form", form)
			r.Click("#clone")
			var want bytes.Buffer
			if _, err := builder.Clone(t.Context(), &want, archivetest.Open(t, html), builder.CloneOptions{Names: names, Pages: pages}); err != nil {
				r.WaitText("#pages-problem", "pages")
				r.Click("#preview-close")
				continue
			}
			wanted := archivetest.Read(t, archivetest.Open(t, want.Bytes()))
			r.Wait(`download.disabled + ":" + document.querySelectorAll("#holds :is(.group-1, .group-2) li").length`, fmt.Sprint("false:", len(wanted)))
			r.Click(download)
			got := r.downloaded()
			if z, err := zip.NewReader(bytes.NewReader(got), int64(len(got))); form == "html" {
				archivetest.Expect(t, archivetest.Open(t, got), wanted)
			} else if err != nil {
				t.Fatal(err)
			} else {
				archivetest.Expect(t, z, wanted)
			}
			r.Wait("preview.open", "false")
		}
	})
}

func TestChoosing(t *testing.T) {
	b := browsertest.Launch(t)
	html := pack(t, handbook().FS(), builder.Options{Recovery: 5})
	state := func(label string) string {
		return fmt.Sprintf(`(box => box.indeterminate ? "some" : box.checked)(document.querySelector(%q))`, "#files "+tick(label))
	}
	onBothScreens(t, b, html, func(t *testing.T, r reader) {
		r.unfold("files")
		// The driver types a character even if its key was handled, and a space would scroll the next box away from the mouse.
		r.Eval(`addEventListener("keypress", (event) => event.key === " " && event.preventDefault(), {once: true}), document.querySelector("#files a").focus(), ""`)
		r.Press(" ")
		r.Wait(state("short.txt"), "true")
		r.Click("#files " + tick("two.html"))
		r.Wait(state("a/"), "some")
		r.Press(kb.Enter) // on a box, which starts nothing
		r.Click("#files " + tick("page 5 of long.txt"))
		r.Wait(`preview.open + chosen.innerText`, "falseTicked: 2 files, 1 page")

		r.Click("#clone")
		r.fill("pages", "3-2")
		r.WaitText("#pages-problem", "runs backwards")
		r.Click("#pages")
		r.Press(kb.Enter)
		r.fill("pages", "2")
		r.WaitText("#holds .group-0", "its last is 1")
		r.WaitText("#holds .group-1", "whole: it has no pages")
		r.WaitText("#holds .group-1", "pages 5")
		r.Wait(`holds.innerText.includes("no recovery data") === (location.protocol === "file:")`, "true")
		r.Click("#holds .group-0 input")
		r.Wait(state("short.txt")+`+":"+download.disabled`, "false:false")
		r.Eval(`download.click(), download.click(), ""`)
		archivetest.Expect(t, archivetest.Open(t, r.downloaded()),
			files{"a/one.html": handbook()["a/one.html"], "s.css": handbook()["s.css"], "long.txt": "long.txt 5\n\f"})

		r.Wait("preview.open", "false")
		r.Click("#query")
		r.Press(`"the bowline` + kb.Enter + kb.ArrowDown)
		r.Wait("document.activeElement.className", "hit")
		r.Emulate(360, 640, "dark")
		r.Wait(`document.querySelector("#hits input").offsetWidth + ":" + document.body.scrollWidth`, "24:360")
	})

	t.Run("the picker keeps a choice, but not of pages that have gone", func(t *testing.T) {
		r, replace := openPicker(t, b, html)
		r.Click("#contents " + tick("one.html"))
		r.Click("#clone")
		r.fill("pages", "1")
		r.fill("form", "zip")
		r.Go(r.url)
		r.Wait(`pages.value + form.value + chosen.innerText`, "1zipTicked: 3 files")
		next := handbook()
		delete(next, "b/three.html")
		replace(packFiles(t, next))
		r.Click("#clone")
		r.WaitText("#notice", "no longer in the archive")
		r.WaitText("#holds", "Chosen (2)")
	})
	t.Run("the browser's language", func(t *testing.T) {
		tab := b.Tab(t)
		tab.Preload(`Object.defineProperty(navigator, "languages", {value: ["nl", "de-CH", "en"]})`)
		tab.Go(onDisk(t, html))
		tab.Click("#toggle")
		tab.Click(`#contents [title="one.html wählen"]`)
		tab.Wait(`[document.documentElement.lang, query.placeholder, chosen.innerText].join()`, "de,Suchen,Gewählt – Dateien: 3")
	})
}
