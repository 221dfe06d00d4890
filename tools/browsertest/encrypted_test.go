package browsertest_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

func init() { ageenc.WorkFactor = 10 }

func TestEncrypted(t *testing.T) {
	f := files{"index.html": "<p>Hidden text", "a.txt": "a needle", "noise.bin": string(synthetic.New(4).Noise(200_000))}
	html := pack(t, f.FS(), builder.Options{Title: "Merger plans", Passphrase: "open sesame", Recovery: 3})
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		r := open(t, b, onDisk(t, html), "")
		r.Wait("document.activeElement.type + ':' + document.title", "password:")
		r.Press("wrong" + kb.Enter)
		r.WaitText("#unlock", "wrong passphrase")
		r.Press("open sesame" + kb.Enter)
		r.page.WaitText("p", "Hidden text")
		r.WaitText("#home", "Merger plans")
		r.visit("#?q=needle")
		r.WaitText("#tally", "1 match")
		if !b.IsChromium() {
			return
		}
		r.menu("#choose")
		r.Click(tick("a.txt"))
		r.Click("#clone")
		r.WaitText("#holds", "will not be encrypted")
		r.Click("#preview-close")
		r.saveClone(files{"a.txt": "a needle"})
	})
}
