package browsertest_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/wrap/htmlpage"
	"github.com/sheaf/sheaf/tools/browsertest"
)

type files = archivetest.Files

// reader is a tab that shows an HTML archive.
type reader struct {
	*browsertest.Tab
	// page is the packed web page that is on the stage.
	page browsertest.Document
	url  string
	t    *testing.T
}

func pack(t *testing.T, fsys fs.FS, options builder.Options) []byte {
	t.Helper()
	options.Target = builder.HTML
	return archivetest.Pack(t, fsys, options)
}

func packFiles(t *testing.T, f files) []byte { return pack(t, f.FS(), builder.Options{}) }

// verbatim makes an archive of names that an fs.FS would refuse.
func verbatim(t *testing.T, f files) []byte {
	t.Helper()
	var w containerenc.Writer
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w.Add(container.Entry{Name: name}, []byte(f[name]))
	}
	var html bytes.Buffer
	whole := w.Finish(new(container.Header))
	if err := htmlpage.Write(&html, "", 0, io.NewSectionReader(bytes.NewReader(whole), 0, int64(len(whole)))); err != nil {
		t.Fatal(err)
	}
	return html.Bytes()
}

func onDisk(t *testing.T, html []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "my docs.html")
	if err := os.WriteFile(path, html, 0o666); err != nil {
		t.Fatal(err)
	}
	return browsertest.FileURL(path)
}

// onServer serves the file, and fails the test if anything else is asked for.
func onServer(t *testing.T, html []byte) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.String() != "/docs.html" {
			t.Errorf("request for %s", r.URL)
		}
		_, _ = w.Write(html)
	}))
	t.Cleanup(server.Close)
	return server.URL + "/docs.html"
}

func open(t *testing.T, b *browsertest.Browser, url, hash string) reader {
	t.Helper()
	tab := b.Tab(t)
	tab.Go(url + hash)
	return reader{tab, tab.Frame("#stage > iframe.ready"), url, t}
}

// visit goes to an address within the archive, as when the user edits the address bar.
func (r reader) visit(hash string) {
	r.t.Helper()
	r.Wait("!!document.getElementById('home')", "true")
	r.Eval(fmt.Sprintf("location.hash = %q", hash))
}

// shows waits for text in a view that the shell draws.
func (r reader) shows(text string) {
	r.t.Helper()
	r.WaitText("#stage > div.ready", text)
}

func (r reader) downloaded() []byte {
	r.t.Helper()
	data, err := os.ReadFile(r.Download())
	if err != nil {
		r.t.Fatal(err)
	}
	return data
}

func (r reader) menu(item string) {
	r.t.Helper()
	r.Click("#menu summary")
	r.Click(item)
}

// picture returns a PNG that can be told by its width.
func picture(width int) string {
	var out bytes.Buffer
	_ = png.Encode(&out, image.NewGray(image.Rect(0, 0, width, 4)))
	return out.String()
}

// all is a script that lists a property of each element that matches a selector.
func all(selector, property string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.%s).join('|')", selector, property)
}
