package container

// These start the names of the views that a PDF or an EPUB may have. The document's own name follows.
// No file's name starts with a slash, so they cannot be taken for the view of a Markdown file.
const (
	// TextViewPrefix names the plain text of a document, which is kept for search.
	TextViewPrefix = ViewPrefix + "/text/"
	// BookViewPrefix names the outline of an EPUB: its chapters, its contents, and where its members lie.
	BookViewPrefix = ViewPrefix + "/book/"
)

// PiecesPerDocumentPage is how many page numbers a text view sets aside for each page of a PDF or chapter of an
// EPUB. A long chapter needs several pieces, and this way a piece's number alone tells which chapter it is from.
const PiecesPerDocumentPage = 256

// TextViewOf returns the name of the document whose text the entry keeps, or "" if it is no text view.
func (e *Entry) TextViewOf() string {
	if len(e.Name) > len(TextViewPrefix) && e.Name[:len(TextViewPrefix)] == TextViewPrefix {
		return e.Name[len(TextViewPrefix):]
	}
	return ""
}

// DocumentPage returns the page of a PDF, or the chapter of an EPUB, that the piece of a text view with this
// number is from. Both count from 1.
func DocumentPage(number int) int { return (number-1)/PiecesPerDocumentPage + 1 }

// FirstPieceNumber returns the number of the first piece of a document's page in its text view.
func FirstPieceNumber(documentPage int) int { return (documentPage-1)*PiecesPerDocumentPage + 1 }
