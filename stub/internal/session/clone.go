package session

import (
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/site/choice"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// The operations of a clone, in which the plan comes after the choosing and before the copying. A session makes one clone.
const (
	opChoose     = iota + 32 // entry, its pages as they were typed, or none for all of it:
	opCopy                   // : how many entries are left. It copies the next one, if that belongs in the clone.
	opFinish                 // : the container
	opPlan                   // size of the source: whether that has recovery data, whether no file has the pages, [entry, group, phrase, value]
	opCheckPages             // pages as they were typed:
)

// cloning is a clone in the making. Its pages are copied as plain text, so no dictionary comes along.
type cloning struct {
	choice  *choice.Choice
	partial bool
	copied  int // entries
	// settled is the writer as it was after the last whole entry.
	writer, settled containerenc.Writer
}

func (s *Session) dispatchClone(op int64) error {
	if err := s.loadMap(); err != nil {
		return err
	}
	s.loadSite()
	if s.choice == nil {
		s.choice = choice.New(s.entries, s.site)
	}
	left := len(s.entries) - s.copied
	switch {
	case op == opChoose && s.copied == 0:
		return s.choose()
	case op == opCheckPages:
		_, err := s.pages()
		return err
	case op == opPlan:
		s.plan()
		return nil
	case op == opCopy && left > 0:
		s.put(left - 1)
		return s.copyNext()
	case op == opFinish && left == 0:
		header := s.archive.Header
		if s.partial {
			// A command or a program may need what was left out.
			header = container.Header{Title: header.Title, License: header.License, Partial: true, Languages: header.Languages, Entities: header.Entities}
			header.SiteURL = s.archive.SiteURL
			if i, found := s.entries.Index(s.archive.StartPage); found && s.choice.Marks[i] != sitemap.Out {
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
	pages, err := s.pages()
	if err == nil {
		s.choice.Take(int(i), pages)
	}
	return err
}

func (s *Session) pages() (container.Pages, error) {
	typed := s.request.Bytes()
	if len(typed) == 0 {
		return nil, nil
	}
	return choice.ParsePages(string(typed))
}

func (s *Session) plan() {
	s.putFlag(container.HasRecovery(s.stored, s.request.Uint()))
	s.putFlag(s.choice.MissesPages())
	s.choice.Complete(s.needs)
	for i := range s.entries {
		if item := &s.choice.Items[i]; item.IsListed(s.entries, i) {
			group, phrase, value := item.Describe()
			s.put(i, int(group))
			s.putString(phrase)
			s.putString(value)
		}
	}
}

func (s *Session) needs(i int) []int { return s.siteMap.Needs[i] }

func (s *Session) copyNext() error {
	i := s.copied
	if i == 0 {
		s.partial = s.choice.Complete(s.needs)
	}
	// A copy that had to wait for bytes starts again, without the pieces that it had written.
	s.writer = s.settled
	var err error
	switch e, mark := &s.entries[i], s.choice.Marks[i]; {
	case e.Name == sitemap.ViewName:
		s.addMap(e)
	case mark == sitemap.Whole:
		err = s.copyEntry(e, nil)
	case mark == sitemap.SomePages:
		err = s.copyEntry(e, s.choice.Items[i].Pages)
	}
	s.copied++
	s.settled = s.writer
	return err
}

func (s *Session) copyEntry(e *container.Entry, pages container.Pages) error {
	var first container.Piece
	if len(e.Pieces) > 0 {
		first = e.Pieces[0]
	}
	return s.writer.Copy(s.readerOf(&first), e, pages)
}

// addMap writes the map of the site anew, with nothing of the files that are left out.
func (s *Session) addMap(e *container.Entry) {
	var pages [][]byte
	for text := s.siteMap.Text(s.entries, s.choice.Marks); len(text) > 0; {
		length := min(len(text), codec.MaxPage)
		pages = append(pages, text[:length])
		text = text[length:]
	}
	s.writer.Add(*e, pages...)
}
