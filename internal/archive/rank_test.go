package archive_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestSearchesThatShareARankerAgreeWithOneAlone(t *testing.T) {
	files, source := archivetest.Files{}, synthetic.New(1)
	for i := range 12 {
		files[fmt.Sprint(i, ".html")] = fmt.Sprint("<title>Page ", i, "</title>") + string(source.Text(30_000))
		files["book.txt"] += string(source.Text(30_000)) + "\f"
	}
	public := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Level: builder.Fast}))
	ranker, err := (*archive.Archive)(public).NewRanker(500_000, archive.ManySearches)
	if err != nil {
		t.Fatal(err)
	}
	var clients sync.WaitGroup
	for _, query := range strings.Fields(files["book.txt"])[:8] {
		clients.Go(func() {
			alone, err := public.Rank(t.Context(), query, 0)
			shared, sharedErr := ranker.Rank(t.Context(), query)
			if err != nil || sharedErr != nil {
				t.Error(err, sharedErr)
				return
			}
			var got, want []string
			for r, err := range shared.Results(t.Context(), len(shared.Rows)) {
				if err != nil {
					t.Error(err)
					return
				}
				got = append(got, shared.Entry(r.Entry).Name+string(r.Snippet))
			}
			for _, r := range alone.Results {
				want = append(want, r.Name+r.Snippet)
			}
			if len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%q: got %q, want %q", query, got, want)
			}
		})
	}
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ranker.Rank(gone, "word"); !errors.Is(err, context.Canceled) {
		t.Errorf("a search whose client has gone gives %v", err)
	}
	if titles, err := ranker.Titles(t.Context(), []int{1, 0}); err != nil || !slices.Equal(titles, []string{"Page 1", "Page 0"}) {
		t.Errorf("the titles are %q: %v", titles, err)
	}
	clients.Wait()
}
