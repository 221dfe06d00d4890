package search

// A form says how closely a word of the text fits a term. Each form includes those before it.
type form uint8

const (
	exactForm    form = iota
	stemmedForm       // with another ending or prefix, or as one part of a name_with_underscores
	distantForm       // with a very different ending, which often makes another word of it
	prefixForm        // a longer word that starts with the query's last
	compoundForm      // the end of a compound, or a later part of a camelCaseName
	formCount
	noForm = formCount
)

// cut is a place in a term's ending from which on it is one of a paradigm's.
type cut struct {
	language *language
	at       int
	endings  pattern
}

const (
	// A word is looked for inside others if it has so many letters. One less will do in a language of compounds.
	minInnerWord = 4
	// minCompoundStart is how many letters of a compound must come before the term.
	minCompoundStart = 3
	// maxCloseChange is how many letters may be taken from a word and added to it, to make a close form.
	maxCloseChange = 4
)

func isEnglishLetter(u unit) bool { return u-(letter|'a') < 26 }

// cutWord shortens the root to what the other forms of its last word share with it, in any of the languages.
func (t *term) cutWord(languages []*language) {
	q := &t.root
	start := len(q.units)
	for start > 0 && q.units[start-1]&classMask == letter {
		start--
	}
	if n := len(q.units) - start; n == 0 || n > maxStemmed {
		return
	}
	t.word = append(t.word, q.units[start:]...)
	t.isOneWord = start == 0
	t.inner = len(t.word) >= minInnerWord
	head := 0
	for _, l := range languages {
		t.inner = t.inner || len(t.word) == minInnerWord-1 && (l.compounds || l.prefixes != nil)
		if t.isOneWord {
			head = max(head, l.prefixLength(t.word))
		}
	}
	t.inner = t.inner && t.isOneWord && t.word[0]-(letter|'0') > 9 && t.word[0]&^classMask < unit(len(q.folding))

	rootEnd := len(t.word)
	t.stem = appendStem(t.stem, t.word, nil)
	if len(t.stem) > 0 {
		rootEnd = rootLength(t.stem)
	}
	for _, l := range languages {
		rootEnd = min(rootEnd, t.addCuts(l, head))
	}
	for i := range t.cuts {
		t.cuts[i].at -= rootEnd
	}
	t.prefix, t.ending = t.word[:head], t.word[rootEnd:]
	q.units = q.units[:copy(q.units, q.units[head:len(q.units)-len(t.ending)])]
	q.letters = q.letters[:copy(q.letters, q.letters[head:len(q.letters)-len(t.ending)])]
}

// addCuts returns the place in the word of the first cut that a language has for it.
func (t *term) addCuts(l *language, head int) (first int) {
	first = len(t.word)
	rootStart := head
	if head == 1 {
		rootStart = 0 // The letter may be the word's own.
	}
	for _, p := range l.paradigms {
		for at := max(rootStart+p.minRoot, head+1); at <= len(t.word); at++ {
			if p.endings.has(t.word[at:]) {
				t.cuts = append(t.cuts, cut{l, at, p.endings})
				first = min(first, at)
			}
		}
	}
	return first
}

// appendStem adds the English stem of a word in two parts, or nothing if it has other letters than a to z.
func appendStem(dst []byte, start, rest []unit) []byte {
	for _, part := range [...][]unit{start, rest} {
		for _, u := range part {
			if !isEnglishLetter(u) || len(dst) == maxStemmed {
				return dst[:0]
			}
			dst = append(dst, byte(u))
		}
	}
	return stem(dst)
}

// speaks reports whether the text may be in a language. English counts in any text, since so many have English words among their own.
func (m *matcher) speaks(l *language) bool {
	return m.language == nil || m.language == l || l.isEnglish
}

// formOfEnding judges the letters that follow a term's root in a word of the text.
func (m *matcher) formOfEnding(t *term, ending []unit) form {
	shared := sharedUnits(ending, t.ending)
	if shared == len(ending) && shared == len(t.ending) {
		return exactForm
	}
	if root := t.word[:len(t.word)-len(t.ending)]; len(t.stem) > 0 && string(appendStem(m.stem[:0], root, ending)) == string(t.stem) {
		return stemmedForm
	}
	for i := range t.cuts {
		if c := &t.cuts[i]; c.at <= shared && len(ending) <= maxStemmed && m.speaks(c.language) && c.endings.has(ending[c.at:]) {
			if c.language.isEnglish || len(ending)+len(t.ending)-2*shared > maxCloseChange {
				return distantForm
			}
			return stemmedForm
		}
	}
	if t.isPrefix && shared == len(t.ending) {
		return prefixForm
	}
	return noForm
}

// formOfPrefix judges the letters that come before a term's root in a word of the text, which may be none.
func (m *matcher) formOfPrefix(ts *terms, t *term, prefix []unit) form {
	if len(prefix) == len(t.prefix) && sharedUnits(prefix, t.prefix) == len(prefix) {
		return exactForm
	}
	// What was cut from the query may have ended with the word's own first letter.
	own := prefix
	if len(prefix) > 0 && len(t.prefix) > 0 && prefix[len(prefix)-1] == t.prefix[len(t.prefix)-1] {
		own = prefix[:len(prefix)-1]
	}
	for _, l := range ts.languages {
		if l.prefixes != nil && m.speaks(l) && (l.prefixes.has(prefix) || l.prefixes.has(own)) {
			return stemmedForm
		}
	}
	return noForm
}

// writesCompounds reports whether the text may be in a language that writes them as one word.
func (m *matcher) writesCompounds(ts *terms) bool {
	for _, l := range ts.languages {
		if l.compounds && m.speaks(l) {
			return true
		}
	}
	return false
}

func isUpper(b byte) bool { return b-'A' < 26 }

// startsHump reports whether a part of a name starts within a word, as "Size" does in "maxSize" and in "URLSize".
func startsHump(text []byte, at int) bool {
	return isUpper(text[at]) && (!isUpper(text[at-1]) || at+1 < len(text) && text[at+1]-'a' < 26)
}

// readPrefix returns the letters of a word that come before a place, so far as they fit, and where they start.
func (m *matcher) readPrefix(c *cursor, at int) (prefix []unit, start int) {
	first := len(m.prefix)
	for start = at; at > 0 && first > 0; {
		char := cursor{folding: c.folding, text: c.text[:at], html: c.html}
		at = charStart(c.text, at-1)
		char.at = at
		u := char.next()
		if u == 0 {
			continue // It is ignored.
		}
		if u&classMask != letter {
			break
		}
		first--
		m.prefix[first], start = u, at
	}
	return m.prefix[first:], start
}
