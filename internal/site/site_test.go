package site

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// files are texts by their names. A text that starts with "-> " makes a link.
type files map[string]string

func mapOf(t *testing.T, f files) (*sitemap.Map, container.Sorted) {
	t.Helper()
	byName := map[string]container.Entry{}
	for name, text := range f {
		byName[name] = container.Entry{Name: name, Size: int64(len(text))}
		if target, isLink := strings.CutPrefix(text, "-> "); isLink {
			byName[name] = container.Entry{Name: name, Kind: container.Link, Target: target}
		}
		for folder := path.Dir(name); folder != "."; folder = path.Dir(folder) {
			byName[folder] = container.Entry{Name: folder, Kind: container.Folder}
		}
	}
	entries := slices.SortedFunc(maps.Values(byName), func(a, b container.Entry) int { return strings.Compare(a.Name, b.Name) })
	m, err := New(entries, new(container.Header), func(e *container.Entry, visit func([]byte) error) error { return visit([]byte(f[e.Name])) }).Map(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return m, entries
}

// spell writes each row as a dash for each level, and its name or heading.
func spell(rows []sitemap.Row, entries container.Sorted) string {
	var all []string
	for _, row := range rows {
		label := "#" + row.Heading
		if row.Index != sitemap.NoEntry {
			label = strings.TrimSuffix(entries[row.Index].Name, ".html")
		}
		all = append(all, strings.Repeat("-", row.Depth)+label)
	}
	return strings.Join(all, " ")
}

func TestContents(t *testing.T) {
	const sidebar = `<nav><ul><li><a href=/>Home</a><li><span>Guide</span><ul><li><a href=/z>Z</a><li><a href=/y/>Y</a></ul><li><a href=/a>A</a></ul></nav>`
	const section = `<aside><div><a href=two.html>2</a></div><div><a href=one.html>1</a></div></aside>`
	for _, test := range []struct {
		name  string
		files files
		want  string
	}{
		{"lists on several pages", files{
			"index.html": `See <a href=deep.html>this</a>. <ol><li><a href=z.html>Z</a><ol><li><a href=y.html>Y</a></ol><li><a href=a.html>A</a></ol>`,
			"z.html":     `Compare <a href=b.html>B</a>.`, "y.html": "", "b.html": "", "deep.html": "", "lost.html": "", "404.html": "", "s.css": "",
			"a.html": `<dl><dt><a href=deep.html>D</a><dt><a href=b.html>B</a></dl>`,
		}, "index z -y a -deep -b lost"},
		{"one menu on every page", files{"index.html": sidebar, "a.html": sidebar, "y/index.html": sidebar, "z.html": sidebar, "y/more.html": sidebar},
			"index #Guide -z -y/index --y/more a"},
		{"a menu that the start page lacks", files{"index.html": "<a href=two.html>Begin</a>", "one.html": section, "two.html": section},
			"index two one"},
		{"declared neighbours", files{
			"index.html": "<a rel=next href=z.html>Begin</a> or see <a href=a.html>A</a> and <a href=m.html>M</a>",
			"z.html":     "<link rel=next href=y.html>", "y.html": "<link rel=up href=z.html><link rel=next href=m.html>",
			"m.html": "<link rel=next href=a.html>", "a.html": "",
		}, "index z -y m a"},
		{"Markdown", files{"README.md": "1. [Z](z.md)\n   - [B](b.txt)\n2. [A](a.md)\n", "z.md": "z", "a.md": "a", "b.txt": "b"},
			"README.md z.md -b.txt a.md"},
		{"no links", files{"all/Part 10.txt": "", "all/part 2.txt": "", "all/x/a.pdf": "", "all/.hidden": "", "all/i.png": ""},
			"all/part 2.txt all/Part 10.txt #x -all/x/a.pdf"},
		{"circles", files{"index.html": "<a href=a.html>a</a>", "a.html": "<link rel=up href=b.html><link rel=next href=b.html>",
			"b.html": "<link rel=up href=a.html><link rel=next href=a.html>"}, "index a b"},
	} {
		m, entries := mapOf(t, test.files)
		if got := spell(m.Rows, entries); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestAChainOfPagesNestsOnlySoFar(t *testing.T) {
	f := files{"index.html": "<a href=0.html>on</a>"}
	for i := range 50 {
		f[fmt.Sprint(i, ".html")] = fmt.Sprintf("<ul><li><a href=%d.html>on</a></ul>", i+1)
	}
	m, _ := mapOf(t, f)
	if last := m.Rows[len(m.Rows)-1]; len(m.Rows) != len(f) || last.Depth != maxDepth {
		t.Errorf("%d rows, the last %+v", len(m.Rows), last)
	}
}

func TestLabelsLeaveOutTheNameOfTheSite(t *testing.T) {
	for titles, want := range map[string]string{
		"Knots 2,Bowline — Loops — Knots 2,Reef — Knots 2": "Knots 2,Bowline — Loops,Reef",
		"Knots: Bowline,Knots: Reef":                       "Bowline,Reef",
		"Knots,Knots,Reef":                                 ",,Reef",
		"Bowline - a loop":                                 "Bowline - a loop",
	} {
		f, labels := files{}, strings.Split(titles, ",")
		for i, title := range labels {
			f[fmt.Sprint(i, ".html")] = "<title>" + title + "</title>"
		}
		m, _ := mapOf(t, f)
		for i, title := range labels {
			labels[i] = m.Label(title)
		}
		if got := strings.Join(labels, ","); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// TestCloneByTheMap goes the reader's way: through the text of a map, and then through that of its clone.
func TestCloneByTheMap(t *testing.T) {
	m, entries := mapOf(t, files{
		"index.html": "<script src=/docs/a.js></script><ul><li>Secret<ul><li><a href=other.html>o</a></ul><li>Guide<ul><li><a href=sub/page.html>p</a></ul></ul>",
		"sub/page.html": `<base href=..><link rel=icon href=I.ICO><link rel=stylesheet href="s.css?v=1"><script type=module src=/docs/a.js></script>
			<img src=img/a.png><img src=//example.com/b.png><iframe src=other.html></iframe>`,
		"other.html": "<img src=b.png>", "b.png": "", "i.ico": "", "s.css": `a{b:url(\61 .png)}`, "a.png": "", "a.js": `import "./b.js"`, "b.js": "",
		"img": "-> mid", "mid": "-> aside/../real/", "aside/x.txt": "", "real/a.png": "", "real/b.png": "",
	})
	all := slices.Repeat([]sitemap.Mark{sitemap.Whole}, len(entries))
	m = sitemap.Parse(m.Text(entries, all), entries)
	marks := make([]sitemap.Mark, len(entries))
	page, _ := entries.Index("sub/page.html")
	marks[page] = sitemap.Whole
	partial := sitemap.Complete(entries, marks, func(i int) []int { return m.Needs[i] })
	var clone container.Sorted
	var names []string
	for i, mark := range marks {
		if mark == sitemap.Whole {
			clone, names = append(clone, entries[i]), append(names, entries[i].Name)
		}
	}
	const want = "a.js a.png aside b.js i.ico img mid real real/a.png s.css sub sub/page.html"
	if got := strings.Join(names, " "); got != want || !partial {
		t.Fatalf("partial is %v, and the clone has\n%s, want\n%s", partial, got, want)
	}
	m = sitemap.Parse(m.Text(entries, marks), clone)
	if got := spell(m.Rows, clone); got != "#Guide -sub/page" || !slices.Equal(m.Needs[0], []int{3}) {
		t.Errorf("the clone's contents are %q, and a.js needs %v", got, m.Needs[0])
	}
}
