package search

import "github.com/sheaf/sheaf/internal/decode/container"

// Library is an archive's text as ranked search sees it: a list of parts, and what is kept of them between searches.
// Threads may share it, so long as no two work on the same part at once.
type Library struct {
	// ReadAll makes a search decode and keep even the parts that it could skip. The first search is then slower,
	// and all later ones are quick.
	ReadAll bool

	entries   container.Sorted
	parts     []part
	leads     []int32 // of each entry: its first part, counted from 1
	totalSize int64
	folding   *folding
	entities  *entities
	// byNumber has a language for each number that an entry can have, and languages are those with rules.
	byNumber  [container.LanguageBits + 1]language
	languages []*language
}

// A part is what gets a score: a web page, a Markdown file, or one page of any other text, of a PDF or of an EPUB.
type part struct {
	source     int32 // the entry that holds the text
	document   int32 // the entry that is listed: the same, except for the kept text of a document
	first, end int32 // of the source's pieces
	size       int32 // of those pieces
	lead       int32 // the document's first part, which has its title
	about      int32 // the view with the document's title and labels, counted from 1
	syntax     syntax
	keep       bool
	kept       *prose
}

// syntax says how a part's text is read.
type syntax uint8

const (
	plainText syntax = iota
	htmlText
	markdownText
	documentText // kept from a PDF or another document
)

// maxPartPieces cuts a huge web page into several parts, which bounds the memory that one takes.
const maxPartPieces = 64

// IsMarkdown reports whether a file's name says that it is Markdown.
func IsMarkdown(name string) bool { return endsIn(name, ".md") || endsIn(name, ".markdown") }

// endsIn ignores the case of the name. The suffix is in lower case.
func endsIn(name, suffix string) bool {
	return len(name) >= len(suffix) && isWord([]byte(name[len(name)-len(suffix):]), suffix)
}

// isWord reports whether text is the word, which is in lower case, in any case.
func isWord(text []byte, word string) bool {
	if len(text) != len(word) {
		return false
	}
	for i, b := range text {
		if lower(b) != word[i] {
			return false
		}
	}
	return true
}

func lower(b byte) byte {
	if b-'A' < 26 {
		return b | 0x20
	}
	return b
}

// NewLibrary lists the parts of an archive. The visible text of its first keep bytes is kept once it has been read.
func NewLibrary(h *container.Header, entries []container.Entry, keep int64) *Library {
	l := &Library{entries: entries, leads: make([]int32, len(entries)), folding: new(folding), entities: new(entities)}
	l.folding.load()
	l.entities.load()
	l.entities.use(l.folding, h.Entities)
	english := &l.byNumber[0]
	english.parse(l.folding, []byte(englishRules))
	english.isEnglish, l.languages = true, append(l.languages, english)
	for _, rules := range h.Languages {
		if rules != "" && rules[0]-1 < byte(container.LanguageBits) && len(l.languages) < len(l.byNumber) {
			l.languages = append(l.languages, &l.byNumber[rules[0]])
			l.byNumber[rules[0]].parse(l.folding, []byte(rules[1:]))
		}
	}
	for _, i := range container.RankOrder(entries) {
		// A PDF can consist of text alone. Its kept text then stands for it.
		if _, hasView := l.entries.Index(container.TextViewPrefix + entries[i].Name); entries[i].Kind == container.Text && !hasView {
			l.addParts(i, keep)
		}
	}
	return l
}

func (l *Library) addParts(source int32, keep int64) {
	e := &l.entries[source]
	p := part{source: source, document: source, lead: int32(len(l.parts))}
	switch name := e.TextViewOf(); {
	case name != "":
		document, found := l.entries.Index(name)
		if !found {
			return
		}
		p.document, p.syntax = int32(document), documentText
		if about, found := l.entries.Index(container.AboutViewPrefix + name); found && l.entries[about].Kind == container.Text && l.entries[about].Size > 0 {
			p.about = int32(about) + 1
		}
	case IsWebPage(e):
		p.syntax = htmlText
	case IsMarkdown(e.Name):
		p.syntax = markdownText
	}
	for i := range e.Pieces {
		p.size += int32(e.Pieces[i].Size)
		p.end++
		if i+1 < len(e.Pieces) && p.goesOn(&e.Pieces[i], &e.Pieces[i+1]) {
			continue
		}
		l.totalSize += int64(p.size)
		p.keep = l.totalSize <= keep
		l.parts = append(l.parts, p)
		l.leads[p.document] = p.lead + 1
		p.first, p.size = p.end, 0
	}
}

// goesOn reports whether a part that has reached one piece takes in the next.
func (p *part) goesOn(last, next *container.Piece) bool {
	if p.syntax == plainText || p.end-p.first == maxPartPieces {
		return false
	}
	return p.syntax != documentText || container.DocumentPage(last.Number) == container.DocumentPage(next.Number)
}

// Parts returns how many parts there are. They are numbered from 0, in the order of the content.
func (l *Library) Parts() int { return len(l.parts) }

// FirstPart returns the part that has the title of the document at an index of the directory, if it has any text.
func (l *Library) FirstPart(entry int) (part int, found bool) {
	return int(l.leads[entry]) - 1, l.leads[entry] > 0
}

// PartSize returns the bytes that a part takes in its file.
func (l *Library) PartSize(i int) int { return int(l.parts[i].size) }

func (l *Library) language(p *part) *language {
	return &l.byNumber[l.entries[p.source].Traits.Language()]
}

func (l *Library) pieces(p *part) []container.Piece { return l.entries[p.source].Pieces[p.first:p.end] }

// page returns the page that a part is, or 0 in a document that is shown whole.
func (l *Library) page(p *part) int {
	switch number := l.pieces(p)[0].Number; p.syntax {
	case plainText:
		return number
	case documentText:
		return container.DocumentPage(number)
	}
	return 0
}
