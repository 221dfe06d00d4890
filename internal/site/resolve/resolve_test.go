package resolve

import (
	"maps"
	"path"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// siteOf makes a site of files that are written "name", "name: content" or "link -> target".
func siteOf(partial bool, files ...string) *Site {
	return siteWith(container.Header{Partial: partial}, files...)
}

func siteWith(header container.Header, files ...string) *Site {
	byName, contents := map[string]container.Entry{}, map[string]string{}
	for _, file := range files {
		name, target, isLink := strings.Cut(file, " -> ")
		e := container.Entry{Name: name, Kind: container.Link, Target: target}
		if !isLink {
			name, content, _ := strings.Cut(file, ": ")
			e = container.Entry{Name: name, Size: int64(len(content)) + 1, Pieces: make([]container.Piece, 1)}
			if !utf8.ValidString(content) {
				e.Kind = container.Binary
			}
			contents[name] = content
		}
		byName[e.Name] = e
		for folder := path.Dir(e.Name); folder != "." && folder != "/"; folder = path.Dir(folder) {
			byName[folder] = container.Entry{Name: folder, Kind: container.Folder}
		}
	}
	entries := slices.SortedFunc(maps.Values(byName), func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	return New(entries, &header, func(e *container.Entry) []byte { return []byte(contents[e.Name]) })
}

// answer spells what was found: the entry, and after an "at" the address if that changed.
func answer(s *Site, address string) string {
	found := s.Find(address)
	switch {
	case found.Entry == nil:
		return "nothing"
	case found.Address == address:
		return found.Entry.Name
	}
	return found.Entry.Name + " at /" + found.Address
}

func TestFind(t *testing.T) {
	for _, test := range []struct {
		name    string
		partial bool
		files   []string
		want    map[string]string
	}{
		{name: "as on a host", files: []string{"index.html", "a", "a.html", "b.html", "b/index.html", "c/index.htm", "d/x.txt", "e f#.html"},
			want: map[string]string{
				"": "index.html", "a": "a", "b": "b.html", "b/": "b/index.html", "c?q=1#x": "c/index.htm at /c/?q=1#x", "d": "d at /d/",
				"e%20f%23": "e f#.html", "b//index.html": "b/index.html at /b/index.html", "a.html/": "nothing",
				"nope": "nothing", "../a": "nothing", "b/../a": "nothing", ".": "nothing", "%00a": "nothing", "b/a.html": "nothing",
			}},
		{name: "links", files: []string{"img -> mid", "mid -> real/", "real/a.png", "loop -> loop", "out -> ../x", "index.html -> real/a.png"},
			want: map[string]string{"img/a.png": "real/a.png", "loop": "nothing", "out": "nothing", "": "real/a.png"}},
		{name: "a query in a name", files: []string{"s.css?ver=1", "s.css?ver=2", "t.css", "t.css?v=1", "p.php?id=2.html", "w.js@v=3", "index.html"},
			want: map[string]string{
				"s.css%3Fver=1": "s.css?ver=1", "s.css?ver=2": "s.css?ver=2", "s.css?ver=3": "nothing", "t.css?v=1": "t.css",
				"p.php?id=2": "p.php?id=2.html", "w.js?v=3": "w.js@v=3",
			}},
		{name: "another case or form", files: []string{"Guide/Setup.html", "Guide/index.html", "A.png", "a.PNG", "cafe\u0301.html", "\u1112\u1161\u11ab.txt", "x.txt"},
			want: map[string]string{
				"guide/setup.html": "Guide/Setup.html at /Guide/Setup.html", "guide/setup": "Guide/Setup.html at /Guide/Setup.html",
				"GUIDE": "Guide/index.html at /Guide/", "a.png": "nothing", "A.png": "A.png", "cafe.html": "nothing",
				"CAF%C3%89.html": "cafe\u0301.html at /cafe%CC%81.html", "한.txt": "\u1112\u1161\u11ab.txt at /%E1%84%92%E1%85%A1%E1%86%AB.txt",
			}},
		{name: "a base", files: []string{`index.html: <a href="/">x</a><link href="/my/docs/assets/s.css">`, "assets/s.css", "b.html"},
			want: map[string]string{
				"": "index.html at /my/docs/", "my/docs": "index.html at /my/docs/", "my/docs/": "index.html", "my/docs/b": "b.html",
				"b.html": "b.html at /my/docs/b.html", "my/docs/assets/s.css": "assets/s.css", "other/b.html": "nothing",
			}},
		{name: "a base that only a script knows", files: []string{"index.html", "data/x.json", "b.html"},
			want: map[string]string{"docs/data/x.json": "data/x.json at /data/x.json", "gone/index.html": "nothing", "data/b.html": "nothing"}},
		{name: "a clone lacks folders", partial: true, files: []string{"index.html", "b.html"},
			want: map[string]string{"gone/b.html": "nothing"}},
		{name: "wrapped", files: []string{`dist/index.html: <script src=/app.js></script>`, "dist/app.js", "__MACOSX/dist/._index.html"},
			want: map[string]string{"": "dist/index.html", "app.js": "dist/app.js", "dist/index.html": "dist/index.html at /index.html"}},
		{name: "wrapped, with relative links", files: []string{"manual/index.html", "manual/b.html", ".DS_Store"},
			want: map[string]string{"": "manual/index.html at /manual/", "b.html": "manual/b.html at /manual/b.html"}},
		{name: "no start", files: []string{"a.txt", "b.txt"}, want: map[string]string{"": "."}},
	} {
		s := siteOf(test.partial, test.files...)
		for address, want := range test.want {
			if got := answer(s, address); got != want {
				t.Errorf("%s: %q leads to %q, want %q", test.name, address, got, want)
			}
		}
	}
}

func TestStart(t *testing.T) {
	for files, want := range map[string]string{
		"index.ja.html README.md":                   "index.ja.html",
		"index.ja.html Index.htm":                   "Index.htm",
		"README README.md z.html":                   "README.md",
		"readme.png README.txt":                     "README.txt",
		"a/b/README.md a/b/c.txt":                   "a/b/README.md",
		"help.html knots/index.html static/s.css":   "knots/index.html",
		"one/index.html two/index.html":             "",
		"notes.txt src/README.md src/main.go":       "",
		"deep/only.pdf":                             "deep/only.pdf",
		"page.html s.css":                           "",
		"index.html/x.txt index.html/y.txt main.go": "",
	} {
		if got := siteOf(false, strings.Fields(files)...).Start(); got != want {
			t.Errorf("%s: starts at %q, want %q", files, got, want)
		}
	}
	if got := siteOf(true, "page.html", "s.css").Start(); got != "page.html" {
		t.Errorf("a clone of one page starts at %q", got)
	}
}

func TestType(t *testing.T) {
	for file, want := range map[string]string{
		"a.vtt": "text/vtt", "A.HTM": HTML, "s.css?ver=1.2": CSS, "s.css@ver=1": CSS, "logo@2x.png": "image/png", "a.php?p=2.html": HTML,
		"a.csv": Plain, "a.bin: \xff": Opaque, "LICENSE: <b>Copyright": Plain, "base.jinja: <!doctype html>": Plain,
		"Lion: \ufeff <!-- saved -->\n<!DOCTYPE html>": HTML, "St._Louis: <html lang=en>": HTML, "view.php?id=3: <HTML>": HTML,
		"badge: <?xml version='1.0'?><svg xmlns=''>": SVG, "photo: \xff\xd8\xff": "image/jpeg", "open: <!-- never closed": Plain,
	} {
		s := siteOf(false, file)
		if got := s.Type(&s.entries[0]); got != want {
			t.Errorf("%q has the type %s, want %s", file, got, want)
		}
	}
}

// FuzzFind holds that an exact name always wins, and that the address of an answer leads to the same answer and stays as it is.
func FuzzFind(f *testing.F) {
	f.Add("index.html: <img src=/docs/a.png>\na.png\ndocs/a.png\nb/index.html", "B?x#y")
	f.Add("w/index.html: <a href='/x'>\nw/x.html\nl -> w", "l/x")
	f.Add("a%20b\nc?d.html", "c?d")
	f.Fuzz(func(t *testing.T, files, address string) {
		s := siteOf(false, strings.Split(files, "\n")...)
		for i := range s.entries {
			e := &s.entries[i]
			if isFile(e) && container.SafeName(e.Name) && s.Find(Escape(e.Name)).Index != i {
				t.Errorf("the name %q does not lead to its file", e.Name)
			}
		}
		first := s.Find(address)
		if second := s.Find(first.Address); second.Entry != first.Entry || second.Address != first.Address {
			t.Errorf("%q leads to %q, and that to %q", address, answer(s, address), answer(s, first.Address))
		}
	})
}
