package browsertest_test

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
	"github.com/sheaf/sheaf/server"
	"github.com/sheaf/sheaf/tools/browsertest"
)

// Each site has a front page that links to a page about the bowline. Only its search leads the test to the sheepshank.
const (
	frontText      = "Every knot that a sailor needs"
	bowlineText    = "Makes a fixed loop"
	sheepshankText = "Shortens a rope"
)

// generated is a site that a real generator has made.
type generated struct {
	generator
	site fs.FS
	html string
}

func (g generator) build(t *testing.T, dir string) generated {
	program := testtool.Need(t, g.program)
	if err := os.CopyFS(dir, g.source.FS()); err != nil {
		t.Fatal(err)
	}
	if strings.HasPrefix(program, nodeModules()) {
		testtool.Need(t, "node")
		if err := os.Symlink(nodeModules(), filepath.Join(dir, "node_modules")); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command(program, strings.Fields(g.arguments)...)
	command.Dir = dir
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", command, err, output)
	}
	site := os.DirFS(filepath.Join(dir, "out"))
	html := filepath.Join(dir, "knots.html")
	if err := os.WriteFile(html, pack(t, site, builder.Options{Level: builder.Fast}), 0o666); err != nil {
		t.Fatal(err)
	}
	return generated{g, site, browsertest.FileURL(html)}
}

func nodeModules() string {
	path, _ := filepath.Abs("../../node_modules") // if it fails, the generator is not found
	return path
}

// onPlainServer is the control: what fails here is no fault of sheaf's.
func (g generated) onPlainServer(t *testing.T) string {
	running := httptest.NewServer(http.StripPrefix(g.base, http.FileServerFS(g.site)))
	t.Cleanup(running.Close)
	return running.URL + g.base + "/"
}

func (g generated) onSheafServer(t *testing.T) string {
	archive := archivetest.Open(t, archivetest.Pack(t, g.site, builder.Options{Level: builder.Fast}))
	handler, err := server.New(map[string]*format.Archive{"knots.sheaf": archive}, server.Options{OwnOrigins: true})
	if err != nil {
		t.Fatal(err)
	}
	running := httptest.NewServer(handler)
	t.Cleanup(running.Close)
	return running.URL + "/knots.sheaf/"
}

// browse follows a link, goes Back and Forward, reloads, and uses the site's own search.
func (g generated) browse(tab *browsertest.Tab, page browsertest.Document) {
	shows := func(text string) {
		page.WaitText("body", text)
		page.Wait(`document.readyState == "complete" && !!(`+g.started+`)`, "true")
	}
	shows(frontText)
	page.Click(g.link)
	shows(bowlineText)
	page.Wait(`document.title.toLowerCase().includes("bowline")`, "true")
	tab.Eval("setTimeout(() => history.back())")
	page.Wait(`document.title.toLowerCase().includes("bowline")`, "false")
	shows(frontText)
	tab.Eval("setTimeout(() => history.forward())")
	page.Wait(`document.title.toLowerCase().includes("bowline")`, "true")
	reload(tab)
	shows(bowlineText)

	g.search(tab, page)
	page.Wait(`document.title.toLowerCase().includes("sheepshank")`, "true")
	shows(sheepshankText)
}

func TestGenerators(t *testing.T) {
	testtool.Long(t)
	var sites []generated
	for _, g := range generators {
		dir := t.TempDir()
		t.Run("build/"+g.name, func(t *testing.T) { sites = append(sites, g.build(t, dir)) })
	}
	if len(sites) == 0 {
		t.Skip("no generator is installed")
	}
	browsertest.InEach(t, func(t *testing.T, b *browsertest.Browser) {
		for _, site := range sites {
			t.Run(site.name+"/reader", func(t *testing.T) {
				r := open(t, b, site.html, "")
				site.browse(r.Tab, r.page)
			})
			if !b.IsChromium() {
				continue
			}
			for name, host := range map[string]func(*testing.T) string{"control": site.onPlainServer, "server": site.onSheafServer} {
				t.Run(site.name+"/"+name, func(t *testing.T) {
					tab := b.Tab(t)
					tab.Go(host(t))
					site.browse(tab, tab.Document)
				})
			}
		}
	})
}
