package session

import (
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/site/choice"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// The operations that ask the rules which the reader shares with the command and the server.
// Where a reply may name no entry, it gives one more than the index, or 0.
const (
	opLocate     = iota + 16 // address: whether it leads anywhere, entry or none for the top folder, the address to show it at
	opType                   // entry: media type, whether it is shown as a web page
	opMissing                // : the site's own page for what is not there, or none
	opInfo                   // size of the file: [label, value]
	opTypeOfName             // name: the media type that it gives, or none
	opContents               // : [depth, the end of the rows that it covers, entry or none, heading]
	opLabel                  // entry: how the contents list it, or none
	opKeptText               // entry, page: [a piece of the text that was kept of that page of a PDF]
	opLocal                  // whether it is a script, the URL of the top, text: that with the site's own URLs leading there
)

func (s *Session) dispatchSite(op int64) error {
	s.loadSite()
	switch op {
	case opLocate:
		found := s.site.Find(string(s.request.Bytes()))
		s.putFlag(found.Entry != nil)
		s.put(found.Index + 1)
		s.putString(found.Address)
	case opType:
		return s.mediaType()
	case opMissing:
		if e := s.site.Missing(); e != nil {
			s.putEntry(e.Name)
		} else {
			s.put(0)
		}
	case opInfo:
		info.Describe(s.archive, s.entries, s.request.Uint(), s.putFact)
	case opTypeOfName:
		s.putString(resolve.TypeByName(string(s.request.Bytes())))
	case opLocal:
		s.putBytes(s.localText())
	case opContents:
		return s.contents()
	case opLabel:
		return s.label()
	case opKeptText:
		return s.keptText()
	default:
		return errRequest
	}
	return nil
}

// loadSite decodes the start page. The shell lets the sandbox start first, so that the two overlap.
func (s *Session) loadSite() {
	if s.site == nil {
		s.site = resolve.New(s.entries, &s.archive.Header, s.head)
	}
}

func (s *Session) putFact(label, value string, _ bool) {
	s.putString(label)
	s.putString(value)
}

func (s *Session) localText() []byte {
	isScript, top, text := s.request.Uint() > 0, s.request.Bytes(), s.request.Bytes()
	// The text is only looked at, so it need not take memory that is never freed.
	s.sliced.piece = nil
	s.sliced.bytes = s.site.AppendLocal(s.sliced.bytes[:0], unsafe.String(unsafe.SliceData(text), len(text)), isScript, string(top))
	return s.sliced.bytes
}

func (s *Session) mediaType() error {
	e := s.entry()
	if e == nil {
		return errRequest
	}
	s.putString(s.site.Type(e))
	// The reader cannot render Markdown itself.
	lacksRendering := resolve.IsRendered(e) && s.site.IndexOf(container.ViewPrefix+e.Name) < 0
	s.putFlag(s.site.IsPage(e) && !lacksRendering)
	return nil
}

func (s *Session) contents() error {
	if err := s.loadMap(); err != nil {
		return err
	}
	for i, row := range s.siteMap.Rows {
		s.put(row.Depth, choice.End(s.siteMap.Rows, i), row.Index+1)
		s.putString(row.Heading)
	}
	return nil
}

func (s *Session) label() error {
	i := s.request.Uint()
	if i >= int64(len(s.entries)) || s.siteMap == nil {
		return errRequest
	}
	s.prepareSearch()
	s.putString(s.siteMap.Label(string(s.ranker.AppendTitle(nil, int(i)))))
	return nil
}

func (s *Session) keptText() error {
	e, page := s.entry(), s.request.Count(container.LastPage)
	if e == nil {
		return errRequest
	}
	view, _ := s.entries.Lookup(container.TextViewPrefix + e.Name)
	for i := 0; view != nil && i < len(view.Pieces); i++ {
		if p := &view.Pieces[i]; container.DocumentPage(p.Number) == page {
			text, err := s.text(p)
			if err != nil {
				return err
			}
			s.putBytes(text)
		}
	}
	return nil
}

// head returns the first piece of a file for the resolver, or nil. Damage is named when the file is shown.
func (s *Session) head(e *container.Entry) []byte {
	if len(e.Pieces) == 0 {
		return nil
	}
	text, _ := s.text(&e.Pieces[0])
	return text
}

// text returns a page as UTF-8, or a chunk as it is.
func (s *Session) text(p *container.Piece) ([]byte, error) {
	if p.Number == 0 {
		text, err := s.readerOf(p).Bytes(p)
		if err != nil {
			return nil, err
		}
		return text, nil
	}
	page, err := s.readerOf(p).Page(p)
	if err != nil {
		return nil, err
	}
	return page.Text, nil
}

// loadMap reads the map that the builder put in the file. Without one, the map is empty.
func (s *Session) loadMap() error {
	if s.siteMap != nil {
		return nil
	}
	var whole []byte
	if e, _ := s.entries.Lookup(sitemap.ViewName); e != nil {
		for i := range e.Pieces {
			text, err := s.text(&e.Pieces[i])
			if err != nil {
				return err
			}
			whole = append(whole, text...)
		}
	}
	s.siteMap = sitemap.Parse(whole, s.entries)
	return nil
}
