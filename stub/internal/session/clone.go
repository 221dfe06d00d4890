package session

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// The operations of a clone, in the order of their use. A session makes one clone.
const (
	opChoose = iota + 32 // entry, [page number], or none for all of it:
	opCopy               // : how many entries are left. It copies the next one, if that belongs in the clone.
	opFinish             // : the container
)

// cloning is a clone in the making. Its pages are copied as plain text, so no dictionary comes along.
type cloning struct {
	marks   []sitemap.Mark
	pages   []container.Pages // of the entries that are marked SomePages
	partial bool
	copied  int // entries
	writer  containerenc.Writer
}

func (s *Session) dispatchClone(op int64) error {
	if err := s.loadMap(); err != nil {
		return err
	}
	if s.marks == nil {
		s.marks = make([]sitemap.Mark, len(s.entries))
		s.pages = make([]container.Pages, len(s.entries))
	}
	left := len(s.entries) - s.copied
	switch {
	case op == opChoose && s.copied == 0:
		return s.choose()
	case op == opCopy && left > 0:
		s.put(left - 1)
		err := s.copyNext()
		s.copied++
		return err
	case op == opFinish && left == 0:
		header := s.archive.Header
		if s.partial {
			// A command or a program may need what was left out.
			header = container.Header{Title: header.Title, License: header.License, Partial: true, Languages: header.Languages, Entities: header.Entities}
			header.SiteURL = s.archive.SiteURL
			if i, found := s.entries.Index(s.archive.StartPage); found && s.marks[i] != sitemap.Out {
				header.StartPage = s.archive.StartPage
			}
		}
		s.putBytes(s.writer.Finish(&header))
		return nil
	}
	return errRequest
}

func (s *Session) choose() error {
	i := s.request.Uint()
	if i >= int64(len(s.entries)) {
		return errRequest
	}
	var pages container.Pages
	for len(s.request.Rest) > 0 {
		n := s.request.Count(container.LastPage)
		pages = append(pages, container.PageRange{First: n, Last: n})
	}
	s.marks[i], s.pages[i] = sitemap.SomePages, pages
	if len(pages) == 0 || len(pages) == len(s.entries[i].Pieces) {
		s.marks[i] = sitemap.Whole
	}
	return nil
}

func (s *Session) needs(i int) []int { return s.siteMap.Needs[i] }

func (s *Session) copyNext() error {
	i := s.copied
	if i == 0 {
		s.partial = sitemap.Complete(s.entries, s.marks, s.needs)
	}
	e := &s.entries[i]
	switch {
	case e.Name == sitemap.ViewName:
		s.addMap(e)
		return nil
	case s.marks[i] == sitemap.Out:
		return nil
	case s.marks[i] == sitemap.Whole:
		s.pages[i] = nil
	}
	var first container.Piece
	if len(e.Pieces) > 0 {
		first = e.Pieces[0]
	}
	return s.writer.Copy(s.readerOf(&first), e, s.pages[i])
}

// addMap writes the map of the site anew, with nothing of the files that are left out.
func (s *Session) addMap(e *container.Entry) {
	var pages [][]byte
	for text := s.siteMap.Text(s.entries, s.marks); len(text) > 0; {
		length := min(len(text), codec.MaxPage)
		pages = append(pages, text[:length])
		text = text[length:]
	}
	s.writer.Add(*e, pages...)
}
