// Package spell checks the spelling of documents, as McIlroy's "Development of a Spelling List" describes:
// a word is right if a list holds it, or holds the stem that is left when English prefixes and suffixes are stripped.
package spell

import (
	"context"
	"io"
	"io/fs"

	"github.com/sheaf/sheaf/internal/words/spelling"
)

// List is a set of words that are spelled right. It is safe for concurrent use.
type List struct{ sets spelling.Union }

// ReadList returns the union of some lists. Each is text, such as /usr/share/dict/words,
// or a hashed list from [List.Compile].
func ReadList(lists ...io.Reader) (*List, error) {
	l := new(List)
	for _, r := range lists {
		set, err := spelling.ReadList(r)
		if err != nil {
			return nil, err
		}
		l.sets = append(l.sets, set)
	}
	return l, nil
}

// Accepts reports whether a word is in the list, or derived from one that is. A capital in the list
// must be matched, but any word may have a capital first, or be all in capitals.
func (l *List) Accepts(word string) bool { return spelling.Accepts(l.sets, spelling.Normal(word)) }

// Compile returns a hashed list of under 14 bits a word, from which the words cannot be read back.
// It accepts all that are in l, and about one in 5,000 others. It fails if l was itself read from a hashed list.
func (l *List) Compile() ([]byte, error) {
	file, _, err := spelling.Compile(l.sets)
	return file, err
}

// Unknown is a word that a list does not accept, with its first place.
type Unknown struct {
	Word string
	Name string // of the file
	Line int    // from 1
}

// Check returns each unknown word of the documents in fsys once, in the order of their first places.
// It skips markup, code spans, hidden files, and files of code or data. An open sheaf archive is an [fs.FS] too.
func (l *List) Check(ctx context.Context, fsys fs.FS) ([]Unknown, error) {
	checker := spelling.Checker{List: l.sets}
	if err := checker.Folder(ctx, fsys, ""); err != nil {
		return nil, err
	}
	unknown := make([]Unknown, len(checker.Unknown))
	for i, u := range checker.Unknown {
		unknown[i] = Unknown(u)
	}
	return unknown, nil
}
