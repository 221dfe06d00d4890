package server_test

import (
	"archive/zip"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/server"
)

// first returns what the first group of a pattern matches in a page.
func (s *site) first(pattern string, r reply) string {
	s.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(r.body)
	if match == nil {
		s.Fatalf("no %s in %.3000s", pattern, r.body)
	}
	return html.UnescapeString(match[1])
}

func TestAChaptersBoxTakesItsSectionsThoughTheyAreNotDrawn(t *testing.T) {
	large := archivetest.Files{"index.html": "<ul><li><a href=c.html>c</a><ul><li><a href=s.html>s</a></ul></ul>", "c.html": "<p>c", "s.html": "<p>s"}
	for i := range 2000 {
		large[fmt.Sprintf("x%d.txt", i)] = ""
	}
	s := serve(t, archivetest.Pack(t, large.FS(), builder.Options{}), server.Options{})
	page := s.get("/")
	s.expect(page, http.StatusOK, "1 item inside")
	form := "for=none&branch=" + s.first(`name="branch" value="(\d+)"`, page)
	clone := s.ask(http.MethodPost, "/-/docs.sheaf/clone", form+"&edition="+s.first(`name="edition" value="(\w+)"`, page))
	archivetest.Expect(t, archivetest.Open(t, []byte(clone.body)), archivetest.Files{"c.html": "<p>c", "s.html": "<p>s"})
	s.expect(s.ask(http.MethodPost, "/-/docs.sheaf/clone", form+"&edition=older"), http.StatusConflict, "replaced")
	s.expect(s.get("/-/docs.sheaf/?under=1"), http.StatusOK, `name="pick" value="c.html"><span class="heading">This page alone`)
	s.expect(s.get("/-/docs.sheaf/?from=2000"), http.StatusOK, `rel="prev"`)
}

func TestPagesApplyToWhatHasPages(t *testing.T) {
	mixed := archivetest.Files{
		"d/long.pdf": string(documenttest.PDF("one", "two", "three")), "d/short.pdf": string(documenttest.PDF("only")),
		"d/k.epub": string(documenttest.EPUB("<p>Knots</p>")), "d/page.html": "<p>one\f<p>two", "d/a.txt": "1\f2\f3\f4", "d/m.eml": "Subject: x\n\n1\f2",
	}
	s := serve(t, archivetest.Pack(t, mixed.FS(), builder.Options{}), server.Options{})
	preview := s.ask(http.MethodPost, "/-/docs.sheaf/preview", "pick=d&pick=gone&pages=2+4&for=zip")
	s.expect(preview, http.StatusOK, "no longer in the archive", `value="2 4"`, `value="zip" selected`, "docs-part.zip")
	listed := regexp.MustCompile(`<[^>]*>|\s+`).ReplaceAllString(s.first(`(?s)(<details.*</details>)`, preview), " ")
	want := "Left out (1) d/short.pdf has none of these pages; its last is 1 " +
		"Chosen (5) d/a.txt pages 2,4 d/k.epub whole: it has no pages d/long.pdf pages 2 d/m.eml whole: it has no pages d/page.html whole: it has no pages"
	if got := strings.Join(strings.Fields(listed), " "); got != want {
		t.Errorf("the preview lists\n%s, want\n%s", got, want)
	}

	zipped := s.get("/-/docs.sheaf/clone?pick=d&pages=2+4&for=zip").body
	z, err := zip.NewReader(strings.NewReader(zipped), int64(len(zipped)))
	if err != nil {
		t.Fatal(err)
	}
	cut, err := fs.ReadFile(z, "d/long.pdf")
	if err != nil || string(cut) == mixed["d/long.pdf"] {
		t.Errorf("the PDF was not cut: %v", err)
	}
	archivetest.Expect(t, z, archivetest.Files{
		"d/long.pdf": string(cut), "d/a.txt": "2\f4", "d/k.epub": mixed["d/k.epub"], "d/page.html": mixed["d/page.html"], "d/m.eml": mixed["d/m.eml"],
	})

	for pages, cause := range map[string]string{"9999": "d/a.txt, and its last is 4", "22-20": "runs backwards"} {
		if got := s.first(`id="pages-problem"[^>]*>([^<]*)`, s.get("/-/docs.sheaf/preview?pick=d&pages="+pages)); !strings.Contains(got, cause) {
			t.Errorf("pages %s are refused with %q", pages, got)
		}
	}
	s.expect(s.get("/-/docs.sheaf/?q=three"), http.StatusOK, "Not searched", "3 files", "--searchable")
}

func TestAResultLeadsToItsPassage(t *testing.T) {
	text := "Genesis 1\n\nIn the beginning.\n\fJesus spoke at length.\n" + strings.Repeat("And so on. ", 80) + "Jesus wept.\n"
	s := serve(t, archivetest.Pack(t, archivetest.Files{"k.txt": text}.FS(), builder.Options{}), server.Options{})
	results := s.get("/-/docs.sheaf/?q=jesus+wept")
	if title := listed(results.body); title != "k.txt" {
		t.Errorf("the second page is listed as %q", title)
	}
	page := s.get("/" + s.first(`href="../../(-/docs.sheaf/text[^"]*)#hit`, results))
	if !strings.Contains(s.first(`(?s)id="hit">(.{0,40})`, page), "wept") {
		t.Errorf("it scrolls to another match: %s", page.body)
	}
}

func TestABrowserGetsItsLanguageAndAWayOn(t *testing.T) {
	s := serveFiles(t, server.Options{})
	s.expect(s.get("/", "Accept-Language", "nl, ja-JP;q=0.8, en;q=0.5"), http.StatusOK, `lang="ja"`, "目次")
	s.expect(s.get("/docs.sheaf/none", "Sec-Fetch-Mode", "navigate"), http.StatusNotFound, "is not in", `href="./../-/"`)
	s.expect(s.get("/-/"), http.StatusOK, "Start reading")
	s.expect(s.get("/docs.sheaf/zoo/quagga.html", "Sec-Fetch-Dest", "document"), http.StatusOK, files["zoo/quagga.html"], `href="./../../-/docs.sheaf/"`)
	if got := s.get("/docs.sheaf/zoo/quagga.html").body; got != files["zoo/quagga.html"] {
		t.Errorf("a program gets %q", got)
	}
}
