package wordlist

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
)

// prefix is in small letters.
type prefix []byte

// starts reports whether a word starts with the prefix, in any case.
func (p prefix) starts(word []byte) bool {
	for _, want := range string(p) {
		r, size := utf8.DecodeRune(word)
		word = word[size:]
		if size == 0 || unicode.ToLower(r) != want {
			return false
		}
	}
	return true
}

// Words yields the words of an archive that start with a prefix, in any case. If its one text is a list, they are
// that list's entries as they stand. Otherwise each comes once, in order. An error ends the sequence.
func Words(ctx context.Context, a *archive.Archive, start string) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		// The reader is not a lent one, because the caller may read the archive between two words.
		r := container.NewReader(a.Container(), archive.Codecs())
		words, err := find(ctx, a, r, bytes.ToLower([]byte(start)))
		if err != nil {
			yield("", err)
			return
		}
		words(yield)
	}
}

func find(ctx context.Context, a *archive.Archive, r *container.Reader, start prefix) (iter.Seq2[string, error], error) {
	all, err := a.Entries()
	if err != nil {
		return nil, err
	}
	texts := slices.DeleteFunc(slices.Clone(all), func(e container.Entry) bool { return !hasText(&e) })
	if len(texts) == 1 {
		if ok, err := isList(r, &texts[0]); ok || err != nil {
			return entries(ctx, r, &texts[0], start), err
		}
	}
	v := vocabulary{reader: r, start: start, words: map[string]struct{}{}}
	for _, p := range archive.DistinctPieces(texts) {
		if err := cmp.Or(ctx.Err(), v.addPage(p.Piece)); err != nil {
			return nil, fmt.Errorf("%s: %w", p.Entry.Name, err)
		}
	}
	return v.sorted, nil
}

// vocabulary gathers the distinct words of pages. It reads them from the text, because a dictionary
// holds a word such as PostgreSQL in parts, and uses the dictionary to pass over pages.
type vocabulary struct {
	reader *container.Reader
	start  prefix
	words  map[string]struct{}
	marked container.Span // the dictionary that has been marked
	text   []byte
}

func (v *vocabulary) addPage(p *container.Piece) error {
	coded, err := usesListCodec(v.reader, p)
	if coded {
		v.text, err = appendWanted(v.text[:0], v.reader, p, v.start)
		for line := range bytes.Lines(v.text) {
			v.add(entry(line))
		}
	}
	if coded || err != nil {
		return err
	}
	if wanted, err := v.mayHold(p); !wanted {
		return err
	}
	page, err := v.reader.Page(p)
	if err != nil {
		return err
	}
	for word := range wordsIn(page.Text) {
		v.add(word)
	}
	return nil
}

func (v *vocabulary) add(word []byte) {
	if len(word) > 0 && v.start.starts(word) {
		if _, seen := v.words[string(word)]; !seen {
			v.words[string(word)] = struct{}{}
		}
	}
}

// mayHold reports whether the dictionary words of a page can spell the prefix between them.
func (v *vocabulary) mayHold(p *container.Piece) (bool, error) {
	if len(v.start) == 0 {
		return true, nil
	}
	start := v.start[:min(len(v.start), 64)]
	dictionary, err := v.reader.Dictionary(p)
	if dictionary != nil && p.Dictionary != v.marked {
		v.marked = p.Dictionary
		err = dictionary.Mark(start.covered)
	}
	if err != nil {
		return false, err
	}
	marks, err := v.reader.PageMarks(p)
	return err == nil && bits.TrailingZeros64(^marks) >= len(start), err
}

// covered returns a bit for each byte of the prefix that a dictionary word could supply.
func (p prefix) covered(text []byte) (marks uint64) {
	for word := range wordsIn(bytes.ToLower(text)) {
		for i := range p {
			if n := min(len(word), len(p)-i); bytes.Equal(word[:n], p[i:i+n]) {
				marks |= (1<<n - 1) << i
			}
		}
	}
	return marks
}

func (v *vocabulary) sorted(yield func(string, error) bool) {
	type keyed struct{ key, word string }
	words := make([]keyed, 0, len(v.words))
	for word := range v.words {
		words = append(words, keyed{strings.ToLower(word), word})
	}
	slices.SortFunc(words, func(a, b keyed) int { return cmp.Or(strings.Compare(a.key, b.key), strings.Compare(a.word, b.word)) })
	for _, w := range words {
		if !yield(w.word, nil) {
			return
		}
	}
}

// wordsIn yields the runs of letters and digits in a text.
func wordsIn(text []byte) iter.Seq[[]byte] {
	return bytes.FieldsFuncSeq(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && (r < utf8.RuneSelf || !unicode.IsMark(r))
	})
}
