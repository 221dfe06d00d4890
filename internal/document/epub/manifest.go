package epub

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

const (
	containerPath = "META-INF/container.xml"
	typeNCX       = "application/x-dtbncx+xml"
)

// packageDocument is the .opf file, which lists a book's files and puts its chapters in order.
type packageDocument struct {
	Titles      []string `xml:"metadata>title"`
	Languages   []string `xml:"metadata>language"`
	UniqueID    string   `xml:"unique-identifier,attr"`
	Identifiers []struct {
		ID    string `xml:"id,attr"`
		Value string `xml:",chardata"`
	} `xml:"metadata>identifier"`
	Metas []struct {
		Property string `xml:"property,attr"`
		Value    string `xml:",chardata"`
	} `xml:"metadata>meta"`
	Items []item `xml:"manifest>item"`
	Spine []struct {
		ID         string `xml:"idref,attr"`
		Properties string `xml:"properties,attr"`
	} `xml:"spine>itemref"`
}

type item struct {
	ID         string `xml:"id,attr"`
	Href       string `xml:"href,attr"`
	Type       string `xml:"media-type,attr"`
	Properties string `xml:"properties,attr"`
	Fallback   string `xml:"fallback,attr"`
	member     string
}

// readXML is as lenient as reading apps are, since many books are not well formed.
func (b *reader) readXML(member string, into any) error {
	data, err := b.Read(member)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(bytes.NewReader(book.ToUTF8(data)))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("%s: %w", member, err)
	}
	return nil
}

func (b *reader) findPackage() (string, error) {
	var container struct {
		Roots []struct {
			Path string `xml:"full-path,attr"`
		} `xml:"rootfiles>rootfile"`
	}
	if err := b.readXML(containerPath, &container); err != nil {
		return "", err
	}
	for _, root := range container.Roots {
		if member, _ := b.resolve("", root.Path); member != "" {
			return member, nil
		}
	}
	return "", errors.New("its package document is missing")
}

// readPackage fills in all but the places of the members.
func (b *reader) readPackage() error {
	root, err := b.findPackage()
	if err != nil {
		return err
	}
	var document packageDocument
	if err := b.readXML(root, &document); err != nil {
		return err
	}
	b.Title, b.Language = first(document.Titles), first(document.Languages)

	var navigation, ncx string
	items := map[string]item{}
	for _, item := range document.Items {
		item.member, _ = b.resolve(root, item.Href)
		items[item.ID] = item
		if m := b.Member(item.member); m != nil {
			m.Type = item.Type
		}
		if slices.Contains(strings.Fields(item.Properties), "nav") {
			navigation = item.member
		} else if item.Type == typeNCX {
			ncx = item.member
		}
	}
	b.readSpine(&document, items)
	if len(b.Chapters) == 0 {
		return errors.New("it has no chapters")
	}
	if err := b.readEncryption(&document); err != nil {
		return err
	}
	b.readContents(navigation, ncx)
	return nil
}

func (b *reader) readSpine(document *packageDocument, items map[string]item) {
	isFixed := false
	for _, meta := range document.Metas {
		isFixed = isFixed || meta.Property == "rendition:layout" && strings.TrimSpace(meta.Value) == "pre-paginated"
	}
	inSpine := map[string]bool{}
	for _, reference := range document.Spine {
		// A file may be in the spine only once, which also keeps a small book from having endless text.
		item := items[reference.ID]
		if item.member == "" || inSpine[item.member] || len(b.Chapters) == book.MaxItems {
			continue
		}
		inSpine[item.member] = true
		chapter := book.Chapter{Path: item.member, Fixed: strings.Contains(reference.Properties, "layout-pre-paginated") ||
			isFixed && !strings.Contains(reference.Properties, "layout-reflowable")}
		switch page := pageFor(item, items); {
		case strings.HasPrefix(item.Type, "image/") && item.Type != resolve.SVG:
			chapter = book.Chapter{Path: b.pageAround(item.member), TextPath: page}
		case page != "":
			chapter.Path = page
		}
		b.Chapters, b.standIns[item.member] = append(b.Chapters, chapter), chapter.Path
	}
}

// pageFor follows the fallbacks of an item to the first that is a page, or returns "".
func pageFor(from item, items map[string]item) string {
	const maxFallbacks = 16 // they may go round
	for i := 0; i < maxFallbacks && from.member != ""; i++ {
		if resolve.IsHTML(from.Type) || from.Type == resolve.SVG {
			return from.member
		}
		from = items[from.Fallback]
	}
	return ""
}

// pageAround adds a page that shows a picture, and returns its path.
func (b *reader) pageAround(picture string) string {
	page := `<!doctype html><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"></head>` +
		`<img style="max-width:100%" alt="" src="./` + html.EscapeString(url.PathEscape(path.Base(picture))) + "\">\n"
	b.AddRendered(book.Member{Path: picture + ".html", Type: resolve.HTML}, []byte(page))
	return picture + ".html"
}

func first(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return book.OneLine(texts[0])
}
