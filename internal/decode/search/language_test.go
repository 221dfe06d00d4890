package search_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// All languages share one archive, in which each word has a page.
func TestAnyFormFindsTheOthers(t *testing.T) {
	families := map[string]string{
		"de": "Vertrag Verträge Verträgen Vertrags, Haus Häuser, Ergebnis Ergebnisse, ändern Änderungen",
		"fr": "journal journaux, cheval chevaux, fermer fermées fermera, actif actives",
		"es": "canción canciones, luz luces, cerrar cerrado cerrándola",
		"it": "gatto gatti, banca banche, chiudere chiudono",
		"pt": "coração corações, homem homens, papel papéis, salvar salvou",
		"nl": "laag lagen, bak bakken, huis huizen, mogelijk mogelijkheden",
		"sv": "bil bilen bilarna, flicka flickor, cykel cyklar",
		"ru": "книга книги книгами, слой слоя слоёв, рисунок рисунка, выделить выделенная",
		"ar": "مكتبة المكتبة بالمكتبة مكتبات, كتاب الكتاب كتابها, معلم والمعلمون",
		"en": "index indexes, connect connection, rotate rotational",
		"da": "hund hundene, kat katten", "nb": "gutt guttene", "fi": "talo talossa taloissa",
		"hu": "ablak ablakokban", "ro": "copil copilului", "tr": "kitap kitaplardan",
	}
	files := archivetest.Files{}
	page := func(tag string, family, form int) string { return fmt.Sprintf("%s/%d-%d.html", tag, family, form) }
	for tag, list := range families {
		for i, family := range strings.Split(list, ",") {
			for j, word := range strings.Fields(family) {
				files[page(tag, i, j)] = "<html lang=" + tag + "><p>1 " + word
			}
		}
	}
	s := shelfOf(t, files)
	for tag, list := range families {
		for i, family := range strings.Split(list, ",") {
			forms := strings.Fields(family)
			for j, word := range forms {
				// With a word after it, it is no prefix.
				got := s.names(word + " qq")
				if first, _, _ := strings.Cut(got, " "); first != page(tag, i, j) || strings.Count(got, fmt.Sprintf("%s/%d-", tag, i)) != len(forms) {
					t.Errorf("%s finds %q, want the %d forms and itself first", word, got, len(forms))
				}
			}
		}
	}
}

func TestLanguagesCompoundsAndNames(t *testing.T) {
	type files = archivetest.Files
	const german, english = "Das ist nicht die ", "This is not the "
	chapters := files{
		"ch1.html": "<h1>One</h1><p>Here a quagga is named in passing.", "ch2.html": "<h1>Two</h1><p>The second chapter is of zebras.",
		"searchindex.js": `quagga quagga`, "main.4f2a.js": strings.Repeat("quagga(a,b);", 100),
	}
	chapters["all.html"] = "<title>Quagga</title>" + chapters["ch1.html"] + chapters["ch2.html"]
	for _, c := range []struct {
		rule        string
		files       files
		query, want string
	}{
		{"told from the text", files{"a": english + "Kinder", "b": german + "Kinder"}, "Kindern", "b"},
		{"what is declared wins", files{"a.html": "<html lang=en>" + german + "Kinder", "b.md": "---\nlang: de\n---\n" + english + "Kinder"}, "Kindern", "b.md"},
		{"a short text takes after the others", files{"a": "Kinder", "b": german + "Frage"}, "Kindern", "a"},
		{"as typed first", files{"a.html": "<html lang=de><title>Vertrag</title><h1>Vertrag</h1>", "b": german + "Verträge"}, "Verträge", "b a.html"},
		{"a compound last", files{"a.html": "<html lang=de><title>Mietvertrag</title>", "b": german + "Verträge", "c": german + "Vertrag"}, "Vertrag", "c b a.html"},
		{"a compound in another form", files{"a": german + "Kündigungsfristen"}, "Frist", "a"},
		{"not the middle of a compound", files{"a": german + "Mietvertragsende"}, "Vertrag", ""},
		{"English only if nothing is better", files{"a": english + "database", "b": english + "base"}, "base", "b"},
		{"nothing is better", files{"a": english + "database"}, "base", "a"},
		{"camel case", files{"a": english + "maxUploadSize", "b": english + "size", "c": english + "URLSize"}, "size", "b c a"},
		{"the middle of a name", files{"a": english + "maxUploadSize"}, "upload", "a"},
		{"a phrase is exact", files{"a": german + "Mietvertrag, Verträge"}, `"Vertrag"`, ""},
		{"a file's name", files{"handbook.txt": "x", "handbook/index.html": "x", "handbook/b.txt": "x", "z": "the handbook"}, "handbook", "z handbook/index.html handbook.txt"},
		{"an extension is no word", files{"a.html": "x"}, "html", ""},
		{"a page by its content", files{"a.php": "<!doctype html><p class=knot>x", "b": "<html><p>kn<b>ot</b>", "c.jinja": "<html><p class=knot>"}, "knot", "b c.jinja"},
	} {
		if got := shelfOf(t, c.files).names(c.query); got != c.want {
			t.Errorf("%s: %q gives %q, want %q", c.rule, c.query, got, c.want)
		}
	}
	if got := shelfOf(t, chapters).names("quagga"); !strings.HasPrefix(got, "ch1.html ") || strings.Count(got, " ") != 3 {
		t.Errorf("generated files do not sink: %q", got)
	}
}

