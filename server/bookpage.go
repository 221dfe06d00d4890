package server

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/kind"
)

// bookPage is the data of web/book.html: one chapter in a frame, beside the book's contents.
type bookPage struct {
	frame
	Book, Raw, Chapter string
	Problem            string // why it cannot be shown
	Matches            string // a line each
	Number, Last       int
	IsPlain            bool // it lacks the document's layout
	Previous, Next     string
	Contents           []bookHeading
	Chapters           []bookHeading // for the script, which follows the links inside a chapter
}

type bookHeading struct {
	Label, Link string
	Member      string // the path of its chapter
	Depth       int
	IsCurrent   bool
}

// bookPath leads to a chapter, which counts from 1, and perhaps to an id in it.
func (s *site) bookPath(name string, chapter int, id string) string {
	form := url.Values{"name": {name}, "chapter": {strconv.Itoa(chapter)}}
	if id != "" {
		form.Set("at", id)
	}
	return s.pickerPath() + "book?" + form.Encode()
}

func (h *handler) showBook(w http.ResponseWriter, r *http.Request, s *site) error {
	form := r.URL.Query()
	e, err := s.exactly(form.Get("name"))
	if err != nil {
		return err
	}
	if !canBeBook(e) {
		return refuse(http.StatusNotFound, "%q is not an EPUB or another document", e.Name)
	}
	p := bookPage{frame: h.frameOf(r, s), Book: e.Name, Raw: s.filePath(e.Name)}
	book, err := s.book(e)
	if errors.Is(err, fault.Damaged) {
		return err
	} else if err != nil {
		p.Problem = err.Error()
		return show(w, r, "book.html", p)
	}
	p.Book, p.Last = cmp.Or(book.Title, e.Name), len(book.Chapters)
	p.IsPlain = book.Plain || kind.Of(e.Name) == kind.PDF
	p.Number, _ = strconv.Atoi(cmp.Or(form.Get("chapter"), "1"))
	if p.Number < 1 || p.Number > p.Last {
		return refuse(http.StatusNotFound, "%q has no chapter %q", e.Name, form.Get("chapter"))
	}
	current := book.Chapters[p.Number-1]
	p.Chapter = s.filePath(e.Name + "/" + current.Path)
	if id := form.Get("at"); id != "" {
		p.Chapter += "#" + url.PathEscape(id)
	}
	if p.Number > 1 {
		p.Previous = s.bookPath(e.Name, p.Number-1, "")
	}
	if p.Number < p.Last {
		p.Next = s.bookPath(e.Name, p.Number+1, "")
	}
	p.Matches = strings.Join(s.wordsToMark(book, current, p.Query, form.Get("quote")), "\n")

	unit := "Chapter "
	if p.IsPlain {
		unit = "Page "
	}
	numbers := map[string]int{}
	for i, chapter := range slices.Backward(book.Chapters) {
		numbers[chapter.Path] = i + 1
	}
	for i, chapter := range book.Chapters {
		label := cmp.Or(chapter.Title, unit+strconv.Itoa(i+1))
		p.Chapters = append(p.Chapters, bookHeading{
			Label: label, Link: s.bookPath(e.Name, i+1, ""), Member: s.filePath(e.Name + "/" + chapter.Path), IsCurrent: i+1 == p.Number,
		})
	}
	for _, heading := range book.Contents {
		line := bookHeading{Label: heading.Title, Depth: heading.Depth}
		if number := numbers[heading.Path]; number != 0 {
			line.Link = s.bookPath(e.Name, number, heading.Fragment)
			line.IsCurrent = number == p.Number && (heading.Fragment == form.Get("at") || !form.Has("at") && !p.hasCurrent())
		}
		p.Contents = append(p.Contents, line)
	}
	if len(p.Contents) == 0 {
		p.Contents = p.Chapters
	}
	return show(w, r, "book.html", p)
}

func (p *bookPage) hasCurrent() bool {
	return slices.ContainsFunc(p.Contents, func(h bookHeading) bool { return h.IsCurrent })
}

// wordsToMark returns the matches of a query as a chapter spells them, for the script to find in the frame.
func (s *site) wordsToMark(b *book.Book, chapter book.Chapter, query, quote string) (words []string) {
	if query == "" {
		return nil
	}
	text, _ := b.Text(chapter) // the frame says what is wrong with a chapter
	for _, match := range s.quotedMatches(text, query, quote) {
		words = append(words, text[match.Start:match.End])
	}
	slices.Sort(words)
	return slices.Compact(words)
}
