package resolve

import (
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

func publicSite() *Site {
	return siteWith(container.Header{SiteURL: "https://example.com/docs/"}, "public/index.html", "public/a b.png", "public/s.css", "public/next/index.html", "public/a(1).png")
}

func TestOwnURLsLeadToTheTop(t *testing.T) {
	// What is replaced is written «before|after».
	for _, c := range []struct {
		text     string
		isScript bool
	}{
		{text: `<a href="«https://example.com/docs/next/#x|/public/next/#x»">https://example.com/docs/next/</a>`},
		{text: `<a href=«http://example.com/docs|/public/»><link href='«//example.com/docs/s.css?v=1|/public/s.css?v=1»'>`},
		{text: `<img srcset="«https://example.com/docs/a%20b.png|/public/a%20b.png», «https://example.com/docs/a(1).png|/public/a(1).png» 2x">`},
		{text: `@import "«https://example.com/docs/s.css|/public/s.css»"; a > b { background: url(«https://example.com/docs/a%20b.png|/public/a%20b.png») }`},
		{text: `<a href="https://example.com/docs/gone.html"><a href="https://example.com/docs2/"><a href="https://example.com/s.css">`},
		{text: `<pre>curl "https://example.com/docs/s.css", x=https://example.com/docs/s.css</pre>`},
		{text: `<script>if (a<b) load("«https://example.com/docs/s.css|/public/s.css»")</script>"https://example.com/docs/s.css"`},
		{text: `a<b; new URL(x, "https://example.com/docs/"); fetch('«https://example.com/docs/s.css|/public/s.css»')`, isScript: true},
	} {
		var given, want string
		for part := range strings.SplitSeq(c.text, "«") {
			change, rest, isChanged := strings.Cut(part, "»")
			before, after, _ := strings.Cut(change, "|")
			if !isChanged {
				before, after = part, part
			}
			given, want = given+before+rest, want+after+rest
		}
		if got := string(publicSite().AppendLocal(nil, given, c.isScript, "/")); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestNamedStartPage(t *testing.T) {
	files := []string{"README.md", "site/index.html", "site/guide/intro.html", "site/s.css"}
	s := siteWith(container.Header{StartPage: "site/guide/intro.html"}, files...)
	for address, want := range map[string]string{"": "site/guide/intro.html at /site/guide/intro.html", "s.css": "site/s.css at /site/s.css", "site/": "site/index.html"} {
		if got := answer(s, address); got != want {
			t.Errorf("%q leads to %s, want %s", address, got, want)
		}
	}
	if got := siteWith(container.Header{StartPage: "gone.html"}, files...).Start(); got != "README.md" {
		t.Errorf("without its start page, the site starts at %q", got)
	}
}

func FuzzAppendLocal(f *testing.F) {
	f.Add(`<a href="https://example.com/docs/next/">url(//example.com/docs,`, false)
	s := publicSite()
	f.Fuzz(func(t *testing.T, text string, isScript bool) {
		if got := string(s.AppendLocal(nil, text, isScript, "/")); got != text && !strings.Contains(text, "//example.com/docs") {
			t.Errorf("%q became %q", text, got)
		}
	})
}
