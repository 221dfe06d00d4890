package browsertest

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestTabReachesIntoFramesAndDownloads(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a #1.html")
	page := `<a download="got.txt" href="data:,saved">save</a>
		<iframe sandbox="allow-scripts" src="data:text/html,<input oninput='document.title=value'>"></iframe>`
	if err := os.WriteFile(path, []byte(page), 0o666); err != nil {
		t.Fatal(err)
	}
	browser := Launch(t)
	tab := browser.Tab(t)
	tab.Go(FileURL(path))
	tab.Frame("iframe").Click("input")
	tab.Press("typed")
	tab.Frame("iframe").Wait("document.title", "typed")
	tab.Click("a")
	if got, err := os.ReadFile(tab.Download()); string(got) != "saved" {
		t.Errorf("downloaded %q, error %v", got, err)
	}
	if took, err := browser.FirstPage(FileURL(path)); took <= 0 {
		t.Errorf("first page in %v, error %v", took, err)
	}
}

func TestEachBrowserClicksAndTypesInFrames(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.html")
	page := `<p>Above</p><iframe sandbox="allow-scripts" src="data:text/html,<input onchange='document.title=value'>"></iframe>`
	must(t, os.WriteFile(path, []byte(page), 0o666))
	InEach(t, func(t *testing.T, b *Browser) {
		tab := b.Tab(t)
		tab.Go(FileURL(path))
		tab.Frame("iframe").Click("input")
		tab.Press("typed" + kb.Enter)
		tab.Frame("iframe").Wait("Promise.resolve([document.title])", `["typed"]`)
		if _, err := png.Decode(bytes.NewReader(tab.Screenshot())); err != nil {
			t.Error(err)
		}
	})
}
