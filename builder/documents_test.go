package builder_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/pdf"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
)

var searchable = builder.Options{Searchable: new(true)}

func library() archivetest.Files {
	return archivetest.Files{
		"a.pdf": string(documenttest.PDF("alpha", "", "gamma\nray", "delta")), "b.epub": string(documenttest.EPUB("<p>one</p>", "two")),
	}
}

// views returns the text of the views with that prefix, under keys of the form NAME:PAGE.
func views(t *testing.T, whole []byte, prefix string) map[string]string {
	t.Helper()
	a := (*archive.Archive)(archivetest.Open(t, whole))
	entries, err := a.Entries()
	texts := map[string]string{}
	for _, e := range entries {
		name, isWanted := strings.CutPrefix(e.Name, prefix)
		for i := 0; i < len(e.Pieces) && isWanted && err == nil; i++ {
			var text []byte
			text, err = a.AppendPiece(nil, &e.Pieces[i])
			texts[fmt.Sprint(name, ":", container.DocumentPage(e.Pieces[i].Number))] += string(text)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return texts
}

func expectText(t *testing.T, whole []byte, want map[string]string) {
	t.Helper()
	if got := views(t, whole, container.TextViewPrefix); !maps.Equal(got, want) {
		t.Errorf("the kept text is %.40q, want %.40q", got, want)
	}
}

var libraryText = map[string]string{"a.pdf:1": "alpha\n", "a.pdf:3": "gamma\nray\n", "a.pdf:4": "delta\n", "b.epub:1": "one\n", "b.epub:2": "two\n"}

func TestTextIsKeptIfAskedOrForHTML(t *testing.T) {
	bare := archivetest.Pack(t, library().FS(), builder.Options{})
	kept := archivetest.Pack(t, library().FS(), searchable)
	for name, c := range map[string]struct {
		whole         []byte
		text, outline bool
	}{
		"bare":                 {bare, false, false},
		"searchable":           {kept, true, false},
		"html":                 {archivetest.Pack(t, library().FS(), builder.Options{Target: builder.HTML}), true, true},
		"html, not searchable": {archivetest.Pack(t, library().FS(), builder.Options{Target: builder.HTML, Searchable: new(false)}), false, true},
		"cloned":               {archivetest.Clone(t, kept, builder.CloneOptions{}), true, false},
		"cloned by names":      {archivetest.Clone(t, kept, builder.CloneOptions{Names: []string{"*"}}), true, false},
		"cloned to html":       {archivetest.Clone(t, bare, builder.CloneOptions{Target: builder.HTML}), true, true},
		"cloned without":       {archivetest.Clone(t, kept, builder.CloneOptions{Searchable: new(false)}), false, false},
	} {
		t.Run(name, func(t *testing.T) {
			archivetest.Expect(t, archivetest.Open(t, c.whole), library())
			expectText(t, c.whole, map[bool]map[string]string{true: libraryText}[c.text])
			var book book.Book
			err := json.Unmarshal([]byte(views(t, c.whole, container.BookViewPrefix)["b.epub:1"]), &book)
			if (len(book.Chapters) == 2) != c.outline {
				t.Errorf("the outline is %+v, %v", book, err)
			}
		})
	}
}

func TestLongChapterAndCopiesKeepTheirNumbers(t *testing.T) {
	const paragraphs = 10_000
	book := string(documenttest.EPUB(strings.Repeat("<p>a long chapter</p>", paragraphs), "end"))
	long := strings.Repeat("a long chapter\n", paragraphs)
	expectText(t, archivetest.Pack(t, archivetest.Files{"a.epub": book, "b.EPUB": book, "c.zip": book}.FS(), searchable),
		map[string]string{"a.epub:1": long, "a.epub:2": "end\n", "b.EPUB:1": long, "b.EPUB:2": "end\n"})
}

func TestDocumentThatCannotBeReadIsNamedAndPacked(t *testing.T) {
	files := archivetest.Files{"scan.pdf": string(documenttest.PDF("")), "torn.pdf": "%PDF-1.4\n", "word.epub": "text", "zero.pdf": ""}
	whole, warnings := packWarning(t, files.FS(), searchable)
	archivetest.Expect(t, archivetest.Open(t, whole), files)
	expectText(t, whole, nil)
	want := "scan.pdf: cannot be searched, because it has no text; a scan needs OCR first\n" +
		"torn.pdf: cannot be searched, because it is damaged\n" +
		"word.epub: cannot be searched, because it is not an EPUB, or is cut short\n" +
		"zero.pdf: cannot be searched, because it is not a PDF\n"
	if warnings != want {
		t.Errorf("the warnings are:\n%s", warnings)
	}
}

func TestCloneOfPagesCutsAPDFAndItsText(t *testing.T) {
	whole := archivetest.Pack(t, library().FS(), searchable)
	for _, copied := range []bool{false, true} {
		part := archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"a.pdf"}, Pages: "3-4", Copy: copied})
		expectText(t, part, map[string]string{"a.pdf:1": "gamma\nray\n", "a.pdf:2": "delta\n"})
		a := archivetest.Open(t, part)
		cut := archivetest.Read(t, a)["a.pdf"]
		if pages, err := pdf.Text(t.Context(), strings.NewReader(cut), int64(len(cut))); !slices.Equal(pages, []string{"gamma\nray", "delta"}) {
			t.Errorf("the PDF has %q, %v", pages, err)
		}
		if !(*archive.Archive)(a).Container().Partial || bytes.Contains(part, []byte("alpha")) {
			t.Error("the clone does not say that it is a part, or holds another page")
		}
	}
}

func TestPDFThatLacksThePagesIsLeftOut(t *testing.T) {
	files := library()
	files["short/c.pdf"], files["torn.pdf"] = string(documenttest.PDF("only")), "%PDF-1.4\n"
	whole := archivetest.Pack(t, files.FS(), builder.Options{})
	var warnings []string
	a := archivetest.Open(t, archivetest.Clone(t, whole, builder.CloneOptions{Pages: "4", Warn: func(s string) { warnings = append(warnings, s) }}))
	if top, _ := fs.Glob(a, "*"); !slices.Equal(top, []string{"a.pdf"}) ||
		!slices.Equal(warnings, []string{"torn.pdf: cannot be cut, because it is damaged; it is left out"}) {
		t.Errorf("the clone has %q, and the warnings are %q", top, warnings)
	}
	_, err := builder.Clone(t.Context(), io.Discard, archivetest.Open(t, whole), builder.CloneOptions{Names: []string{"a.pdf"}, Pages: "5-"})
	if !errors.Is(err, fs.ErrNotExist) || !strings.HasSuffix(err.Error(), "its last is 4") {
		t.Errorf("pages past the end gave %v", err)
	}
}
