package server

import (
	"bytes"
	"io"
	"mime"

	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// contentType reads the start of the file, so that damage there is an error and not a short response.
func (s *site) contentType(e *container.Entry) (string, error) {
	if e.Kind != container.Text {
		_, err := io.Copy(io.Discard, io.LimitReader(s.archive.Content(e), 1))
		return s.Type(e), err
	}
	encoding, err := s.encoding(e)
	return mime.FormatMediaType(s.Type(e), map[string]string{"charset": encoding}), err
}

// encoding returns the charset of a text file's first page that is not all ASCII, looking only so far.
func (s *site) encoding(e *container.Entry) (name string, err error) {
	const maxPages = 16
	name = "utf-8"
	err = s.archive.WithReader(func(r *container.Reader) error {
		for i := range e.Pieces[:min(len(e.Pieces), maxPages)] {
			page, err := r.Page(&e.Pieces[i])
			if err != nil {
				return err
			}
			switch page.Form & charset.Encoding {
			case charset.UTF16LE:
				name = "utf-16le"
			case charset.UTF16BE:
				name = "utf-16be"
			case charset.ByTable:
				name = charset.TableName(page.Table)
			default:
				if d, err := r.ReadDictionary(&e.Pieces[i]); err != nil {
					return err
				} else if len(d.Tables) > 0 && !bytes.ContainsFunc(page.Text, func(r rune) bool { return r > 0x7f }) {
					continue
				}
			}
			break
		}
		return nil
	})
	return name, err
}
