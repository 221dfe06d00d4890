package archive

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// Hit is a line that matches. Its text is the caller's.
type Hit struct {
	search.Hit
	Entry *container.Entry
}

// Search yields the hits of a query, file by file in the order of the content, and uses all cores.
// It goes on after the error of a damaged page, which comes with a hit that has only its Entry.
func (a *Archive) Search(ctx context.Context, q *search.Query) iter.Seq2[Hit, error] {
	return func(yield func(Hit, error) bool) {
		entries, err := a.Entries()
		if err != nil {
			yield(Hit{}, err)
			return
		}
		q.UseEntities(a.container.Entities)
		var workers sync.WaitGroup
		defer workers.Wait()
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		var last Hit
		for s := range a.startSearch(ctx, q, entries, &workers) {
			for batch := range s.results {
				for _, r := range batch {
					// A line that two shares hold is reported once.
					if r.err == nil && r.Entry == last.Entry && r.Line == last.Line {
						continue
					}
					last = r.Hit
					if !yield(r.Hit, r.err) {
						return
					}
				}
			}
		}
		if err := ctx.Err(); err != nil {
			yield(Hit{}, err)
		}
	}
}

// searchShare is what one worker searches at a stretch.
type searchShare struct {
	parts   []filePart
	results chan []searchResult
}

// filePart is the pages of an entry from first up to end.
type filePart struct {
	entry      *container.Entry
	first, end int
}

type searchResult struct {
	Hit
	err error
}

const (
	searchShareSize = 512 << 10
	// searchPartPages is large because the page after a part is read twice.
	searchPartPages = 16
	searchBatchSize = 1024
)

// startSearch returns the shares in order as they are begun. Only a few run ahead of the caller.
func (a *Archive) startSearch(ctx context.Context, q *search.Query, entries []container.Entry, workers *sync.WaitGroup) <-chan searchShare {
	waiting, begun := make(chan searchShare), make(chan searchShare, 4*a.Workers())
	for range a.Workers() {
		workers.Go(func() {
			// The reader is not a lent one, because the caller may read the archive between two hits.
			searcher := search.NewSearcher(container.NewReader(a.container, Codecs()), q)
			for s := range waiting {
				s.run(ctx, searcher)
			}
		})
	}
	workers.Go(func() {
		defer close(waiting)
		defer close(begun)
		for parts := range shareOut(entries) {
			s := searchShare{parts, make(chan []searchResult, 4)}
			waiting <- s
			if !send(ctx, begun, s) {
				return
			}
		}
	})
	return begun
}

func send[T any](ctx context.Context, to chan<- T, value T) bool {
	select {
	case to <- value:
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

// shareOut joins small files and cuts up large ones, except HTML, whose pages cannot be read apart.
func shareOut(entries []container.Entry) iter.Seq[[]filePart] {
	return func(yield func([]filePart) bool) {
		var parts []filePart
		size := 0
		for _, i := range container.SearchOrder(entries) {
			e := &entries[i]
			for first, end := 0, 0; first < len(e.Pieces) && e.Kind == container.Text; first = end {
				end = len(e.Pieces)
				if !search.IsWebPage(e) {
					end = min(end, first+searchPartPages)
				}
				parts = append(parts, filePart{e, first, end})
				for _, p := range e.Pieces[first:end] {
					size += p.Size
				}
				if size >= searchShareSize {
					if !yield(parts) {
						return
					}
					parts, size = nil, 0
				}
			}
		}
		if len(parts) > 0 {
			yield(parts)
		}
	}
}

func (s searchShare) run(ctx context.Context, searcher *search.Searcher) {
	defer close(s.results)
	var batch []searchResult
	for _, part := range s.parts {
		pages := part.entry.Pieces
		owns := func(page int) bool { return pages[part.first].Number <= page && page <= pages[part.end-1].Number }
		found := func(h *search.Hit) {
			if owns(h.Page) {
				hit := Hit{*h, part.entry}
				hit.Text = bytes.Clone(h.Text)
				batch = append(batch, searchResult{Hit: hit})
			}
		}
		view := part.withNeighbours()
		searcher.Start(&view)
		for i, more := 0, true; more && ctx.Err() == nil; i++ {
			var err error
			more, err = searcher.Step(found)
			if err != nil && owns(view.Pieces[i].Number) {
				batch = append(batch, searchResult{Hit{Entry: part.entry}, fmt.Errorf("%s: %w", cmp.Or(view.TextViewOf(), view.Name), err)})
			}
			if len(batch) >= searchBatchSize {
				send(ctx, s.results, batch)
				batch = nil
			}
		}
	}
	send(ctx, s.results, batch)
}

// withNeighbours returns the part as a file. A match may end on the next page, and a line start on the one before.
func (p filePart) withNeighbours() container.Entry {
	e, first := *p.entry, p.first
	if first > 0 && e.Pieces[first-1].Line == e.Pieces[first].Line {
		first--
	}
	e.Pieces = e.Pieces[first:min(p.end+1, len(e.Pieces))]
	return e
}
