package server_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/server"
)

var manual = archivetest.Files{
	"index.html": "<title>Knots</title><ul><li><a href=z.html>z</a><ul><li><a href=y.html>y</a></ul><li>Other<ul><li><a href=a.md>a</a></ul></ul>",
	"z.html":     "<title>Loops - Knots</title><h1>Loops</h1><h2 id=fixed>Fixed ones</h2><p>The well-tried bowline never slips or jams at all.",
	"y.html":     "<title>Nœud écru - Knots</title><p>A bowline, in passing. Rope, rope and more rope, and then some words to make it long.",
	"x.html":     "<title>Lost &lt;b> - Knots</title>",
	"a.md":       "# Bends\n\nOne knot.\n\f\n## Sheet bend\n\nA hitch is another knot.\n",
}

// listed returns the labels of a page's rows, with brackets around each nested list.
func listed(page string) string {
	var parts []string
	for _, match := range regexp.MustCompile(`class="label[^>]*>(.*?)</|(<ul>)|(</ul></li>)`).FindAllStringSubmatch(page, -1) {
		parts = append(parts, match[1]+strings.NewReplacer("<ul>", "[", "</ul></li>", "]").Replace(match[2]+match[3]))
	}
	return strings.Join(parts, " ")
}

func TestContentsAndResults(t *testing.T) {
	s := serve(t, archivetest.Pack(t, manual.FS(), builder.Options{License: "Free\nto all"}), server.Options{})
	for query, want := range map[string]string{
		"":                "Knots Loops [ Nœud écru ] Other [ Bends ] Lost &lt;b&gt;",
		"filter=ECR+y.h":  "Nœud écru",
		"under=3":         "Bends",
		"in=":             "a.md index.html x.html y.html z.html",
		"q=slips+bowline": "Loops - Knots Nœud écru - Knots",
		"q=%22knot%22":    "Bends",
	} {
		if got := listed(s.get("/-/docs.sheaf/?" + query).body); got != want {
			t.Errorf("%q lists %s, want %s", query, got, want)
		}
	}
	s.expect(s.get("/-/docs.sheaf/?under=9"), http.StatusNotFound)
	s.expect(s.get("/"), http.StatusOK, "5 files, 0 folders, 0 links", "Free\nto all")
	s.expect(s.get("/-/docs.sheaf/?q=bowlnie+slips"), http.StatusOK,
		"results for “bowline slips” instead of", "z.html › Fixed ones", "z.html#fixed:~:text=bowline,-never%20slips%20or")
	s.expect(s.get("/-/docs.sheaf/?q=tried"), http.StatusOK, ":~:text=well%2Dtried,")
	s.expect(s.get("/-/docs.sheaf/?q=hitch"), http.StatusOK, "a.md#sheet-bend:~:")
}

func TestLargeContentsOpenABranchAtATime(t *testing.T) {
	many := archivetest.Files{"top.txt": ""}
	for i := range 2001 {
		many[fmt.Sprintf("deep/%d.txt", i)] = ""
	}
	s := serve(t, archivetest.Pack(t, many.FS(), builder.Options{}), server.Options{})
	s.expect(s.get("/"), http.StatusOK, `?under=0">2,001 items inside`, "top.txt")
	s.expect(s.get("/-/docs.sheaf/?under=0"), http.StatusOK, ">1999.txt<", "from=2000")
	if got := listed(s.get("/-/docs.sheaf/?under=0&from=2000").body); got != "2000.txt" {
		t.Errorf("the last page lists %s", got)
	}
}

func TestSearchesAtOnceAndClientsThatGo(t *testing.T) {
	h, err := server.New(map[string]*format.Archive{"a": archivetest.Open(t, archivetest.Pack(t, manual.FS(), builder.Options{}))}, server.Options{})
	if err != nil {
		t.Fatal(err)
	}
	gone, leave := context.WithCancel(t.Context())
	leave()
	var clients sync.WaitGroup
	for i := range 64 {
		clients.Go(func() {
			ctx, query, want := t.Context(), "rope", "Nœud écru - Knots"
			switch i % 3 {
			case 1:
				query, want = "hitch", "Bends"
			case 2:
				ctx, want = gone, ""
			}
			w := httptest.NewRecorder()
			h.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodGet, "/-/a/?q="+query, nil))
			if got := listed(w.Body.String()); got != want {
				t.Errorf("client %d got %q, want %q", i, got, want)
			}
		})
	}
	clients.Wait()
}

func TestHitsInDocumentsLeadToTheirPages(t *testing.T) {
	documents := archivetest.Files{
		"k.pdf":  string(documenttest.PDF("The bowline", "A reef knot", "The hitch")),
		"k.epub": string(documenttest.EPUB("<p>The bowline</p>", "<p>Splices</p>", "<p>A reef knot</p>")),
	}
	s := serve(t, archivetest.Pack(t, documents.FS(), builder.Options{Searchable: new(true)}), server.Options{})
	s.expect(s.get("/-/docs.sheaf/?q=reef"), http.StatusOK, "2 results", "docs.sheaf/k.pdf#page=2", "book?chapter=3&amp;name=k.epub&amp;q=reef&amp;quote=")

	clone := s.get("/-/docs.sheaf/clone?pick=k.pdf&pages=2-3")
	s.expect(clone, http.StatusOK)
	part := serve(t, []byte(clone.body), server.Options{})
	part.expect(part.get("/-/docs.sheaf/?q=reef"), http.StatusOK, "docs.sheaf/k.pdf#page=1")
	part.expect(part.get("/-/docs.sheaf/?q=bowline"), http.StatusOK, "Nothing matches")
	s.expect(s.get("/-/docs.sheaf/size?pick=k.pdf&pages=9"), http.StatusNotFound)
}

func TestBook(t *testing.T) {
	book := string(documenttest.EPUB("<p>The bowline</p>", "<p>A reef&nbsp;knot<br></p>"))
	s := serve(t, archivetest.Pack(t, archivetest.Files{"k.epub": book, "bad.epub": "PK\x00\x00"}.FS(), builder.Options{}), server.Options{})
	s.expect(s.get("/"), http.StatusOK, "book?chapter=1&amp;name=k.epub")
	s.expect(s.get("/-/docs.sheaf/book?name=k.epub&chapter=2&q=REEF"), http.StatusOK,
		"<h2>Knots</h2>", `aria-current="page">Chapter 2`, "docs.sheaf/k.epub/OPS/part%202.xhtml", `rel="prev"`, `data-matches="reef"`)
	// A browser shows nothing of XHTML that has a mistake in it.
	for member, want := range map[string]string{"1": "application/xhtml+xml", "2": "text/html; charset=utf-8"} {
		r := s.get("/docs.sheaf/k.epub/OPS/part%20" + member + ".xhtml")
		if r.Header.Get("Content-Type") != want || !strings.HasPrefix(r.Header.Get("Content-Security-Policy"), "sandbox ") {
			t.Errorf("chapter %s: %v", member, r.Header)
		}
	}
	if s.get("/docs.sheaf/k.epub").body != book {
		t.Error("saving the book does not give its bytes")
	}
	s.expect(s.get("/docs.sheaf/k.epub/OPS/none"), http.StatusNotFound, "not in the book")
	s.expect(s.get("/-/docs.sheaf/book?name=k.epub&chapter=3"), http.StatusNotFound, "no chapter")
	s.expect(s.get("/-/docs.sheaf/book?name=bad.epub"), http.StatusOK, "cannot be shown as a book", "Save the book")
	s.expect(s.get("/docs.sheaf/bad.epub/x"), http.StatusUnprocessableEntity)
}
