package input

import (
	"context"
	"errors"
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/search"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/words/language"
	"github.com/sheaf/sheaf/internal/work"
)

// glance is what the start of a text shows of it.
type glance struct {
	language     language.Number
	sureLanguage bool
	declares     bool // its language
	isPage       bool
	isMinified   bool
	// sample is the longest paragraph near the start of a web page.
	sample   string
	entities container.Entities
}

// languageSample is how many bytes of text a language is told by.
const languageSample = 8 << 10

// errSeenEnough ends a visit of pages early.
var errSeenEnough = errors.New("seen enough")

// WithTraits returns the files with how each is to be searched, and the header with what search needs for that.
// The files that match a glob of noSearch are kept out of the results. A clone keeps the traits that its files had.
func WithTraits(ctx context.Context, header container.Header, files Files, noSearch []string, warn Warn) (container.Header, Files, error) {
	glances, err := glanceAtAll(ctx, files)
	if err != nil {
		return header, nil, err
	}
	repeats, err := repeatingPages(files, glances)
	if err != nil {
		return header, nil, err
	}
	header.Languages, header.Entities = language.Rules(), ""
	languages, unwanted := languagesOf(files, glances), newExcluder(noSearch)
	unwanted.flag = "--no-search"
	marked := slices.Clone(files)
	// Views sort first, and take after their documents.
	for i := len(marked) - 1; i >= 0; i-- {
		f, g := &marked[i], glances[i]
		if f.Traits.Language() == 0 {
			f.Traits |= container.Traits(languages[i])
		}
		if g.isPage && !search.IsHTML(f.Name) {
			f.Traits |= container.WebPage
		}
		if repeats[i] || isGenerated(f.Name, g) {
			f.Traits |= container.Generated
		}
		if !f.IsView() && unwanted.covers(f.Name) {
			f.Traits |= container.Unsearched
		}
		if document := marked.Find(f.TextViewOf()); document != nil {
			f.Traits |= document.Traits & container.Unsearched
		}
		header.Entities = withEntities(header.Entities, g.entities)
	}
	unwanted.warnOfIdle(warn)
	return header, marked, fitTraits(&header, marked)
}

// fitTraits refuses what would overfill the header. It takes hundreds of thousands of files whose traits alternate.
func fitTraits(header *container.Header, files Files) error {
	if len(containerenc.AppendSearchFields(nil, header, files.Entries())) > container.MaxHeader/2 {
		return errors.New("too many files differ from their neighbours in language or in how they are searched: pack this in parts")
	}
	return nil
}

// withEntities adds the definitions that are new.
func withEntities(all, more container.Entities) container.Entities {
	for rest := string(more); rest != ""; {
		name, after, _ := strings.Cut(rest, ";")
		_, size := utf8.DecodeRuneInString(after)
		all, rest = all.With([]byte("&"+name+";"), more.Find), after[size:]
	}
	return all
}

// textOf returns the text of a file, which may be that of its twin, or nil.
func (files Files) textOf(f *File) Text {
	if f.Text == nil && f.Twin != "" {
		return files.Find(f.Twin).Text
	}
	return f.Text
}

func glanceAtAll(ctx context.Context, files Files) ([]glance, error) {
	glances := make([]glance, len(files))
	err := work.EachWith(ctx, MaxWorkers, len(files), func() func(int) error {
		visible := search.NewVisibleText("")
		return func(i int) (err error) {
			f := &files[i]
			if text := files.textOf(f); text != nil && (!f.IsView() || f.TextViewOf() != "") {
				glances[i], err = glanceAt(f, text, visible)
			}
			return err
		}
	})
	return glances, err
}

// glanceAt reads the start of a text, and the rest of a web page for its named characters.
func glanceAt(f *File, text Text, visible *search.VisibleText) (g glance, err error) {
	var start []byte
	declared, isFirst := "", true
	err = text.Pages(func(p Page) error {
		if isFirst {
			g.isPage = search.IsWebPage(&f.Entry) || !f.IsView() && resolve.IsHTML(resolve.TypeOfText(f.Name, p.Text))
			g.isMinified, declared = isMinified(p.Text), declaredLanguage(p.Text, g.isPage)
			isFirst = false
		}
		if !g.isPage {
			start = append(start, p.Text[:min(len(p.Text), languageSample)]...)
			if len(start) >= languageSample {
				return errSeenEnough
			}
			return nil
		}
		for source := range slices.Chunk(p.Text, languageSample) {
			if len(start) < languageSample {
				start = append(start, visible.Next(source)...)
			}
		}
		g.entities = g.entities.With(p.Text, func(name []byte) string { return rareEntity(name, visible) })
		return nil
	})
	if rest := visible.End(); len(start) < languageSample {
		start = append(start, rest...)
	}
	if err != nil && !errors.Is(err, errSeenEnough) {
		return g, err
	}
	if g.isPage {
		g.sample = sampleOf(start)
	}
	if declared != "" {
		g.language, g.sureLanguage, g.declares = language.ByTag(declared), true, true
	} else {
		g.language, g.sureLanguage = language.Of(string(start))
	}
	return g, nil
}

// rareEntity returns the character of a name that HTML has and search does not, or "".
func rareEntity(name []byte, known *search.VisibleText) string {
	if name[0] == '#' || known.Knows(name) {
		return ""
	}
	// A few names stand for a sign with a stroke through it, which search ignores. More is left of a name that is none.
	char := []rune(html.UnescapeString("&" + string(name) + ";"))
	if len(char) > 2 || len(char) == 2 && char[1] < utf8.RuneSelf {
		return ""
	}
	return string(char[0])
}
