package input

import (
	"bytes"
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/decode/search"
)

var (
	codeName = regexp.MustCompile(`(?i)\.(js|mjs|cjs|css|json|map)$`)
	// bundleName matches what site generators and bundlers call their output.
	bundleName = regexp.MustCompile(`(?i)search|lunr|bundle|\bchunk|\bvendor|\.min\.|\.map$`)
	// sourceCopy is where Sphinx keeps the source of each page.
	sourceCopy = regexp.MustCompile(`(^|/)_sources/.*\.txt$`)
)

// isGenerated reports whether a file is a bundle, a search index or a copy of a page's source.
func isGenerated(name string, g glance) bool {
	name = search.WithoutQuery(name)
	return sourceCopy.MatchString(name) || codeName.MatchString(name) && (g.isMinified || bundleName.MatchString(path.Base(name)))
}

// isMinified reports whether a page has longer lines than a person writes.
func isMinified(text []byte) bool {
	const longLine = 400
	return len(text)/(1+bytes.Count(text, []byte{'\n'})) > longLine
}

// sampleOf returns the longest whole line of a page's text, if that is long enough to be the page's own.
func sampleOf(text []byte) (sample string) {
	const shortest = 16
	for line := range bytes.Lines(text) {
		if len(line) >= max(shortest, len(sample)+1) && line[len(line)-1] == '\n' {
			sample = string(line)
		}
	}
	return sample
}

// repeatingPages finds the pages that hold the text of many others, such as a whole manual for printing.
func repeatingPages(files Files, glances []glance) (repeats map[int]bool, err error) {
	// So many pages are enough, or else half of those in its folder.
	const many, fewest = 10, 2
	var pages []int
	owners := map[string][]int{}
	for i, g := range glances {
		if g.sample != "" {
			pages, owners[g.sample] = append(pages, i), append(owners[g.sample], i)
		}
	}
	repeats = map[int]bool{}
	for _, i := range likelyToRepeat(files, pages) {
		held, err := heldSamples(files, i, owners)
		if err != nil {
			return nil, err
		}
		folder, _ := path.Split(strings.TrimSuffix(files[i].Name, "/index.html"))
		neighbours := 0
		for _, j := range pages {
			if j != i && strings.HasPrefix(files[j].Name, folder) {
				neighbours++
			}
		}
		repeats[i] = held >= min(many, max(fewest, (neighbours+1)/2))
	}
	return repeats, nil
}

// likelyToRepeat returns the pages that are worth reading whole: the largest, and the largest whose names speak of printing.
func likelyToRepeat(files Files, pages []int) (likely []int) {
	const largest, largestForPrint = 3, 64
	bySize := slices.SortedStableFunc(slices.Values(pages), func(a, b int) int { return cmp.Compare(files[b].Size, files[a].Size) })
	for _, i := range bySize {
		if len(likely) < largest || len(likely) < largestForPrint && strings.Contains(strings.ToLower(files[i].Name), "print") {
			likely = append(likely, i)
		}
	}
	return likely
}

// heldSamples counts the samples of smaller pages that a page has. One that many pages share, as a footer is, counts once.
func heldSamples(files Files, page int, owners map[string][]int) (int, error) {
	held := map[string]bool{}
	isSmaller := func(other int) bool { return files[other].Size < files[page].Size }
	var pending []byte
	note := func(text []byte) {
		pending = append(pending, text...)
		whole := bytes.LastIndexByte(pending, '\n') + 1
		for line := range bytes.Lines(pending[:whole]) {
			if slices.ContainsFunc(owners[string(line)], isSmaller) {
				held[string(line)] = true
			}
		}
		pending = slices.Delete(pending, 0, whole)
	}
	visible := search.NewVisibleText("")
	err := files.textOf(&files[page]).Pages(func(p Page) error {
		note(visible.Next(p.Text))
		return nil
	})
	note(visible.End())
	return len(held), err
}
