package server

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sheaf/sheaf/internal/site/choice"
	"github.com/sheaf/sheaf/internal/site/sitemap"
)

// contentsPatience is how long the picker waits for the contents, which take a reading of every page, before it lists the files.
const contentsPatience = 10 * time.Second

// contents is a site's table of contents. Its other fields may be read once ready is closed.
type contents struct {
	ready   chan struct{}
	rows    []sitemap.Row
	labels  []string // of each row
	damage  error    // of a page whose links could not be read
	failure error
}

// startContents goes on whatever becomes of the request that asked, because the next one will want the same.
func (s *site) startContents() *contents {
	c := &contents{ready: make(chan struct{})}
	go func() {
		defer close(c.ready)
		m, damage := s.Map(context.Background())
		c.rows, c.damage = m.Rows, damage
		c.labels, c.failure = s.labelsOf(context.Background(), &m.Contents)
	}()
	return c
}

// labelsOf names each document by the title that search gives it.
func (s *site) labelsOf(ctx context.Context, c *sitemap.Contents) ([]string, error) {
	var documents []int
	for _, row := range c.Rows {
		if row.Index != sitemap.NoEntry {
			documents = append(documents, row.Index)
		}
	}
	ranker, err := s.ranker()
	if err != nil {
		return nil, err
	}
	titles, err := ranker.Titles(ctx, documents)
	if err != nil {
		return nil, err
	}
	labels := make([]string, len(c.Rows))
	for i, row := range c.Rows {
		labels[i] = row.Heading
		if row.Index != sitemap.NoEntry {
			labels[i] = cmp.Or(c.Label(titles[0]), path.Base(s.entries[row.Index].Name))
			titles = titles[1:]
			if s.isUnread(s.entries[row.Index].Name) {
				labels[i] += " (not searched)"
			}
		}
	}
	return labels, nil
}

// awaitContents returns the contents, or none if they take too long, with what a visitor should be told of them.
func (s *site) awaitContents(ctx context.Context) (_ *contents, notice string, err error) {
	c := s.contents()
	select {
	case <-c.ready:
	case <-ctx.Done():
		return nil, "", ctx.Err()
	case <-time.After(contentsPatience):
		return new(contents), "The contents are not ready yet, so these are the files.", nil
	}
	if c.damage != nil {
		notice = "the contents may be out of order: " + c.damage.Error()
	}
	return c, notice, c.failure
}

func (p *picker) listContents(ctx context.Context, s *site) error {
	c, notice, err := s.awaitContents(ctx)
	if err != nil {
		return err
	}
	p.Notice = notice
	if len(c.rows) == 0 {
		return p.listFolder(s, "")
	}
	p.View, p.Filter = "contents", p.form.Get("filter")
	if words := strings.Fields(folded(p.Filter)); len(words) > 0 {
		p.listFiltered(s, c, words)
		return nil
	}
	first, end, depth := 0, len(c.rows), 0
	if p.form.Has("under") {
		branch, err := strconv.Atoi(p.form.Get("under"))
		if err != nil || branch < 0 || branch >= len(c.rows) {
			return refuse(http.StatusNotFound, "the contents have no branch %q", p.form.Get("under"))
		}
		first, end, depth = branch+1, c.endOf(branch), c.rows[branch].Depth+1
		p.Own = c.row(s, branch).Pick
		for at := branch; at >= 0; at = c.parentOf(at) {
			p.Trail = slices.Insert(p.Trail, 0, &row{Label: c.labels[at], Link: s.branchPath(at)})
		}
	}
	tops := c.topsOf(first, end)
	from, to := p.turnTo(s, len(tops), maxRows)
	if from < to {
		first, end = tops[from], c.endOf(tops[to-1])
		p.Rows = c.tree(s, first, end, c.deepestThatFits(first, end, depth))
	}
	return nil
}

// folded takes the case and the accents from text. A filter is no search, since it must match the middle of a word as one types.
// The reader has the same rule in stub/web/shared/fold.js.
func folded(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r == 'ς': // a word that is half typed has no final letter yet
			return 'σ'
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text))
}

// listFiltered lists the documents whose title and name hold all the words, each with the branch that it is in.
func (p *picker) listFiltered(s *site, c *contents, words []string) {
	var matching []int
	for i, row := range c.rows {
		if row.Index == sitemap.NoEntry {
			continue
		}
		text := folded(c.labels[i] + " " + s.entries[row.Index].Name)
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) }) {
			matching = append(matching, i)
		}
	}
	first, end := p.turnTo(s, len(matching), maxRows)
	for _, i := range matching[first:end] {
		item := c.row(s, i)
		if parent := c.parentOf(i); parent >= 0 {
			item.Note = c.labels[parent]
		}
		p.Rows = append(p.Rows, item)
	}
}

func (s *site) branchPath(i int) string { return s.pickerPath() + "?under=" + strconv.Itoa(i) }

func (c *contents) endOf(i int) int { return choice.End(c.rows, i) }

// parentOf returns the row that a row is inside, or -1.
func (c *contents) parentOf(i int) int {
	if c.rows[i].Depth == 0 {
		return -1
	}
	parent := i - 1
	for c.rows[parent].Depth >= c.rows[i].Depth {
		parent--
	}
	return parent
}

// topsOf returns the outermost rows from first up to end.
func (c *contents) topsOf(first, end int) (tops []int) {
	for i := first; i < end; i = c.endOf(i) {
		tops = append(tops, i)
	}
	return tops
}

// deepestThatFits returns the depth down to which one page has room for some rows, the outermost of which have the given depth.
func (c *contents) deepestThatFits(first, end, depth int) int {
	counts := map[int]int{}
	for _, row := range c.rows[first:end] {
		counts[row.Depth]++
	}
	for listed := counts[depth]; counts[depth+1] > 0 && listed+counts[depth+1] <= maxRows; depth++ {
		listed += counts[depth+1]
	}
	return depth
}

func (c *contents) tree(s *site, first, end, deepest int) (rows []*row) {
	for _, i := range c.topsOf(first, end) {
		item, past := c.row(s, i), c.endOf(i)
		if c.rows[i].Depth < deepest {
			item.Inside = c.tree(s, i+1, past, deepest)
		} else if past > i+1 {
			item.Deeper, item.Note = s.branchPath(i), countText(past-i-1, "item")+" inside"
		}
		rows = append(rows, item)
	}
	return rows
}

func (c *contents) row(s *site, i int) *row {
	item := &row{Label: c.labels[i]}
	if c.endOf(i) > i+1 {
		item.Branch = strconv.Itoa(i)
	}
	if index := c.rows[i].Index; index != sitemap.NoEntry {
		e := &s.entries[index]
		item.Link, item.Pick = s.pathToRead(e), url.PathEscape(e.Name)
	}
	return item
}
