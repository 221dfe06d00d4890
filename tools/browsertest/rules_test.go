package browsertest_test

import (
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

// ruleFixture has a case for each rule that the command, the stubs, the reader and the server share.
func ruleFixture() fstest.MapFS {
	fsys := files{
		"a.txt":         "plain words\n",
		"index.ja.html": "<title>Start</title><p id=start>Hajime",
		"README.md":     "# Not the start\n",
		"a.vtt":         "WEBVTT\n",
		"bare":          "<!doctype html><title>Bare</title><p>A page with no extension",

		"page.html": `<title>Page</title><link rel=icon href=icon.png><link rel=stylesheet href=s.css><script type=module src=m.js></script>` +
			`<img src=img/b.png><a href=index.ja.html>home</a>`,
		"icon.png": picture(1), "real/b.png": picture(2), "real/unused.png": picture(3), "a.png": picture(4),
		"s.css": `p { background: url(\61 .png) } /* url(real/unused.png) */`,
		"m.js":  `import "./n.js"`, "n.js": "// imported\n",

		"a.md":        "A knot here.\n\fAnd a knot there.\n",
		"tie/b.html":  "<p>One knot and a hitch",
		"tie/a.html":  "<p>One knot and a hitch",
		"knots.html":  "<title>Knots</title><h1>Knots</h1><p>A knot holds a rope.",
		"splice.html": "<title>Splices</title><p>A splice is no knot, though it joins two ropes as well as any bend does.",
	}.FS()
	for name, target := range map[string]string{"link": "a.txt", "img": "mid", "mid": "real/"} {
		fsys[name] = &fstest.MapFile{Mode: fs.ModeSymlink | 0o777, Data: []byte(target)}
	}
	return fsys
}

func namesIn(t *testing.T, archive []byte) string {
	t.Helper()
	var names []string
	err := fs.WalkDir(archivetest.Open(t, archive), ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(names[1:], " ")
}

// facts picks from a description the rows that do not depend on what wraps the container.
func facts(description string) string {
	words := " " + strings.Join(strings.Fields(strings.ReplaceAll(description, ":", "")), " ")
	_, holds, _ := strings.Cut(words, " holds ")
	holds, _, _ = strings.Cut(holds, " original ")
	_, licence, _ := strings.Cut(words, " licence ")
	licence, _, _ = strings.Cut(licence, ".")
	return holds + "; " + licence
}

func TestRulesAgree(t *testing.T) {
	four := newFourWays(t)

	t.Run("links", func(t *testing.T) {
		w := four.in(t)
		r := w.reader("")
		r.page.WaitText("p", "Hajime")
		for name, want := range map[string]string{"link": "plain words\n", "img/b.png": picture(2)} {
			served, _ := w.get("/x.html/" + name)
			r.visit("#" + name)
			r.Wait("path.textContent", map[string]string{"link": "a.txt", "img/b.png": "real/b.png"}[name])
			r.menu("#save-file")
			w.expect(want, map[string]string{
				"command": w.command("cat", w.html, name), "stub": w.runStub("--cat", name), "reader": string(r.downloaded()), "server": served,
			})
		}
	})
	t.Run("a page's resources", func(t *testing.T) {
		w, part := four.in(t), filepath.Join(t.TempDir(), "part.html")
		w.command("clone", w.html, "page.html", "-o", part)
		byCommand, err := os.ReadFile(part)
		if err != nil {
			t.Fatal(err)
		}
		byServer, _ := w.get("/-/x.html/clone?name=page.html")
		r := w.reader("")
		r.menu("#choose")
		r.Click(tick("page.html"))
		r.Click("#clone")
		r.Click(download)
		w.expect("a.png icon.png img m.js mid n.js page.html real real/b.png s.css", map[string]string{
			"command": namesIn(t, byCommand), "reader": namesIn(t, r.downloaded()), "server": namesIn(t, []byte(byServer)),
		})
	})
	t.Run("start page and media types", func(t *testing.T) {
		w := four.in(t)
		r := w.reader("")
		r.page.WaitText("#start", "Hajime")
		if served, _ := w.get("/x.html/"); !strings.Contains(served, "Hajime") {
			t.Errorf("the server starts at %q", served)
		}
		for name, want := range map[string]string{"a.vtt": "text/vtt", "bare": "text/html", "m.js": "text/javascript", "link": "text/plain"} {
			_, served := w.get("/x.html/" + name)
			fetched := r.page.Eval(fmt.Sprintf(`fetch(%q).then(r => r.headers.get("content-type").split(";")[0])`, name))
			w.expect(want, map[string]string{"reader": fetched, "server": served})
		}
	})
	t.Run("result rows", func(t *testing.T) {
		w := four.in(t)
		wanted := map[string]string{
			"knot":       "knots.html a.md tie/a.html tie/b.html splice.html",
			"hitch bend": "splice.html tie/a.html tie/b.html",
			"splize":     "splice.html",
		}
		r := w.reader("")
		for _, query := range slices.Sorted(maps.Keys(wanted)) {
			var printed []string
			for line := range strings.Lines(w.command("search", w.html, query, "--rank")) {
				printed = append(printed, line[:strings.IndexByte(line, '\t')])
			}
			r.visit("#?q=" + url.QueryEscape(query))
			r.Wait("query.value + hits.ariaBusy", query+"null")
			const names = `[...document.querySelectorAll(%q)].map(a => a.href.split("x.html")[1].slice(1).split("#")[0]).join(" ")`
			picker := w.picker("?q=" + url.QueryEscape(query))
			picker.Wait(`!document.querySelector(".hit") || !!hits.ariaBusy`, "false") // its script draws the rows
			w.expect(wanted[query], map[string]string{
				"command": strings.Join(printed, " "),
				"reader":  r.Eval(fmt.Sprintf(names, ".hit")),
				"server":  picker.Eval(fmt.Sprintf(names, ".hit")),
			})
		}
		if fromStub, fromCommand := w.runStub("--search", "knot"), w.command("search", w.html, "knot"); fromStub != fromCommand {
			t.Errorf("the stub finds %q, and the command %q", fromStub, fromCommand)
		}
	})
	t.Run("info", func(t *testing.T) {
		w := four.in(t)
		r := w.reader("")
		r.menu("#to-about")
		const described = `[...document.querySelectorAll("dt, dd")].map(e => e.textContent).join(" ")`
		w.expect("18 files, 2 folders, 3 links; 15 pages of text; Share alike", map[string]string{
			"command": facts(w.command("info", w.html)), "stub": facts(w.runStub("--info")),
			"reader": facts(r.Eval(described)), "server": facts(w.picker("").Eval(described)),
		})
	})
}
