package cli

import (
	"bytes"
	"cmp"
	"path"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// foundJSON is a hit of either kind of search.
type foundJSON struct {
	Name       string `json:"name"`
	NameBase64 []byte `json:"name_base64,omitempty"`
	Title      string `json:"title"`
	Page       int    `json:"page,omitempty"`
	Line       int    `json:"line,omitempty"`
	Section    string `json:"section,omitempty"`
	Address    string `json:"address"`
	Snippet    string `json:"snippet"`
}

func newFoundJSON(name string, r *search.Result) foundJSON {
	return foundJSON{
		Name: name, NameBase64: unlessUTF8(name), Title: cmp.Or(string(r.Title), path.Base(name)), Page: r.Page,
		Section: string(r.Heading), Address: archive.Address(name, r.Page, string(r.Anchor)), Snippet: string(r.Snippet),
	}
}

// jsonArray prints its items as they come, since a search may have millions.
type jsonArray struct {
	app   *app
	begun bool
}

func (j *jsonArray) add(item any) error {
	text, err := safeJSON(item)
	if err != nil {
		return err
	}
	opening := ",\n  "
	if !j.begun {
		opening = "[\n  "
	}
	j.begun = true
	_, err = j.app.out.Write(append([]byte(opening), bytes.ReplaceAll(text, []byte("\n"), []byte("\n  "))...))
	return err
}

func (j *jsonArray) end() error {
	closing := "\n]\n"
	if !j.begun {
		closing = "[]\n"
	}
	_, err := j.app.out.WriteString(closing)
	return err
}
