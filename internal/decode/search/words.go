package search

import "github.com/sheaf/sheaf/internal/decode/container"

// wordSources says how much of an archive is read to learn its words. Pages that have no dictionary are verbatim.
type wordSources struct{ dictionaries, verbatimPages int }

// maxWordBytes is the longest word that eachWord reports.
const maxWordBytes = 64

// eachWord reports each run of letters in the dictionaries, as it is written and folded. A word may come many times,
// and may be one of the markup. It spoils the sieve's marks, and goes on after damage, whose last error it returns.
func (limit wordSources) eachWord(r *container.Reader, entries []container.Entry, f *folding, found func(word []byte, letters []unit)) (damage error) {
	var letters [maxWordBytes]unit
	hadWords := false
	split := func(text []byte) uint64 {
		hadWords = true
		c := cursor{folding: f, text: text}
		start, end, length := 0, 0, 0
		for more := true; more; {
			u := c.next()
			more = u != 0
			if u&classMask == letter {
				letters[length%maxWordBytes] = u
				end = c.at
				length++
				continue
			}
			if length > 0 && max(length, end-start) <= maxWordBytes {
				found(text[start:end], letters[:length])
			}
			start, length = c.at, 0
		}
		return 0
	}
	var read []container.Span
	verbatim := 0
	for i := range entries {
		for j := 0; j < len(entries[i].Pieces) && entries[i].Kind == container.Text; j++ {
			p := &entries[i].Pieces[j]
			if len(read) == limit.dictionaries || contains(read, p.Dictionary) {
				continue
			}
			dictionary, err := r.Dictionary(p)
			hadWords = false
			if dictionary != nil {
				err = dictionary.Mark(split)
			}
			if hadWords || err != nil {
				read = append(read, p.Dictionary)
			} else if verbatim < limit.verbatimPages {
				verbatim++
				var page *container.Page
				page, err = r.Page(p)
				if err == nil {
					split(page.Text)
				}
			}
			if err != nil {
				damage = err
			}
		}
	}
	return damage
}

func contains(spans []container.Span, span container.Span) bool {
	for _, s := range spans {
		if s == span {
			return true
		}
	}
	return false
}

// appendLower adds a word with its ASCII letters in lower case.
func appendLower(dst, word []byte) []byte {
	for _, b := range word {
		dst = append(dst, lower(b))
	}
	return dst
}
