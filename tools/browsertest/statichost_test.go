package browsertest_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// heavySite is a few small pages, and much that they do not need. The last picture lies behind all of that.
func heavySite() files {
	random := synthetic.New(24)
	return files{
		"index.html": `<link rel=stylesheet href=s.css><p>Front<img src=logo.png>`, "s.css": "p { color: rgb(1, 2, 3) }", "logo.png": picture(7),
		"far.html": `<link rel=stylesheet href=s.css><p>The quagga<img src=z.png>`, "z.png": picture(9) + string(random.Noise(100_000)),
		"a.txt": string(random.Text(300_000)), "ballast.bin": string(random.Noise(ballast)),
	}
}

const ballast = 6 << 20

// host is nginx, with a folder of files.
type host struct {
	t               *testing.T
	folder, address string
}

func newHost(t *testing.T, content map[string][]byte) host {
	t.Helper()
	h := host{t: t, folder: t.TempDir()}
	for name, data := range content {
		h.put(name, data)
	}
	nginx, err := browsertest.StartNginx(testtool.Need(t, browsertest.NginxPrograms...), t.TempDir(), browsertest.StaticHost(h.folder))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(nginx.Close)
	h.address = nginx.Address
	return h
}

func (h host) put(name string, data []byte) {
	h.t.Helper()
	if err := os.WriteFile(filepath.Join(h.folder, name), data, 0o666); err != nil {
		h.t.Fatal(err)
	}
}

func (h host) link(t *testing.T) *browsertest.Link {
	t.Helper()
	const megabitsPerSecond = 10
	link, err := browsertest.NewLink(h.address, megabitsPerSecond)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(link.Close)
	return link
}

// begin is open for a page that may never finish loading.
func begin(t *testing.T, b *browsertest.Browser, url string) reader {
	t.Helper()
	tab := b.Tab(t)
	tab.Begin(url)
	return reader{tab, tab.Frame("#stage > iframe.ready"), url, t}
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	z, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = z.Write(data)
	_ = z.Close()
	return out.Bytes()
}

func (r reader) showsFront() {
	r.t.Helper()
	r.page.Wait(styled+" && document.images[0].naturalWidth", "7")
}

func (r reader) findsFarPage() {
	r.t.Helper()
	r.visit("#?q=quagga")
	r.WaitText("#tally", "1 match on 1 page.")
	r.visit("#far.html")
	r.page.Wait("document.images[0].naturalWidth", "9")
}

// expectFew allows for a busy machine, on which much comes before the download is stopped. The benchmark has the close figures.
func expectFew(t *testing.T, link *browsertest.Link) {
	t.Helper()
	if link.Sent() > ballast {
		t.Errorf("the host has sent %d bytes, which is as much as the whole file", link.Sent())
	}
}

func TestStaticHosts(t *testing.T) {
	html := pack(t, heavySite().FS(), builder.Options{Level: builder.Fast, Recovery: 1})
	h := newHost(t, map[string][]byte{"a.html": html, "a.html.gz": gzipped(html)})
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		for kind, answersRanges := range map[string]bool{"range": true, "gzip": true, "gzip-only": false, "gzip-range": false, "neither": false} {
			t.Run(kind, func(t *testing.T) {
				if kind != "range" {
					testtool.Long(t)
				}
				link := h.link(t)
				r := begin(t, b, link.URL+"/"+kind+"/a.html")
				r.showsFront()
				r.findsFarPage()
				if !answersRanges {
					return
				}
				const ask = `fetch(%q).then(() => "reached", () => "refused")`
				for _, script := range []string{fmt.Sprintf(ask, r.url), fmt.Sprintf("document.body.appendChild(document.createElement('iframe')).contentWindow."+ask, r.url)} {
					if got := r.page.Eval(script); got != "refused" {
						t.Errorf("a packed page has %s its host", got)
					}
				}
				expectFew(t, link)
			})
		}
	})
}

func TestSlowAndFailingHosts(t *testing.T) {
	site := heavySite()
	html := pack(t, site.FS(), builder.Options{Level: builder.Fast})
	b, h := browsertest.Launch(t), newHost(t, map[string][]byte{"a.html": html})

	t.Run("with no ranges the first page shows early, and a dropped download goes on", func(t *testing.T) {
		link := h.link(t)
		link.Allow(ballast / 2)
		r := begin(t, b, link.URL+"/neither/a.html")
		r.showsFront()
		r.WaitText("#arriving", "Loading: ")
		r.visit("#far.html")
		r.page.WaitText("p", "quagga")

		testtool.Long(t) // the reader takes ten seconds to give up on the download
		link.Drop()
		link.Allow(2 * ballast)
		r.page.Wait("document.images[0].naturalWidth", "9")
	})
	t.Run("a dropped range is asked for again, and a clone takes few bytes", func(t *testing.T) {
		link := h.link(t)
		r := begin(t, b, link.URL+"/range/a.html")
		r.showsFront()
		r.menu("#choose")
		r.Click(tick("far.html"))
		r.WaitText("#contents", "far.html")
		link.Allow(1)
		r.Click("#clone")
		r.WaitText("#arriving", "Fetching")
		link.Drop()
		link.Allow(ballast)
		r.Click(download)
		clone := r.downloaded()
		expectFew(t, link)
		open(t, b, onDisk(t, clone), "#far.html").page.Wait(styled+" && document.images[0].naturalWidth", "9")
	})
	t.Run("all of it can be saved", func(t *testing.T) {
		r := begin(t, b, "http://"+h.address+"/range/a.html")
		r.showsFront()
		r.menu("#keep")
		if !bytes.Equal(r.downloaded(), html) {
			t.Error("the file that is kept is not the host's")
		}
		r.menu("#save-zip")
		member, err := r.downloadedZip().Open("ballast.bin")
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(member); string(got) != site["ballast.bin"] {
			t.Errorf("the zip has %d other bytes, error %v", len(got), err)
		}
	})
	t.Run("a file that changes is noticed", func(t *testing.T) {
		h.put("b.html", html)
		r := begin(t, b, h.link(t).URL+"/range/b.html")
		r.showsFront()
		if later := time.Now().Add(time.Hour); os.Chtimes(filepath.Join(h.folder, "b.html"), later, later) != nil {
			t.Fatal("cannot change the file")
		}
		r.visit("#z.png")
		r.WaitText("#alarm", "has changed on its host")
		r.Click("#alarm button")
		r.Wait(all(".ready img", "naturalWidth"), "9")
	})
	t.Run("a head that the host has changed", func(t *testing.T) {
		testtool.Long(t)
		h.put("c.html", []byte(strings.Replace(string(html), "<body>", "<body><!-- added -->", 1)))
		begin(t, b, "http://"+h.address+"/range/c.html").findsFarPage()
	})
	t.Run("a passphrase", func(t *testing.T) {
		h.put("d.html", pack(t, site.FS(), builder.Options{Level: builder.Fast, Passphrase: "open sesame", Recovery: 1}))
		for _, kind := range []string{"range", "neither"} {
			link := h.link(t)
			link.Allow(ballast)
			r := begin(t, b, link.URL+"/"+kind+"/d.html")
			r.Wait("document.activeElement.type", "password")
			r.Press("open sesame" + kb.Enter)
			r.showsFront()
			if kind == "range" {
				r.findsFarPage()
			}
		}
	})
}
