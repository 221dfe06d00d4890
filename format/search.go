package format

import (
	"context"
	"io/fs"
	"iter"

	"github.com/sheaf/sheaf/internal/decode/search"
)

// Hit is a line of a text file in which a match starts. In the kept text of a PDF or another document,
// Name is that document, Page its page or chapter, and Line counts the lines of all its text.
type Hit struct {
	Name       string
	Page, Line int // from 1
	// Text is the line in UTF-8, without its styles or its end. In HTML it is the line's visible text.
	// A very long line is cut to 2 KiB either side of the match's start.
	Text string
	// Start and End bound the line's first match in Text. A phrase may go on in the next line.
	Start, End int
}

// Search finds a word or a phrase in every text file, whatever its case and accents. In scripts that
// have no spaces it finds any run of characters. In HTML it sees only the visible text.
//
// Hits come file by file, in the order that the files are stored. An error that matches [ErrDamaged]
// names a file with a page that could not be read, and the search goes on unless the loop is left.
func (a *Archive) Search(ctx context.Context, query string) iter.Seq2[Hit, error] {
	return func(yield func(Hit, error) bool) {
		var q search.Query
		if err := q.Set(query); err != nil {
			yield(Hit{}, err)
			return
		}
		for h, err := range a.inner().Search(ctx, &q) {
			var hit Hit
			if err == nil {
				hit = Hit{h.Entry.Name, h.Page, h.Line, string(h.Text), h.Start, h.End}
				if h.Entry.IsView() {
					hit.Name, hit.Page = h.Place(h.Entry)
				}
			}
			if !yield(hit, err) {
				return
			}
		}
	}
}

// Locate returns a hit of [Archive.Search] as a Result, with its document's title and its section. The snippet is the hit's line.
// It decodes the document again, and keeps its text as [Archive.Rank] does.
func (a *Archive) Locate(ctx context.Context, hit Hit) (Result, error) {
	ranker, err := a.inner().Ranker()
	if err != nil {
		return Result{}, err
	}
	located, err := ranker.Locate(ctx, hit.Name, &search.Hit{Page: hit.Page, Line: hit.Line, Text: []byte(hit.Text), Start: hit.Start, End: hit.End})
	if err != nil {
		return Result{}, &fs.PathError{Op: "locate", Path: hit.Name, Err: err}
	}
	return newResult(hit.Name, located), nil
}
