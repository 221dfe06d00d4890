package input

import (
	"cmp"
	"path"
	"regexp"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/words/language"
)

var (
	pageLanguage = regexp.MustCompile(`(?i)<html\s(?:[^>]*[\s:])?lang\s*=\s*["']?([a-z]{2,3})\b|` +
		`<meta\s[^>]*content-language[^>]*content\s*=\s*["']?([a-z]{2,3})\b`)
	frontMatterLanguage = regexp.MustCompile(`\A---\r?\n(?:[^-\n].*\n)*?lang(?:uage)?: *["']?([a-zA-Z]{2,3})\b`)
)

// declaredLanguage returns the code of the language that a web page or Markdown's front matter gives, or "".
func declaredLanguage(head []byte, isPage bool) string {
	const reach = 2 << 10
	declaration := frontMatterLanguage
	if isPage {
		declaration = pageLanguage
	}
	found := declaration.FindStringSubmatch(string(head[:min(len(head), reach)]))
	if found == nil {
		return ""
	}
	return cmp.Or(found[1:]...)
}

// census counts the texts that are surely in each language.
type census [container.LanguageBits + 1]int

func (c *census) usual() language.Number {
	return language.Number(slices.Index(c[:], slices.Max(c[:])))
}

// translation returns the language that a folder is being translated into, if a fair share of it is in one besides English.
func (c *census) translation() language.Number {
	const fewest, englishPerTranslated = 5, 10
	others := *c
	others[language.None] = 0
	if n := others.usual(); others[n] >= fewest && others[n]*englishPerTranslated >= c[language.None] {
		return n
	}
	return language.None
}

// languagesOf returns the language of each file. A text that is too short to tell by takes after the rest of its folder, or
// else of the archive. So does English in an unfinished translation, whose titles are often done first.
func languagesOf(files Files, glances []glance) []language.Number {
	folderOf := func(i int) string { return path.Dir(cmp.Or(files[i].TextViewOf(), files[i].Name)) }
	var whole census
	folders := map[string]*census{}
	for i, g := range glances {
		if !g.sureLanguage {
			continue
		}
		if folders[folderOf(i)] == nil {
			folders[folderOf(i)] = new(census)
		}
		folders[folderOf(i)][g.language]++
		whole[g.language]++
	}
	languages := make([]language.Number, len(files))
	for i, g := range glances {
		switch folder := cmp.Or(folders[folderOf(i)], &whole); {
		case g.declares || g.language != language.None:
			languages[i] = g.language
		case g.sureLanguage:
			languages[i] = folder.translation()
		default:
			languages[i] = cmp.Or(folder.usual(), folder.translation())
		}
	}
	return languages
}