func TestMarkNeedsNoSearch(t *testing.T) {
	s := shelfOf(t, archivetest.Files{"a.html": "<html lang=ru>x", "b.html": "<html lang=ar>x"})
	for _, c := range [][3]string{
		{"книга", "две книги", "книги"}, {"مكتبة", "إلى المكتبة", "المكتبة"}, {"base", "a database", "base"}, {"base", "database bases", "bases"},
	} {
		var marked []string
		if err := s.ranking.Start(s.library, c[0]); err != nil {
			t.Fatal(err)
		}
		s.ranking.Mark([]byte(c[1]), func(r search.Range) { marked = append(marked, c[1][r.Start:r.End]) })
		if got := strings.Join(marked, "|"); got != c[2] {
			t.Errorf("%q marks %q in %q", c[0], got, c[1])
		}
	}
}

// Tags cut the compounds at random, so the dictionary has any parts of them.
func TestTheSieveLetsCompoundsThrough(t *testing.T) {
	source, files := synthetic.New(3), archivetest.Files{}
	ends := []string{"vertrag", "frist", "gerät", "zyklus"}
	for i := range 24 {
		word := []rune("Haupt" + ends[i%len(ends)] + []string{"", "e", "en"}[i%3])
		cut := source.IntN(len(word))
		files[fmt.Sprint(i, ".html")] = fmt.Sprintf("<html lang=de>%s %s<b>%s</b>\n", source.Text(6000), string(word[:cut]), string(word[cut:]))
	}
	for _, kind := range []builder.Codec{builder.Phrase, builder.Classic} {
		reader, entries, _ := open(t, files, kind)
		sifted := newShelf(reader, entries, 0)
		reader, _, _ = open(t, files, kind)
		kept := newShelf(reader, entries, 1<<30)
		for _, end := range ends {
			if got := sifted.rank(end); len(got) != len(files)/len(ends) || !reflect.DeepEqual(got, kept.rank(end)) {
				t.Errorf("%s: the sieve leaves %d pages for %q", kind, len(got), end)
			}
		}
	}
}

func FuzzRules(f *testing.F) {
	f.Add("\x01+\n< ,al\n3 ,e,en ,s\n", "rcaron;ř", "alhausen &rcaron; <ruby>a<rt>b", "hauses")
	f.Fuzz(func(t *testing.T, rules, entities, text, query string) {
		var k search.Ranking
		library := search.NewLibrary(&container.Header{Languages: []string{rules}, Entities: container.Entities(entities)}, nil, 0)
		visible := search.NewVisibleText(container.Entities(entities))
		page := []byte(string(visible.Next([]byte(text))) + string(visible.End()))
		if k.Start(library, query) != nil {
			return
		}
		last := 0
		k.Mark(page, func(r search.Range) {
			if r.Start < last || r.Start >= r.End || r.End > len(page) {
				t.Errorf("%v after %d in %q", r, last, page)
			}
			last = r.End
		})
	})
}
