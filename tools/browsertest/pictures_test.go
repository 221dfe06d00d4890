package browsertest_test

import (
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// TestPhotographs shows and saves pictures that are coded by their coefficients.
func TestPhotographs(t *testing.T) {
	source := synthetic.New(1)
	album := files{
		"index.html": `<img src="a.jpg"><img src="b.jpg"><img src="c.jpg">`,
		"a.jpg":      string(source.JPEG(700, 600)), "b.jpg": string(source.JPEG(600, 700)), "c.jpg": string(source.JPEG(650, 650)),
	}
	page := packFiles(t, album)
	if without := len(packFiles(t, files{"index.html": album["index.html"]})); len(page)-without > len(album["a.jpg"]+album["b.jpg"]+album["c.jpg"])*11/10 {
		t.Fatalf("the page has %d bytes, and %d without its pictures, so they are not coded", len(page), without)
	}
	url := onDisk(t, page)
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		open(t, b, url, "").page.Wait(all("img", "naturalWidth"), "700|600|650")
		if b.IsChromium() {
			open(t, b, url, "#a.jpg").expectSaved(album["a.jpg"])
		}
	})
}
