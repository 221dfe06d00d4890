package container

// These start the names of the views that a document may have. The document's own name follows.
// No file's name starts with a slash, so they cannot be taken for the view of a Markdown file.
const (
	// TextViewPrefix names the plain text of a document, which is kept for search.
	TextViewPrefix = ViewPrefix + "/text/"
	// AboutViewPrefix names what goes with that text, or stands in its place: see About.
	AboutViewPrefix = ViewPrefix + "/about/"
	// BookViewPrefix names the outline of a document: its chapters, its contents, and where its members lie.
	BookViewPrefix = ViewPrefix + "/book/"
	// PagesViewPrefix names the chapters that were rendered from a document, one after the other.
	PagesViewPrefix = ViewPrefix + "/pages/"
)

// ViewPrefixes returns the prefixes of all the views that go with one file.
func ViewPrefixes() [5]string {
	return [...]string{ViewPrefix, TextViewPrefix, AboutViewPrefix, BookViewPrefix, PagesViewPrefix}
}

// About is the text of a view with AboutViewPrefix, which has only one piece.
type About []byte

// Title returns the document's title. If that is empty, it is known by its name.
func (a About) Title() []byte { return a.line(0) }

// Problem says why the document is not searched, in words that follow "because". It is empty if it is searched.
func (a About) Problem() []byte { return a.line(1) }

// Label returns the name of the sheet or the slide that is a page, counted from 1. Other pages have none.
func (a About) Label(page int) []byte { return a.line(page + 1) }

func (a About) line(index int) []byte {
	start := 0
	for i, b := range a {
		if b != '\n' {
			continue
		}
		if index == 0 {
			return a[start:i]
		}
		start, index = i+1, index-1
	}
	return nil
}

// IsSearchedAsSource reports whether a document is of a kind that is text to begin with: a table, a message or a notebook.
// A search for lines reads the file itself, as grep would, and not the text that was kept of it.
func IsSearchedAsSource(name string) bool {
	for _, extension := range [...]string{".csv", ".tsv", ".eml", ".mht", ".mhtml", ".ipynb"} {
		i := len(extension)
		for i > 0 && len(name) >= len(extension) && name[len(name)-len(extension)+i-1]|0x20 == extension[i-1] {
			i--
		}
		if i == 0 {
			return true
		}
	}
	return false
}

// PiecesPerDocumentPage is how many page numbers a text view sets aside for each page or chapter of a
// document. A long chapter needs several pieces, and this way a piece's number alone tells which chapter it is from.
const PiecesPerDocumentPage = 256

// TextViewOf returns the name of the document whose text the entry keeps, or "" if it is no text view.
func (e *Entry) TextViewOf() string {
	if len(e.Name) > len(TextViewPrefix) && e.Name[:len(TextViewPrefix)] == TextViewPrefix {
		return e.Name[len(TextViewPrefix):]
	}
	return ""
}

// DocumentPage returns the page or the chapter of a document that the piece of a text view with this
// number is from. Both count from 1.
func DocumentPage(number int) int { return (number-1)/PiecesPerDocumentPage + 1 }

// FirstPieceNumber returns the number of the first piece of a document's page in its text view.
func FirstPieceNumber(documentPage int) int { return (documentPage-1)*PiecesPerDocumentPage + 1 }
