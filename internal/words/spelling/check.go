package spelling

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"path"
	"strings"
)

// ReadList reads a hashed list, or else any text whose words are all right.
func ReadList(r io.Reader) (Set, error) {
	file, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(file, []byte(HashedMagic)) {
		return ParseHashed(file)
	}
	words := make(Plain, bytes.Count(file, lineEnd))
	for text, err := range textPages("", bytes.NewReader(file)) {
		if err != nil {
			return nil, errors.New("not a word list: it is neither text nor a hashed list")
		}
		words.AddText(string(text))
	}
	return words, nil
}

// Compile returns a hashed list that accepts what these plain lists do, and the number of words that it holds.
func Compile(lists Union) (file []byte, kept int, err error) {
	all := make(Plain)
	for _, list := range lists {
		words, ok := list.(Plain)
		if !ok {
			return nil, 0, errors.New("a hashed list has lost its words, and cannot be compiled again")
		}
		maps.Copy(all, words)
	}
	if len(all) == 0 {
		return nil, 0, errors.New("the list has no words")
	}
	stems := Cull(all)
	return NewHashed(stems).Bytes(), len(stems), nil
}

// Unknown is a word that a list does not accept, and where it first stands.
type Unknown struct {
	Word string
	Name string
	Line int
}

// Checker looks each distinct word up once, however many documents have it.
type Checker struct {
	List      Set
	Unknown   []Unknown // in the order in which they were met
	Documents int

	seen Plain
}

// Words returns how many distinct words have been checked.
func (c *Checker) Words() int { return len(c.seen) }

// Document checks one file, whose name tells its markup.
func (c *Checker) Document(name string, r io.Reader) error {
	if c.seen == nil {
		c.seen = make(Plain)
	}
	err := ReadProse(name, r, func(number int, line string) {
		for word := range Words(line) {
			if c.seen.Has(word) {
				continue
			}
			word = strings.Clone(word)
			c.seen[word] = struct{}{}
			if !Accepts(c.List, word) {
				c.Unknown = append(c.Unknown, Unknown{word, name, number})
			}
		}
	})
	if err == nil {
		c.Documents++
	}
	return err
}

// Folder checks the documents in fsys, and reports their names as under root. It passes over links,
// hidden files and what is not prose, and goes on after a file that it cannot read.
func (c *Checker) Folder(ctx context.Context, fsys fs.FS, root string) error {
	var problems []error
	stopped := fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		hidden := name != "." && strings.HasPrefix(path.Base(name), ".")
		switch {
		case err != nil:
			problems = append(problems, err)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && entry.Type().IsRegular() && IsDocument(name):
			if err := c.file(fsys, name, path.Join(root, name)); err != nil && !errors.Is(err, ErrNotText) {
				problems = append(problems, err)
			}
		}
		return ctx.Err()
	})
	return errors.Join(append(problems, stopped)...)
}

func (c *Checker) file(fsys fs.FS, name, shownAs string) error {
	file, err := fsys.Open(name)
	if err != nil {
		return err
	}
	return errors.Join(c.Document(shownAs, file), file.Close())
}
