package classicenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/codec"
)

// maxWordBytes keeps a dictionary within its limit even if every byte of it needs an escape.
const maxWordBytes = codec.MaxDictionary / 3

// text is pages as lists of words, which are numbered as they first appear.
type text struct {
	words [][]byte
	pages [][]uint16
}

// wordLength returns how much of page its first word takes: up to the end of the first run of terminators.
func wordLength(page []byte) int {
	n := 0
	for n < len(page) && !classic.IsTerminator(page[n]) {
		n++
	}
	for n < len(page) && classic.IsTerminator(page[n]) {
		n++
	}
	return n
}

// split cuts into words as many of the leading pages as one dictionary can hold. One page always fits.
func split(pages [][]byte) *text {
	t := new(text)
	ids := make(map[string]uint16)
	wordBytes := 0
	for _, page := range pages {
		list := make([]uint16, 0, len(page)/5)
		for len(page) > 0 {
			word := page[:wordLength(page)]
			page = page[len(word):]
			id, known := ids[string(word)]
			if !known {
				wordBytes += len(word)
				if len(t.words) == classic.MaxWords || wordBytes > maxWordBytes {
					return t
				}
				id = uint16(len(t.words))
				ids[string(word)] = id
				t.words = append(t.words, word)
			}
			list = append(list, id)
		}
		t.pages = append(t.pages, list)
	}
	return t
}

// firstRun returns how many pages the first dictionary should serve. A smaller dictionary leaves room for more
// one-byte references, so it tries cutting all the pages into runs at each of the last rows of Table 2.
func (t *text) firstRun() (pages int) {
	bestCost := -1
	for _, limit := range []int{classic.MaxWords, 1<<15 - 1, 1<<14 - 1, 1<<13 - 1} {
		first, cost := t.measureRun(t.pages, limit)
		for done := first; done < len(t.pages); {
			n, more := t.measureRun(t.pages[done:], limit)
			done, cost = done+n, cost+more
		}
		if bestCost < 0 || cost < bestCost {
			pages, bestCost = first, cost
		}
	}
	return pages
}

// measureRun returns how many leading pages have at most limit words, or else one, and about how many bytes they take.
func (t *text) measureRun(pages [][]uint16, limit int) (taken, cost int) {
	const tableBytes = 1200
	counts := make([]int, len(t.words))
	distinct := 0
	for _, page := range pages {
		for _, id := range page {
			counts[id]++
			if counts[id] == 1 {
				distinct++
			}
		}
		if distinct > limit && taken > 0 {
			for _, id := range page {
				counts[id]--
			}
			break
		}
		taken++
	}
	for id, count := range counts {
		if count > 0 {
			cost += 2*count + 1 + len(t.words[id])/3
		}
	}
	counts = slices.DeleteFunc(counts, func(count int) bool { return count == 0 })
	slices.Sort(counts)
	for _, count := range counts[len(counts)-commonWords(len(counts)):] {
		cost -= count
	}
	return taken, cost + tableBytes
}
