package selection

import (
	"bytes"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/html"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/site/markdown"
)

// maxScanned is how much of a file is searched for what it needs.
const maxScanned = 64 << 20

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(path.Ext(name)))
}

func isPage(name string) bool {
	return hasExtension(name, ".html", ".htm", ".xhtml") || markdown.Is(name)
}

func linkTarget(e *container.Entry) string {
	if path.IsAbs(e.Target) {
		return ""
	}
	return path.Join(path.Dir(e.Name), e.Target)
}

// resources returns the names of the images, style sheets, fonts and scripts that a file refers to.
func resources(a *archive.Archive, e *container.Entry) ([]string, error) {
	if e.Kind != container.Text || !isPage(e.Name) && !hasExtension(e.Name, ".css", ".svg") {
		return nil, nil
	}
	var text []byte
	err := a.WithReader(func(r *container.Reader) error {
		for i := 0; i < len(e.Pieces) && len(text) < maxScanned; i++ {
			page, err := r.Page(&e.Pieces[i])
			if err != nil {
				return err
			}
			text = append(text, page.Text...)
		}
		return nil
	})
	f := finder{base: &url.URL{Path: "/" + e.Name}}
	switch {
	case hasExtension(e.Name, ".css"):
		f.css(string(text))
	case markdown.Is(e.Name):
		f.html(markdown.Render(e.Name, text))
	default:
		f.html(text)
	}
	return f.names, err
}

type finder struct {
	base  *url.URL
	names []string
}

func (f *finder) resolve(reference string) *url.URL {
	reference = strings.TrimSpace(reference)
	u, err := f.base.Parse(reference)
	if err != nil {
		// Browsers take a stray percent sign as itself.
		u, _ = f.base.Parse(strings.ReplaceAll(reference, "%", "%25"))
	}
	return u
}

func (f *finder) add(reference string) {
	if u := f.resolve(reference); u != nil && u.Scheme == "" && u.Host == "" {
		f.names = append(f.names, strings.TrimPrefix(u.Path, "/"))
	}
}

var cssReference = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)/\*.*?\*/|(?:url\(|@import|image-set\(|\dx\s*,)\s*(?:"([^"]*)"|'([^']*)')|url\(([^)"']*)\)`)
})

func (f *finder) css(text string) {
	if !strings.ContainsAny(text, "(@") {
		return
	}
	for _, match := range cssReference().FindAllStringSubmatch(text, -1) {
		if reference := match[1] + match[2] + match[3]; reference != "" {
			f.add(strings.ReplaceAll(reference, `\`, ""))
		}
	}
}

func (f *finder) html(text []byte) {
	tokens := html.NewTokenizer(bytes.NewReader(text))
	for inStyle := false; ; {
		switch tokens.Next() {
		case html.ErrorToken:
			return
		case html.TextToken:
			if inStyle {
				f.css(string(tokens.Text()))
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			tag := tokens.Token()
			inStyle = tag.Data == "style"
			f.tag(tag)
		default:
			inStyle = false
		}
	}
}

func (f *finder) tag(tag html.Token) {
	for _, attribute := range tag.Attr {
		switch attribute.Key {
		case "src", "poster", "background", "data":
			f.add(attribute.Val)
		case "style":
			f.css(attribute.Val)
		case "srcset", "imagesrcset":
			for field := range strings.FieldsSeq(attribute.Val) {
				f.add(strings.Trim(field, ",")) // a descriptor such as 2x names no file
				if _, next, found := strings.Cut(field, ","); found && next != "" {
					f.add(next)
				}
			}
		case "href", "xlink:href":
			f.href(tag, attribute.Val)
		}
	}
}

func (f *finder) href(tag html.Token, reference string) {
	switch tag.Data {
	case "base":
		if u := f.resolve(reference); u != nil {
			f.base = u
		}
	case "image", "use":
		f.add(reference)
	case "link":
		for _, attribute := range tag.Attr {
			if rel := strings.ToLower(attribute.Val); attribute.Key == "rel" &&
				(strings.Contains(rel, "stylesheet") || strings.Contains(rel, "icon") || strings.Contains(rel, "preload")) {
				f.add(reference)
			}
		}
	}
}
