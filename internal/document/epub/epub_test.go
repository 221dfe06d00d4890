package epub_test

import (
	"bytes"
	"compress/flate"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/epub"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
)

func open(file []byte) (*book.Book, error) {
	return epub.Open(context.Background(), bytes.NewReader(file), int64(len(file)))
}

func mustOpen(t *testing.T, file []byte) *book.Book {
	t.Helper()
	book, err := open(file)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func TestMembersLieWhereTheOutlineSays(t *testing.T) {
	files := documenttest.BookFiles("<p>one</p>", "<p>two</p>")
	file := documenttest.Zip(files)
	want := []book.Chapter{{Path: "OPS/part 1.xhtml", Title: "Chapter 1"}, {Path: "OPS/part 2.xhtml", Title: "Chapter 2"}}
	book := mustOpen(t, file)
	if book.Title != "Knots" || book.Language != "en" || !slices.Equal(book.Chapters, want) || len(book.Members) != len(files) {
		t.Fatalf("got %+v", book)
	}
	for _, m := range book.Members {
		got, err := io.ReadAll(flate.NewReader(bytes.NewReader(file[m.Offset:][:m.Length])))
		if err != nil || string(got) != files[m.Path] || m.Size != uint64(len(got)) || strings.HasSuffix(m.Path, ".xhtml") != (m.Type != "") {
			t.Errorf("%+v holds %q, %v", m, got, err)
		}
	}
}

func TestContents(t *testing.T) {
	const one, two = "OPS/part 1.xhtml", "OPS/part 2.xhtml"
	nested := []book.Heading{{Title: "Loops & bends"}, {Title: "A bowline", Path: two, Fragment: "é", Depth: 1}, {Title: "End", Path: one}}
	for name, c := range map[string]struct {
		navigation, ncx string
		want            []book.Heading
	}{
		"EPUB 3": {navigation: `<nav epub:type="landmarks"><ol><li><a href="x">No</a></li></ol></nav>
			<nav epub:type="toc"><h1>Contents</h1><ol><li><span>Loops &amp; bends</span>
			<ol><li><a href="part%202.xhtml#%C3%A9">A <i>bow</i>line</a></li></ol></li><li><a href="../OPS/part 1.xhtml">End</a></li></ol></nav>`, want: nested},
		"EPUB 2": {ncx: `<ncx><navMap><navPoint><navLabel><text>Loops & bends</text></navLabel>
			<navPoint><navLabel><text>A&nbsp;bowline</text></navLabel><content src="part%202.xhtml#é"/></navPoint></navPoint>
			<navPoint><navLabel><text>End</text></navLabel><content src="part%201.xhtml"/></navPoint></navMap></ncx>`, want: nested},
		"none": {want: []book.Heading{{Title: "part 1.xhtml", Path: one}, {Title: "part 2.xhtml", Path: two}}},
	} {
		files := documenttest.BookFiles("", "")
		files["OPS/nav.xhtml"], files["OPS/toc.ncx"] = c.navigation, c.ncx
		files["OPS/book.opf"] = strings.Replace(files["OPS/book.opf"], "<manifest>", `<manifest><item href="toc.ncx" media-type="application/x-dtbncx+xml"/>`, 1)
		if got := mustOpen(t, documenttest.Zip(files)).Contents; !slices.Equal(got, c.want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestText(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String("<p>узел</p>")
	for chapter, want := range map[string]string{
		"<head><title>No</title></head><h1>A\n knot</h1><script/><p>is <b>ti</b>ed<br/>fast &amp; well</p><style>p{}</style>": "A knot\nis tied\nfast & well\n",
		"<pre>a  <b>b</b>\nc</pre>d\ne<table><tr><td>f</td><td>g</td></tr></table>":                                           "a b\nc\nd e\nf g\n",
		"<p><ruby>結<rt>むす</rt></ruby>び目<!-- no --></p>":                                                                       "結び目\n",
		`<?xml version="1.0" encoding="koi8-r"?><p>` + "\xd5\xda\xc5\xcc":                                                     "узел\n",
		wide: "узел\n",
	} {
		files := documenttest.BookFiles("")
		files["OPS/part 1.xhtml"] = chapter
		book := mustOpen(t, documenttest.Zip(files))
		if got, err := book.Text(book.Chapters[0]); got != want || err != nil {
			t.Errorf("%q: got %q, %v", chapter, got, err)
		}
	}
}

func TestBooksThatCannotBeRead(t *testing.T) {
	encrypting := func(member string) string {
		return `<encryption><EncryptedData><CipherData><CipherReference URI="` + member + `"/></CipherData></EncryptedData></encryption>`
	}
	for _, c := range []struct{ member, content, want string }{
		{"META-INF/container.xml", "<container/>", "package document is missing"},
		{"OPS/book.opf", "<package/>", "no chapters"},
		{"META-INF/encryption.xml", encrypting("OPS/part%201.xhtml"), "locked"},
		{"META-INF/encryption.xml", encrypting("OPS/font.otf"), "<nil>"},
	} {
		files := documenttest.BookFiles("")
		files[c.member] = c.content
		if _, err := open(documenttest.Zip(files)); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %s", c.content, err, c.want)
		}
	}
}

// FuzzBook changes the members and not the zip file, whose checksums would stop nearly every change.
func FuzzBook(f *testing.F) {
	files := documenttest.BookFiles("<p>one</p>")
	f.Add(files["OPS/book.opf"], files["OPS/nav.xhtml"], files["OPS/part 1.xhtml"])
	f.Fuzz(func(t *testing.T, manifest, navigation, chapter string) {
		files["OPS/book.opf"], files["OPS/nav.xhtml"], files["OPS/part 1.xhtml"] = manifest, navigation, chapter
		book, err := open(documenttest.Zip(files))
		if err != nil {
			return
		}
		for _, c := range book.Chapters {
			if _, err := book.Text(c); err != nil {
				t.Errorf("%s is a chapter, but: %v", c.Path, err)
			}
		}
	})
}
