package phraseenc

import (
	"encoding/binary"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/phrase"
)

const (
	// emptyWord keeps a space from being implied between its neighbours.
	emptyWord = 0
	// maxWords leaves room among the symbols for phrases.
	maxWords = phrase.MaxSymbols * 5 / 8

	cacheBits    = 13
	maxShortWord = 12
)

// vocabulary numbers the words of the pages that one core cuts, as they come.
type vocabulary struct {
	words    []string
	ids      map[string]uint32
	spelling int
	pages    []*page
	// Single bytes and recent short words are found without the map, which takes most of the time otherwise.
	byByte [256]uint32
	cache  [1 << cacheBits]shortWord
}

// shortWord is a word of up to maxShortWord bytes, padded with zeros. No word that is longer than a byte ends in a zero.
type shortWord struct {
	head     uint64
	tail, id uint32
}

func (v *vocabulary) add(word []byte) uint32 {
	id, ok := v.ids[string(word)]
	if !ok {
		id = uint32(len(v.words))
		v.words = append(v.words, string(word))
		v.ids[v.words[id]] = id
		v.spelling += len(word)
	}
	return id
}

// idOf returns the number of the word of so many bytes that text starts with.
func (v *vocabulary) idOf(text []byte, size int) uint32 {
	if size > maxShortWord || len(text) < maxShortWord {
		return v.add(text[:size])
	}
	head := binary.LittleEndian.Uint64(text) & (1<<(8*uint(size)) - 1)
	tail := binary.LittleEndian.Uint32(text[8:]) & (1<<(8*uint(max(size, 8)-8)) - 1)
	cached := &v.cache[(head+uint64(tail))*golden64>>(64-cacheBits)]
	if cached.head != head || cached.tail != tail {
		*cached = shortWord{head, tail, v.add(text[:size])}
	}
	return cached.id
}

// appendWords cuts text into words. The single space between two spaced words is left out.
func (v *vocabulary) appendWords(ids []uint32, text []byte, limit int) []uint32 {
	for at := 0; at < len(text); {
		first, end := text[at], wordEnd(text, at, limit)
		if end == at+1 {
			if v.byByte[first] == 0 {
				v.byByte[first] = v.add(text[at:end])
			}
			ids = append(ids, v.byByte[first])
		} else {
			ids = append(ids, v.idOf(text[at:], end-at))
		}
		at = end
		if at == len(text) || !phrase.Spaced(first) {
			continue
		}
		if phrase.Spaced(text[at]) {
			ids = append(ids, emptyWord)
		} else if spaceIsImplied := text[at] == ' ' && at+1 < len(text) && phrase.Spaced(text[at+1]); spaceIsImplied {
			at++
		}
	}
	return ids
}

func fits(words, spelling int) bool { return words <= maxWords && spelling <= phrase.MaxSpelling }

// cutIntoWords sets the encoder's words and pages, with shorter words if there would be too many.
func (e *encoder) cutIntoWords(texts [][]byte) {
	e.pages = make([]page, len(texts))
	// At the last limit there are fewer possible words than maxWords.
	for _, limit := range []int{phrase.MaxWord, 6, 3, 2} {
		if vocabularies, ok := e.cutPages(texts, limit); ok && e.unite(vocabularies) {
			return
		}
	}
}

// cutPages cuts each page by the vocabulary of whichever core takes it. It gives up once one of those is too large.
func (e *encoder) cutPages(texts [][]byte, limit int) (vocabularies []*vocabulary, ok bool) {
	var lock sync.Mutex
	var tooMany atomic.Bool
	inParallel(len(texts), func() func(int) {
		v := &vocabulary{words: []string{emptyWord: ""}, ids: map[string]uint32{}}
		lock.Lock()
		defer lock.Unlock()
		vocabularies = append(vocabularies, v)
		var u unwrapper
		var ids []uint32
		return func(p int) {
			if tooMany.Load() {
				return
			}
			flat, wrapping := u.unwrap(texts[p])
			ids = v.appendWords(ids[:0], flat, limit)
			e.pages[p] = page{matches: slices.Clone(ids), wrapping: wrapping}
			v.pages = append(v.pages, &e.pages[p])
			if !fits(len(v.words), v.spelling) {
				tooMany.Store(true)
			}
		}
	})
	return vocabularies, !tooMany.Load()
}

// unite numbers the words of all pages in sorted order, and reports whether they fit the limits.
func (e *encoder) unite(vocabularies []*vocabulary) bool {
	ranks := map[string]uint32{"": emptyWord}
	for _, v := range vocabularies {
		maps.Copy(ranks, v.ids)
	}
	e.words = slices.Sorted(maps.Keys(ranks))
	spelling := 0
	for rank, word := range e.words {
		ranks[word] = uint32(rank)
		spelling += len(word)
	}
	if !fits(len(e.words), spelling) {
		return false
	}
	forEach(len(vocabularies), func(i int) {
		v := vocabularies[i]
		newIDs := make([]uint32, len(v.words))
		for id, word := range v.words {
			newIDs[id] = ranks[word]
		}
		for _, p := range v.pages {
			for j, id := range p.matches {
				p.matches[j] = newIDs[id]
			}
		}
	})
	return true
}
