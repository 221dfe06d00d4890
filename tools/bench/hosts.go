package main

import (
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

const (
	megabyte = 1e6
	// linkSpeed is in Mbit/s.
	linkSpeed = 20
)

// illustrated returns the website with the most pictures.
func (b *bench) illustrated() *folder {
	for _, f := range b.inputs {
		if f.name == "screenshots" {
			return f
		}
	}
	if !b.focus().has("index.html") {
		check(lacking("an index.html"))
	}
	return b.focus()
}

// webPage returns the one of the median size.
func (f *folder) webPage() string {
	pages := *f
	pages.files = slices.DeleteFunc(slices.Clone(f.files), func(page file) bool { return filepath.Ext(page.name) != ".html" })
	return pages.page()
}

// inBrowser opens a URL in a new Chromium.
func inBrowser(address string, use func(*browsertest.Browser, *browsertest.Visit)) {
	browser := must(browsertest.Start(tool(browsertest.Programs...)))
	defer browser.Close()
	visit := must(browser.Visit(address))
	defer visit.Close()
	use(browser, visit)
}

// fromHost opens a file from nginx, as a kind of host in browsertest.StaticHost, and waits until a document shows.
// Then use gets a way to make a row of the bytes that have been sent.
func (b *bench) fromHost(kind, file, hash string, use func(v *browsertest.Visit, sent func() row)) {
	nginx := must(browsertest.StartNginx(tool(browsertest.NginxPrograms...), filepath.Dir(b.fresh("nginx")), browsertest.StaticHost(filepath.Dir(file))))
	defer nginx.Close()
	link := must(browsertest.NewLink(nginx.Address, linkSpeed))
	defer link.Close()
	inBrowser(link.URL+"/"+kind+"/"+filepath.Base(file)+hash, func(_ *browsertest.Browser, v *browsertest.Visit) {
		check(v.Shown())
		use(v, func() row { return row{unit: byteCount, value: float64(link.Sent())} })
	})
}

func (b *bench) addSent(label string, r row, limit float64) {
	r.figure = label
	b.add(r.atMost(limit, 0))
}

func (b *bench) hosts() {
	b.try("bytes sent by Range", func() {
		f := b.illustrated()
		html := b.packed(f, ".html")
		b.add(row{figure: f.name + ": the HTML file", unit: byteCount, value: sizeOf(html)})
		b.fromHost("range", html, "", func(v *browsertest.Visit, sent func() row) {
			b.addSent("sent until the start page shows, by Range", sent(), megabyte)
			time.Sleep(3 * time.Second)
			b.addSent("three seconds later", sent(), 1.5*megabyte)
			check(v.Until(`location.hash = "#?q=index"`))
			check(v.Until(`performance.getEntriesByName("search").length`))
			b.addSent("until the first search results", sent(), 3*megabyte)
		})
		page := f.webPage()
		b.fromHost("range", html, "#"+page, func(v *browsertest.Visit, sent func() row) {
			b.addSent("until a bookmark of `"+page+"` shows", sent(), 1.5*megabyte)
			check(v.Until(`(URL.createObjectURL = (blob) => (self.saved = blob.size, "#"), HTMLAnchorElement.prototype.click = () => {}, document.getElementById("choose").click(), true)`))
			check(v.Until(`document.querySelector("#contents [aria-current]")?.closest(".row").querySelector("input").click() ?? document.querySelector("#contents :checked")`))
			check(v.Until(`!document.getElementById("clone").click()`))
			check(v.Until(`self.saved || document.getElementById("download").click()`))
			b.addSent("until a clone of that page is saved, with the contents opened for it", sent(), 0)
		})
		b.fromHost("neither", html, "", func(_ *browsertest.Visit, sent func() row) {
			b.addSent("until the start page shows, with no Range", sent(), 3*megabyte)
		})
	})
	b.figure("memory of the tab for a large HTML file from disk", func() (r row) {
		html := b.withBallast(b.scaled(260*megabyte), ".html")
		defer func() { check(os.Remove(html)) }()
		inBrowser(browsertest.FileURL(html), func(browser *browsertest.Browser, v *browsertest.Visit) {
			check(v.Shown())
			check(v.Until(`document.readyState == "complete"`))
			r = row{unit: mebibytes, value: float64(must(browser.TabPeak())), peer: "the file", peerValue: sizeOf(html)}
		})
		return r.within(1.5, 0)
	})
}

// library measures the reader with nothing inside.
func (b *bench) library() {
	b.try("a large archive on a host", func() {
		archive := b.withBallast(b.scaled(600*megabyte), ".sheaf", b.illustrated())
		defer func() { check(os.Remove(archive)) }()
		page := filepath.Join(filepath.Dir(archive), "index.html")
		b.run(cmd(b.sheaf, "reader", "-o", page, "--archive", filepath.Base(archive)))
		b.fromHost("range", page, "", func(_ *browsertest.Visit, sent func() row) {
			b.addSent(fmt.Sprintf("sent until the start page of %.0f MB shows, by `--archive`", sizeOf(archive)/megabyte), sent(), megabyte)
		})
	})
	b.try("a huge archive from disk", func() {
		archive, page := b.withBallast(b.scaled(5000*megabyte), ".sheaf"), b.fresh("open.html")
		defer func() { check(os.Remove(archive)) }()
		b.run(cmd(b.sheaf, "reader", "-o", page))
		inBrowser(browsertest.FileURL(page)+"#"+lastPicture, func(browser *browsertest.Browser, v *browsertest.Visit) {
			start := time.Now()
			check(v.Pick(archive))
			check(v.Until(`document.querySelector(".ready img")?.naturalWidth`))
			label := fmt.Sprintf("the last picture in %.0f MB from disk: ", sizeOf(archive)/megabyte)
			b.add(row{figure: label + "time", unit: seconds, value: time.Since(start).Seconds()})
			b.add(row{figure: label + "memory of the tab", unit: mebibytes, value: float64(must(browser.TabPeak()))})
		})
	})
}

const lastPicture = "zz.png"

// withBallast packs a page, so many bytes of noise, a picture that lies behind those, and any sites.
func (b *bench) withBallast(size int64, extension string, sites ...*folder) string {
	dir, out := b.fresh("ballast"), b.fresh("ballast"+extension)
	check(os.Mkdir(dir, 0o755))
	defer func() { check(os.RemoveAll(dir)) }()
	for _, site := range sites {
		check(os.CopyFS(dir, os.DirFS(site.path)))
	}
	if len(sites) == 0 {
		check(os.WriteFile(filepath.Join(dir, "index.html"), []byte("<p>A page"), 0o666))
	}
	source, noise := synthetic.New(1), must(os.Create(filepath.Join(dir, "ballast.bin")))
	must(io.CopyN(noise, source, size))
	check(noise.Close())
	picture, file := image.NewGray(image.Rect(0, 0, 256, 256)), must(os.Create(filepath.Join(dir, lastPicture)))
	must(source.Read(picture.Pix))
	check(errors.Join(png.Encode(file, picture), file.Close()))
	b.run(cmd(b.sheaf, "pack", dir, "-o", out, "--level", "fast"))
	return out
}
