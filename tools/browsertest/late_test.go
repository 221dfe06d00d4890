package browsertest_test

import (
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func TestPageShowsBeforeItsPicturesAndFonts(t *testing.T) {
	random := synthetic.New(9)
	site := files{
		"index.html": "<p>Front", "a.html": `<link rel=stylesheet href=s.css><p>Text<img src=a.png>`,
		"s.css": `p { color: rgb(1, 2, 3); background: url(b.png) }
			@font-face { font-family: F; src: url(f.eot); src: url(f.eot?#x) format("embedded-opentype"), url(gone.woff2), url(f.woff) format("woff") }`,
		"a.png": picture(9) + string(random.Noise(300_000)), "b.png": picture(5) + string(random.Noise(300_000)),
		"f.woff": string(random.Noise(100_000)), "f.eot": string(random.Noise(ballast)),
	}
	h := newHost(t, map[string][]byte{"a.html": pack(t, site.FS(), builder.Options{Level: builder.Fast, Blobs: builder.Store})})
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		link := h.link(t)
		r := begin(t, b, link.URL+"/range/a.html")
		r.page.WaitText("p", "Front")
		link.Allow(60_000)
		r.visit("#a.html")
		const background = `getComputedStyle(document.querySelector("p")).backgroundImage.slice(0, 10)`
		r.page.Wait(styled+" && "+background+" + document.images[0].naturalWidth", "none0")
		link.Allow(2 * ballast)
		r.page.Wait(background+" + document.images[0].naturalWidth + document.fonts.size", `url("blob:91`)
		if got := r.page.Eval(`fetch("` + r.url + `").then(() => "reached", () => "refused")`); got != "refused" {
			t.Errorf("a packed page has %s its host", got)
		}
		expectFew(t, link)
	})
}
