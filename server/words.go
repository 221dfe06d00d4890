package server

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/language"

	frontend "github.com/sheaf/sheaf/stub/web"
)

// wordTable is the table in stub/web/shared/words.js, which says how it is read. Its first column is English.
type wordTable struct {
	codes   []string
	phrases map[string][]string
}

var words = sync.OnceValue(func() *wordTable {
	_, table, _ := strings.Cut(frontend.Words, "`\n")
	table, _, _ = strings.Cut(table, "\n`")
	lines := strings.Split(table, "\n")
	t := &wordTable{codes: strings.Split(lines[0], "|"), phrases: map[string][]string{}}
	for _, line := range lines[1:] {
		cells := strings.Split(line, "|")
		t.phrases[cells[0]] = cells
	}
	return t
})

// columnFor returns that of the first of a browser's languages that the table has.
func (t *wordTable) columnFor(r *http.Request) int {
	tags, _, _ := language.ParseAcceptLanguage(r.Header.Get("Accept-Language")) // a mistake leaves none
	for _, tag := range tags {
		base, _ := tag.Base()
		if column := slices.Index(t.codes, base.String()); column >= 0 {
			return column
		}
	}
	return 0
}

func (t *wordTable) say(column int, phrase string, values ...any) string {
	if cells := t.phrases[phrase]; column < len(cells) && cells[column] != "" {
		phrase = cells[column]
	}
	parts := strings.Split(phrase, "{}")
	for i := range min(len(parts)-1, len(values)) {
		parts[i] += fmt.Sprint(values[i])
	}
	return strings.Join(parts, "")
}

// count uses the phrase for one only in English. The others are worded to fit any number.
func (t *wordTable) count(column, n int, one, many string) string {
	switch {
	case column > 0:
		return t.say(column, many, n)
	case n == 1:
		return t.say(0, one, n)
	}
	return t.say(0, many, humanize.Comma(int64(n)))
}
