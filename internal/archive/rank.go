package archive

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
)

// Ranker runs ranked searches in one archive, for any number of goroutines. They share its few decoders and the
// text that it keeps, so its memory does not grow with their number.
type Ranker struct {
	entries []container.Entry
	library *search.Library
	workers chan *search.Ranker
	shares  []*rankShare
}

// rankShare is a run of parts that one worker has to itself. A search that comes second waits, and finds them decoded.
type rankShare struct {
	sync.Mutex
	first, end int
}

const (
	// KeptText is a good limit for NewRanker: it holds a large manual whole.
	KeptText      = 96 << 20
	rankShareSize = 512 << 10
)

// Searches says how much use a Ranker is made for.
type Searches bool

// The uses of a Ranker.
const (
	FewSearches  Searches = false
	ManySearches Searches = true
)

// Ranker returns the archive's own Ranker. Its searches skip the pages that they can, and keep those that they decode.
func (a *Archive) Ranker() (*Ranker, error) { return a.ranker() }

// NewRanker returns a Ranker that keeps the visible text of the archive's first keep bytes. If many searches are to
// come, the first one decodes all of that. Otherwise it skips the pages that it can.
func (a *Archive) NewRanker(keep int64, searches Searches) (*Ranker, error) {
	entries, err := a.Entries()
	if err != nil {
		return nil, err
	}
	r := &Ranker{entries: entries, library: search.NewLibrary(&a.container.Header, entries, keep), workers: make(chan *search.Ranker, a.Workers())}
	r.library.ReadAll = searches == ManySearches
	for range a.Workers() {
		r.workers <- search.NewRanker(r.library, container.NewReader(a.container, Codecs()))
	}
	first, size := 0, 0
	for i := range r.library.Parts() {
		size += r.library.PartSize(i)
		if size >= rankShareSize || i+1 == r.library.Parts() {
			r.shares = append(r.shares, &rankShare{first: first, end: i + 1})
			first, size = i+1, 0
		}
	}
	return r, nil
}

// Ranking is a complete ranked search.
type Ranking struct {
	search.Ranking
	ranker *Ranker
}

// Rank searches with all cores, and stops soon after the context ends. Damage does not stop it: see DamageErrors.
// A query that is refused gives [search.ErrEmpty] or [search.ErrTooLong].
func (r *Ranker) Rank(ctx context.Context, query string) (*Ranking, error) {
	k := &Ranking{ranker: r}
	if err := k.Start(r.library, query); err != nil {
		return nil, err
	}
	for done := false; !done; {
		tallies := make([]search.Tally, len(r.shares))
		err := r.spread(ctx, len(r.shares), func(worker *search.Ranker, i int) {
			share := r.shares[i]
			share.Lock()
			defer share.Unlock()
			worker.Expect(share.first, share.end)
			for part := share.first; part < share.end; part++ {
				worker.Count(&k.Ranking, part, &tallies[i])
			}
		})
		if err != nil {
			return nil, err
		}
		for i := range tallies {
			k.Add(&tallies[i])
		}
		if err := r.spread(ctx, 1, func(worker *search.Ranker, _ int) { done = worker.EndRound(&k.Ranking) }); err != nil {
			return nil, err
		}
	}
	return k, nil
}

// spread does the jobs from 0 up to n on as many workers as become free. Unlike work.Each, it does not wait for a worker
// that another search holds once all jobs are begun, and it keeps a worker, with its dictionary, from one job to the next.
func (r *Ranker) spread(ctx context.Context, n int, do func(worker *search.Ranker, job int)) error {
	var next atomic.Int64
	var running sync.WaitGroup
	waiting, allBegun := context.WithCancel(ctx)
	defer allBegun()
	for range min(n, cap(r.workers)) {
		running.Go(func() {
			select {
			case worker := <-r.workers:
				defer func() { r.workers <- worker }()
				for job := int(next.Add(1)) - 1; job < n && ctx.Err() == nil; job = int(next.Add(1)) - 1 {
					do(worker, job)
				}
				allBegun()
			case <-waiting.Done():
			}
		})
	}
	running.Wait()
	return ctx.Err()
}

// Place is the nth best page of a row. Both count from 0.
type Place struct{ Row, Nth int }

// BestPlaces returns the best page of each row from first up to end, so far as there are such rows.
func (k *Ranking) BestPlaces(first, end int) []Place {
	var places []Place
	for row := first; row < min(end, len(k.Rows)); row++ {
		places = append(places, Place{Row: row})
	}
	return places
}

// Results yields the best page of each of the first rows in turn. It describes a batch at a time, which bounds its memory.
func (k *Ranking) Results(ctx context.Context, rows int) iter.Seq2[*search.Result, error] {
	const batch = 2048
	return func(yield func(*search.Result, error) bool) {
		for first := 0; first < min(rows, len(k.Rows)); first += batch {
			results, err := k.Describe(ctx, k.BestPlaces(first, min(rows, first+batch)))
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range results {
				if !yield(&results[i], nil) {
					return
				}
			}
		}
	}
}

// Describe returns the title, the section and the snippet for each place.
func (k *Ranking) Describe(ctx context.Context, places []Place) ([]search.Result, error) {
	order := inContentOrder(len(places), func(i int) int {
		part, _ := k.Part(places[i].Row, places[i].Nth)
		return part
	})
	results := make([]search.Result, len(places))
	err := k.ranker.spread(ctx, len(places), func(worker *search.Ranker, job int) {
		place := places[order[job]]
		part, first := k.Part(place.Row, place.Nth)
		// The earlier share is always locked first.
		for _, share := range slices.Compact([]*rankShare{k.ranker.shareOf(first), k.ranker.shareOf(part)}) {
			share.Lock()
			defer share.Unlock()
		}
		worker.Describe(&k.Ranking, place.Row, place.Nth, &results[order[job]])
	})
	return results, err
}

// Titles returns the title of the document at each of these indexes of the directory, or "" where it has none.
func (r *Ranker) Titles(ctx context.Context, entries []int) ([]string, error) {
	titles := make([]string, len(entries))
	partOf := func(i int) int {
		part, _ := r.library.FirstPart(entries[i])
		return part
	}
	order := inContentOrder(len(entries), partOf)
	err := r.spread(ctx, len(entries), func(worker *search.Ranker, job int) {
		i := order[job]
		if part, found := r.library.FirstPart(entries[i]); found {
			share := r.shareOf(part)
			share.Lock()
			defer share.Unlock()
			titles[i] = string(worker.AppendTitle(nil, entries[i]))
		}
	})
	return titles, err
}

// inContentOrder sorts the jobs from 0 up to n by the parts that they read, so that each dictionary is loaded once.
func inContentOrder(n int, partOf func(job int) int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(partOf(a), partOf(b)) })
	return order
}

func (r *Ranker) shareOf(part int) *rankShare {
	i, _ := slices.BinarySearchFunc(r.shares, part, func(s *rankShare, part int) int { return cmp.Compare(s.end-1, part) })
	return r.shares[i]
}

// Entry returns the document that a row or a result names by its index.
func (k *Ranking) Entry(index int) *container.Entry { return &k.ranker.entries[index] }

// DamageErrors names each document that has a page which could not be read.
func (k *Ranking) DamageErrors() []error {
	var errs []error
	for i, d := range k.Damage() {
		if i == 0 || d.Entry != k.Damage()[i-1].Entry {
			errs = append(errs, fmt.Errorf("%s: %w", k.Entry(d.Entry).Name, d.Err))
		}
	}
	return errs
}
