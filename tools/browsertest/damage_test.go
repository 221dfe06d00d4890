package browsertest_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// changed returns a page with another digit at one place.
func changed(html []byte, at int) []byte {
	html = bytes.Clone(html)
	if html[at] == 'a' {
		html[at] = 'b'
	} else {
		html[at] = 'a'
	}
	return html
}

func TestDamage(t *testing.T) {
	noise := synthetic.New(3).Noise(300_000)
	b, html := browsertest.Launch(t), packFiles(t, files{"good.txt": "intact", "noise.png": string(noise), "index.html": "<p>Text<img src=noise.png>"})
	start := bytes.Index(html, []byte("<!--sheaf body--><!--")) + len("<!--sheaf body--><!--")

	for name, c := range map[string]struct {
		html        []byte
		where, want string
	}{
		"cut in the reader":    {html[:start/2], "#status", "cut short"},
		"cut in the container": {html[:len(html)-1000], "[role=alert]", "the HTML file is cut short"},
		"the label":            {changed(html, len("<!doctype html><!--sheaf ")), "[role=alert]", "label"},
		"the decoder":          {changed(html, start-10_000), "[role=alert]", "sheaf extract --salvage"},
		"the header":           {changed(html, start+10), "[role=alert]", "archive is damaged"},
	} {
		t.Run(name, func(t *testing.T) { open(t, b, onDisk(t, c.html), "").WaitText(c.where, c.want) })
	}
	t.Run("one file", func(t *testing.T) {
		r := open(t, b, onDisk(t, changed(html, start+200_000)), "")
		r.page.WaitText("p", "Text")
		r.WaitText("#notice", "checksum")
		r.visit("#noise.png")
		r.shows("noise.png: archive is damaged")
		r.menu("#save-file")
		r.WaitText("#notice", "Cannot save noise.png: archive is damaged")
		r.menu("#save-zip")
		r.WaitText("#notice", "Cannot save my docs.zip: archive is damaged")
		r.visit("#good.txt")
		r.Wait(shownText, "intact")
		r.expectSaved("intact")
	})
	t.Run("a search goes on", func(t *testing.T) {
		html := verbatim(t, files{"a.txt": "needle", "b.txt": strings.Repeat("needle\n", 1000), "c.txt": "needle"})
		r := open(t, b, onDisk(t, changed(html, len(html)-4000)), "#?q=needle")
		r.WaitText("#tally", "2 matches on 2 pages. Some pages were not searched (archive is damaged")
	})
}
