package search

// misspelling is a word of a query that the archive lacks, with the archive's words that are nearest to it.
type misspelling struct {
	source      Range // in the query
	letters     [maxSuggested]unit
	length      int
	distance    int // of the suggestions, or the most that is allowed while there are none
	suggestions []string
}

const (
	// A word of at least so many letters may have one mistake, or two. Shorter ones are too like each other.
	oneMistakeFrom, twoMistakesFrom = 4, 8

	maxSuggested    = 32 // letters
	maxMisspellings = 8
	maxSuggestions  = 12
)

// suggestionSources bounds the reading for suggestions in a large archive.
var suggestionSources = wordSources{dictionaries: 16, verbatimPages: 256}

// set reports whether the term is a word that may be corrected. One with a digit may not: it is a number or a name.
func (m *misspelling) set(t *term) bool {
	m.source, m.length = t.source, len(t.word)
	if !t.isOneWord || m.length < oneMistakeFrom || m.length > maxSuggested {
		return false
	}
	copy(m.letters[:], t.word)
	for _, u := range m.letters[:m.length] {
		if u-(letter|'0') < 10 {
			return false
		}
	}
	m.distance = 1
	if m.length >= twoMistakesFrom {
		m.distance = 2
	}
	return true
}

// suggest offers each word of the archive to each misspelling. Damage only means fewer suggestions.
func (r *Ranker) suggest(misspelt []misspelling) {
	r.sifter.Reset()
	_ = suggestionSources.eachWord(r.reader, r.library.entries, r.library.folding, func(word []byte, letters []unit) {
		for i := range misspelt {
			misspelt[i].offer(word, letters)
		}
	})
}

func (m *misspelling) offer(word []byte, letters []unit) {
	if len(letters) < m.length-m.distance || len(letters) > m.length+m.distance {
		return
	}
	distance := m.mistakes(letters)
	if distance == 0 || distance > m.distance {
		return
	}
	if distance < m.distance {
		m.distance, m.suggestions = distance, m.suggestions[:0]
	}
	for _, known := range m.suggestions {
		if isWord(word, known) {
			return
		}
	}
	if len(m.suggestions) < maxSuggestions {
		var buffer [maxWordBytes]byte
		m.suggestions = append(m.suggestions, string(appendLower(buffer[:0], word)))
	}
}

// mistakes counts the letters that must be added, dropped, changed or swapped with a neighbour to make the other word
// of this one. It gives up once they are more than the distance.
func (m *misspelling) mistakes(other []unit) int {
	word := m.letters[:m.length]
	// Row i holds the mistakes between the first i letters of other and each start of the word. Three rows are kept.
	var rows [3][maxSuggested + 1]uint8
	for j := range rows[0] {
		rows[0][j] = uint8(j)
	}
	for i := 1; i <= len(other); i++ {
		row, above, twoAbove := &rows[i%3], &rows[(i+2)%3], &rows[(i+1)%3]
		row[0] = uint8(i)
		least := row[0]
		for j := 1; j <= len(word); j++ {
			row[j] = min(row[j-1], above[j], above[j-1]) + 1
			if other[i-1] == word[j-1] {
				row[j] = above[j-1]
			} else if i > 1 && j > 1 && other[i-1] == word[j-2] && other[i-2] == word[j-1] {
				row[j] = min(row[j], twoAbove[j-2]+1)
			}
			least = min(least, row[j])
		}
		if int(least) > m.distance {
			return int(least)
		}
	}
	return int(rows[len(other)%3][len(word)])
}
