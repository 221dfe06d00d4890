package builder_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func containerOf(t *testing.T, whole []byte) *container.Archive {
	return (*archive.Archive)(archivetest.Open(t, whole)).Container()
}

func TestSiteURLComesFromCanonicalLinks(t *testing.T) {
	link := func(href string) string { return `<link rel=canonical href="` + href + `">` }
	for want, files := range map[string]archivetest.Files{
		"https://a.example/":      {"index.html": link("https://A.example")},
		"https://b.example/docs/": {"public/index.html": link("https://b.example/docs/index.html")},
		"http://c.example/v1/":    {"index.html": "<p>", "guide/a b.html": link("http://c.example/v1/guide/a%20b")},
		"":                        {"index.html": link("/"), "b.html": link("https://d.example/other.html")},
	} {
		if got := containerOf(t, archivetest.Pack(t, files.FS(), builder.Options{})).SiteURL; got != want {
			t.Errorf("the address is %q, want %q", got, want)
		}
	}
	if _, err := builder.Pack(t.Context(), io.Discard, archivetest.Files{}.FS(), builder.Options{SiteURL: "example.com"}); !errors.Is(err, builder.ErrOptions) {
		t.Errorf("an address with no scheme gives %v", err)
	}
}

func TestCloneFollowsOwnURLsAndKeepsItsStart(t *testing.T) {
	files := archivetest.Files{"index.html": "<p>", "a.html": `<img src="https://example.com/i.png">`, "i.png": "\x89PNG", "secret/index.html": "<p>"}
	whole := archivetest.Pack(t, files.FS(), builder.Options{SiteURL: "https://example.com", Start: "./secret/"})
	if got := containerOf(t, archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"secret", "a.html"}})).StartPage; got != "secret/index.html" {
		t.Errorf("a clone with the start page starts at %q", got)
	}
	clone := archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"a.html"}})
	archivetest.Expect(t, archivetest.Open(t, clone), archivetest.Files{"a.html": files["a.html"], "i.png": files["i.png"]})
	if bytes.Contains(clone, []byte("secret")) {
		t.Error("a clone names the start page that it left out")
	}
	if _, err := builder.Pack(t.Context(), io.Discard, files.FS(), builder.Options{Start: "b.html"}); err == nil || !strings.Contains(err.Error(), "b.html is not among") {
		t.Errorf("a start page that is not there gives %v", err)
	}
}

func TestOneWarningOfWhatIsLoadedFromElsewhere(t *testing.T) {
	page := `<link rel=stylesheet href="https://styles.example/css2?family=X"><script src=//scripts.example/a></script>
		<link rel=stylesheet href="https://own.example/s.css"><img src="https://badges.example/b.svg"><a href="https://links.example/a.css">`
	files := archivetest.Files{"index.html": page, "b.html": page + " ", "s.css": "@font-face { src: url(https://fonts.example/f.woff2) }"}
	var warnings []string
	archivetest.Pack(t, files.FS(), builder.Options{Target: builder.HTML, SiteURL: "https://own.example/", Warn: func(w string) { warnings = append(warnings, w) }})
	if len(warnings) != 1 || !strings.Contains(warnings[0], "from fonts.example, scripts.example, styles.example, which") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestOrderOfAnHTMLFile(t *testing.T) {
	random := synthetic.New(5)
	text := random.Text(200_000)
	files := archivetest.Files{
		"a.mp4": string(random.Noise(1 << 20)), "a.txt": string(text), "b.txt": string(random.Edit(text, 3)),
		"z.html": "<link rel=stylesheet href=z.css>", "z.css": "p { background: url(z.png) }", "z.png": string(random.Noise(1000)),
	}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Target: builder.HTML, Start: "z.html"})
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	entries, err := containerOf(t, whole).Entries()
	if err != nil {
		t.Fatal(err)
	}
	previous := int64(-1)
	for _, name := range []string{"z.html", "z.png", "a.txt", "b.txt", "a.mp4"} {
		e, _ := container.Sorted(entries).Lookup(name)
		if e.Pieces[0].Offset <= previous {
			t.Errorf("%s comes too early", name)
		}
		previous = e.Pieces[0].Offset
		if name == "a.mp4" && len(e.Pieces) < 4 {
			t.Errorf("the film has only %d chunks", len(e.Pieces))
		}
	}
}
