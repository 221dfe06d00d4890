package epub

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/sheaf/sheaf/internal/document/book"
)

// readContents takes the navigation document of EPUB 3, or else the NCX of EPUB 2. A book whose contents
// are missing or damaged can still be read, so it gets a line for each chapter.
func (b *reader) readContents(navigation, ncx string) {
	if data, err := b.Read(navigation); err == nil {
		b.readNavigation(navigation, data)
	}
	var document struct {
		Points []navPoint `xml:"navMap>navPoint"`
	}
	if len(b.Contents) == 0 && b.readXML(ncx, &document) == nil {
		b.addPoints(ncx, document.Points, 0)
	}
	titles := map[string]string{}
	for _, heading := range b.Contents {
		titles[heading.Path] = cmp.Or(titles[heading.Path], heading.Title)
	}
	for i := range b.Chapters {
		b.Chapters[i].Title = titles[b.Chapters[i].Path]
	}
	if len(b.Contents) == 0 {
		for _, chapter := range b.Chapters {
			b.Contents = append(b.Contents, book.Heading{Title: path.Base(chapter.Path), Path: chapter.Path})
		}
	}
}

func (b *reader) addHeading(title, from, link string, depth int) {
	title = book.OneLine(title)
	if title != "" && len(b.Contents) < book.MaxItems {
		member, fragment := b.resolve(from, link)
		member = cmp.Or(b.standIns[member], member)
		b.Contents = append(b.Contents, book.Heading{Title: title, Path: member, Fragment: fragment, Depth: depth})
	}
}

type navPoint struct {
	Labels  []string `xml:"navLabel>text"`
	Content struct {
		Source string `xml:"src,attr"`
	} `xml:"content"`
	Points []navPoint `xml:"navPoint"`
}

func (b *reader) addPoints(from string, points []navPoint, depth int) {
	for _, point := range points {
		b.addHeading(first(point.Labels), from, point.Content.Source, depth)
		b.addPoints(from, point.Points, depth+1)
	}
}

// readNavigation reads the nested lists of the nav element whose type is toc. An item's title is its text up to
// its own list, and its link the first in that text.
func (b *reader) readNavigation(from string, data []byte) {
	var (
		inContents, inItem bool
		lists              int
		title              strings.Builder
		link               string
	)
	endItem := func() {
		if inItem {
			b.addHeading(title.String(), from, link, max(lists-1, 0))
		}
		inItem, link = false, ""
		title.Reset()
	}
	for token := range book.Tokens(data) {
		starts := token.Type == html.StartTagToken
		switch {
		case !inContents:
			kinds := strings.Fields(attribute(token, "epub:type") + " " + attribute(token, "role"))
			inContents = starts && token.Data == "nav" && (slices.Contains(kinds, "toc") || slices.Contains(kinds, "doc-toc"))
		case token.Type == html.TextToken:
			title.WriteString(token.Data)
		case token.Data == "a":
			link = cmp.Or(link, attribute(token, "href"))
		case token.Data == "li":
			endItem()
			inItem = starts
		case token.Data == "ol" || token.Data == "ul":
			endItem()
			if starts {
				lists++
			} else if token.Type == html.EndTagToken {
				lists--
			}
		case token.Data == "nav":
			endItem()
			return
		}
	}
}

func attribute(token html.Token, name string) string {
	for _, a := range token.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}
