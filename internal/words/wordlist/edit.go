package wordlist

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxEntry keeps a new entry far inside a page.
const maxEntry = 1024

// Change is what to add to a list and to remove from it.
type Change struct{ Add, Remove []string }

// Check returns an error if the change makes no sense for any list.
func (c Change) Check() error {
	for _, word := range c.Add {
		control := strings.ContainsFunc(word, func(r rune) bool { return unicode.IsControl(r) && r != '\t' })
		switch {
		case word == "" || len(word) > maxEntry || control || !utf8.ValidString(word):
			return fmt.Errorf("cannot add %.40q: an entry is one line of UTF-8 text, of 1 to %d bytes", word, maxEntry)
		case slices.Contains(c.Remove, word):
			return fmt.Errorf("cannot both add and remove %q", word)
		}
	}
	return nil
}

// Apply edits a list that is given as runs of whole lines, and returns as many runs. An entry is added where the
// list's own order puts it. Those that are there already come back as present; one to remove that is not is an error.
func (c Change) Apply(runs [][]byte) (edited [][]byte, present []string, err error) {
	var entries [][]byte
	found := make(map[string]bool)
	for _, word := range slices.Concat(c.Add, c.Remove) {
		found[word] = false
	}
	for _, run := range runs {
		for line := range bytes.Lines(run) {
			entries = append(entries, entry(line))
			if _, asked := found[string(entry(line))]; asked {
				found[string(entry(line))] = true
			}
		}
	}
	removed := make(map[string]bool)
	for _, word := range c.Remove {
		removed[word] = true
		if !found[word] {
			return nil, nil, fmt.Errorf("cannot remove %q: it is not in the list", word)
		}
	}
	var added []string
	for _, word := range c.Add {
		if found[word] {
			present = append(present, word)
		} else {
			added, found[word] = append(added, word), true
		}
	}
	return rewrite(runs, place(entries, added), removed), present, nil
}

// place returns the words by the row that they go before. That is where the fewest entries are on the wrong side:
// a binary search would be misled by one that is out of place.
func place(entries [][]byte, words []string) map[int][][]byte {
	if len(words) == 0 {
		return nil
	}
	o := orderOf(entries)
	sorted := make([]keyed, len(words))
	for i, word := range words {
		sorted[i] = o.keyed([]byte(word))
	}
	slices.SortFunc(sorted, o.compare)
	ranks := make([]int, len(entries)) // how many of the words sort before each entry
	for row, e := range entries {
		ranks[row], _ = slices.BinarySearchFunc(sorted, o.keyed(e), o.compare)
	}
	places, best := make(map[int][][]byte), 0
	for i, word := range sorted {
		for row, gain := best, 0; row < len(ranks); row++ {
			if ranks[row] > i {
				gain--
			} else {
				gain++
				if gain > 0 {
					best, gain = row+1, 0
				}
			}
		}
		places[best] = append(places[best], word.entry)
	}
	return places
}

// rewrite keeps a byte order mark at the start of the list, and its last line without an end if it had none.
func rewrite(runs [][]byte, added map[int][][]byte, removed map[string]bool) [][]byte {
	edited := make([][]byte, len(runs))
	last := len(runs) - 1
	marked, unended := bytes.HasPrefix(runs[0], []byte(byteOrderMark)), !bytes.HasSuffix(runs[last], []byte("\n"))
	row := 0
	for i, run := range runs {
		insert := func() {
			for _, word := range added[row] {
				edited[i] = append(append(edited[i], word...), '\n')
			}
		}
		if i == 0 && marked {
			edited[0], run = []byte(byteOrderMark), run[len(byteOrderMark):]
		}
		if i == last && unended {
			run = append(slices.Clip(run), '\n')
		}
		for line := range bytes.Lines(run) {
			insert()
			if !removed[string(entry(line))] {
				edited[i] = append(edited[i], line...)
			}
			row++
		}
		if i == last {
			insert()
		}
	}
	for i := last; i >= 0 && unended; i-- {
		edited[i], unended = bytes.TrimSuffix(edited[i], []byte("\n")), len(edited[i]) == 0
	}
	return edited
}
