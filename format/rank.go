package format

import (
	"context"
	"errors"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// Ranking is the answer of [Archive.Rank].
type Ranking struct {
	// Results has one result for each document, the best first.
	Results []Result
	// Total counts the documents that match, those past the limit too.
	Total int
	// Corrected is the query that was searched for instead, if a word of the given one is nowhere in the archive.
	Corrected string
}

// Result is a document that matches, and the place in it that matches best. Its text is UTF-8, on one line.
type Result struct {
	Name  string
	Title string // empty if the document has none
	// Page is that of a text file or a PDF, or the chapter of an EPUB. It is 0 in a web page or a Markdown file.
	Page int
	// Heading is that of the snippet's section, if any. In a web page, Anchor is the id that leads there.
	Heading, Anchor string
	Snippet         string
	// Matches holds the start and the end of each match in Snippet.
	Matches [][2]int
}

func newResult(name string, r *search.Result) Result {
	result := Result{
		Name: name, Title: string(r.Title), Page: r.Page, Heading: string(r.Heading), Anchor: string(r.Anchor), Snippet: string(r.Snippet),
	}
	for _, mark := range r.Marks {
		result.Matches = append(result.Matches, [2]int{mark.Start, mark.End})
	}
	return result
}

// Address returns the escaped name with its anchor or page, as in "guide/knots.html#bowline" or "knots.pdf#page=3".
// It leads to the result below the top of a served archive, or after the "#" of an HTML file.
func (r Result) Address() string { return archive.Address(r.Name, r.Page, r.Anchor) }

// Rank lists the documents that have any word of the query, in the order of the reader and the server. Any form
// of a word finds the others, the last word may be unfinished, and words in double quotes are an exact phrase.
// It returns at most limit results, or all if limit is 0.
//
// The archive keeps up to 96 MiB of the text that these calls decode, so later ones have less to do.
//
// An error that matches [ErrDamaged] may come with a ranking, which is then of the pages that could be read.
func (a *Archive) Rank(ctx context.Context, query string, limit int) (*Ranking, error) {
	ranker, err := a.inner().Ranker()
	if err != nil {
		return nil, err
	}
	found, err := ranker.Rank(ctx, query)
	if err != nil {
		return nil, err
	}
	if limit <= 0 {
		limit = len(found.Rows)
	}
	results, err := found.Describe(ctx, found.BestPlaces(0, limit))
	if err != nil {
		return nil, err
	}
	ranking := &Ranking{Total: len(found.Rows), Corrected: found.Corrected()}
	for _, r := range results {
		ranking.Results = append(ranking.Results, newResult(found.Entry(r.Entry).Name, &r))
	}
	return ranking, errors.Join(found.DamageErrors()...)
}
