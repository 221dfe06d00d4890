package archive

import (
	"context"
	"io/fs"
	"strconv"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/site/resolve"
)

// Locate returns the title and the section for a hit of plain search in a document. The hit's Page is the document's own.
func (r *Ranker) Locate(ctx context.Context, name string, hit *search.Hit) (*search.Result, error) {
	entry, found := Find(r.entries, name)
	if !found || hit.Start < 0 || hit.Start > hit.End || hit.End > len(hit.Text) {
		return nil, fs.ErrNotExist
	}
	placed := *hit
	if _, hasView := Find(r.entries, container.TextViewPrefix+name); hasView && container.IsSearchedAsSource(name) {
		placed.Page = 0 // That of the source is none of the document's.
	}
	result := &search.Result{Entry: entry, Page: placed.Page}
	err := r.spread(ctx, 1, func(worker *search.Ranker, _ int) {
		first, end := r.library.PartsOf(entry)
		for _, share := range r.shares {
			if share.first < end && first < share.end {
				share.Lock()
				defer share.Unlock()
			}
		}
		worker.Locate(entry, &placed, result)
	})
	if e := &r.entries[entry]; search.IsWebPage(e) || search.IsMarkdown(name) {
		result.Page = 0
	}
	result.Snippet, result.Marks = hit.Text, []search.Range{{Start: hit.Start, End: hit.End}}
	return result, err
}

// Address returns where a result leads: below the top of a served site, or after the "#" of an HTML file.
func Address(name string, page int, anchor string) string {
	switch address := resolve.Escape(name); {
	case anchor != "":
		return address + "#" + resolve.Escape(anchor)
	case page > 0:
		return address + "#page=" + strconv.Itoa(page)
	default:
		return address
	}
}
