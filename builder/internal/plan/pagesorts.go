package plan

import (
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/nearcopy"
	"github.com/sheaf/sheaf/internal/encode/phraseenc"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/work"
)

// ownShares cut near pages into sorts, by how much of them is their own. With more than the last, words are always cheaper.
var ownShares = [...]float64{0.02, 0.06, 0.15}

// Each share has two sorts: copies of another page, and pages that share mostly a site's boilerplate.
const pageSorts = 2 * len(ownShares)

// sortPage returns the sort of a page, and whether it may be worth a recipe at all.
func (c *comparer) sortPage(m *match, lead nearcopy.Lead) (sort int, isNear bool) {
	const (
		// A copy takes about as many bytes as this much text does.
		copyCost = 12
		// An update has no dictionary of its base's words, so there nearly any copy helps.
		breakEvenInUpdate = 0.9
	)
	own := float64(m.Size()-c.nearCopy(m).copied()+copyCost*int64(len(m.copies)-1)) / float64(m.Size())
	if c.Base != nil {
		return 0, own < breakEvenInUpdate
	}
	sort, _ = slices.BinarySearch(ownShares[:], own)
	switch {
	case sort == len(ownShares):
		return 0, false
	case lead.CoveredRare > mostly:
		return sort, true
	}
	// Such a page seldom pays, so it must not fill a chain that a true copy of it could use.
	return len(ownShares) + sort, sort == 0 || c.chainBehind(m) == 0
}

// judgePages drops the sorts of page that do not pay, and returns what the others gain.
func (c *comparer) judgePages() (total int64, err error) {
	var samples [pageSorts]pageSample
	for sort, pages := range c.sorts {
		if err := c.sample(&samples[sort], pages); err != nil {
			return 0, err
		}
	}
	var gains [pageSorts]int64
	err = work.EachWith(c.ctx, cost.Cores, pageSorts, func() func(int) error {
		return func(sort int) error {
			gains[sort] = samples[sort].gain(c.Level)
			return nil
		}
	})
	dropped := map[string]map[int]bool{}
	for sort, pages := range c.sorts {
		total += max(0, gains[sort])
		for i := 0; i < len(pages) && gains[sort] <= 0; i++ {
			name := c.sources[pages[i].File].Name
			if dropped[name] == nil {
				dropped[name] = map[int]bool{}
			}
			dropped[name][pages[i].number] = true
		}
	}
	for name, numbers := range dropped {
		c.found[name] = slices.DeleteFunc(c.found[name], func(n NearCopy) bool { return numbers[n.Number] })
		if len(c.found[name]) == 0 {
			delete(c.found, name)
		}
	}
	return total, err
}

// pageSample has some pages of a sort, the text that they copy from, and their recipes.
type pageSample struct {
	pages, sources [][]byte
	recipes        []byte
	// size is that of these pages, and total that of the whole sort.
	size, total int64
	// far is how much of size would gain nothing from its source, as words.
	far int64
}

func (c *comparer) sample(s *pageSample, pages []match) error {
	const sampleSize = 192 << 10
	for i := range pages {
		s.total += pages[i].Size()
	}
	var text int64
	for class, size := range c.classSizes {
		if !input.Class(class).IsBinary() {
			text += size
		}
	}
	// In a small sample phrases find all that repeats. The more text there is, the less of it they are learned from, and the
	// likelier a page's source is under another dictionary.
	missed := min(1, float64(text)/float64(phraseenc.RunSize(codec.Default)))
	var writer recipeenc.Writer
	var at int64
	for i := range pages {
		m := &pages[i]
		isDue := s.size <= at*sampleSize/s.total
		at += m.Size()
		if !isDue {
			continue
		}
		page := make([]byte, m.Size())
		if err := c.read(m.Stretch, page); err != nil {
			return err
		}
		var copied []byte
		for _, run := range m.copies {
			copied = append(copied, page[run.At:][:run.From.Size()]...)
		}
		c.nearCopy(m).Write(&writer, page)
		s.pages, s.sources, s.recipes = append(s.pages, page), append(s.sources, copied), append(s.recipes, writer.Finish(0, 0)...)
		s.size += m.Size()
		if c.sources[m.File].Class == input.List {
			s.far += m.Size() // each list has a model of its own
		} else {
			s.far += int64(missed * float64(m.Size()))
		}
	}
	return nil
}

// gain returns what the whole sort gains as recipes, over words in a dictionary that has their sources too.
func (s *pageSample) gain(level codec.Level) int64 {
	if s.size == 0 {
		return 0
	}
	alone := sizeAsWords(s.sources)
	asWords := sizeAsWords(slices.Concat(s.sources, s.pages)) - alone
	asWords += max(0, alone-asWords) * s.far / s.size
	asRecipes := int64(len(blobenc.Encode(s.recipes, blobenc.LZMA, codec.Default).Payload))
	return cost.Gain(level, (asWords-asRecipes)*s.total/s.size, cost.Copies(s.total))
}

func sizeAsWords(pages [][]byte) (size int64) {
	var texts [][]byte
	for _, page := range pages {
		texts = slices.AppendSeq(texts, slices.Chunk(page, codec.MaxPage))
	}
	dictionary, payloads := phraseenc.Encode(texts, codec.Default)
	for _, coded := range slices.Concat(dictionary, payloads) {
		size += int64(len(coded))
	}
	return size
}
