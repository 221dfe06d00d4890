package search

import (
	"html"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/testkit/foldspec"
	"golang.org/x/text/unicode/norm"
)

func newQuery(t testing.TB, text string) *Query {
	t.Helper()
	q := new(Query)
	if err := q.Set(text); err != nil {
		t.Fatal(err)
	}
	return q
}

func units(q *Query, text string) (all []unit) {
	c := cursor{folding: q.folding, text: []byte(text)}
	for u := c.next(); u != 0; u = c.next() {
		all = append(all, u)
	}
	return all
}

func TestFoldingFollowsItsSpecification(t *testing.T) {
	q := newQuery(t, "x")
	for r := range rune(utf8.MaxRune + 1) {
		if !utf8.ValidRune(r) || r > 0xffff && r&0xff != 0 {
			continue
		}
		var want []unit
		for _, folded := range foldspec.Fold(r) {
			want = append(want, unit(foldspec.ClassOf(folded))<<classShift|unit(folded))
		}
		if got := units(q, string(r)); !slices.Equal(got, want) {
			t.Fatalf("%U folds to %x, want %x: run go generate", r, got, want)
		}
	}
}

func TestCasesAndNormalFormsFoldAlike(t *testing.T) {
	q := newQuery(t, "x")
	for r := range rune(0xd7a4) {
		alphabet := (r < 0x180 || r >= 0x386 && r < 0x530 || r >= 0x1e00 && r < 0x2000) && unicode.IsLetter(r)
		if syllable := unicode.In(r, unicode.Hiragana, unicode.Hangul) && r != 'ゞ'; !alphabet && !syllable {
			continue
		}
		for _, other := range []string{norm.NFD.String(string(r)), string(unicode.ToUpper(r)), string(unicode.ToLower(r))} {
			if !slices.Equal(units(q, other), units(q, string(r))) {
				t.Errorf("%U and %+q fold apart", r, other)
			}
		}
	}
}

func TestFind(t *testing.T) {
	for _, c := range []struct{ query, text, want string }{
		{"地下鉄", "京都市営地下鉄の路線図", "地下鉄"},
		{"鉄の路", "京都市営地下鉄の路線図", "鉄の路"},
		{"鉄の路", "地下鉄\n  の路線図", "鉄\n  の路"},
		{"鉄の路", "地下鉄、の路線図", ""},
		{"linux", "これはLinuxです", "Linux"},
		{"linux です", "これはLinuxです", "Linuxです"},
		{"ガイド", "ｶﾞｲﾄﾞ", "ｶﾞｲﾄﾞ"},
		{"ガイト", "ガイド", ""},
		{"한국", norm.NFD.String("대한국어"), norm.NFD.String("한국")},
		{"하", "한", ""},
		{"𠮷", "𠮷野家", "𠮷"},
		{"creme", "la Crème!", "Crème"},
		{"CRÈME", "la Cre\u0300me!", "Cre\u0300me"},
		{"strasse", "Straße", "Straße"},
		{"office", "oﬃce", "oﬃce"},
		{"ΟΔΟΣ", "η οδός", "οδός"},
		{"ежик", "Ёжик", "Ёжик"},
		{"cat", "concat cats e\u0301cat caté cat5", ""},
		{"cat", "\ufeffcat", "cat"},
		{"a", "b a", "a"},
		{"dump", "pg_dump", "dump"},
		{"pg_dump", "pg dump, pg_dump", "pg_dump"},
		{"c++", "c, c+, abc++, C++17", "C++"},
		{"don't", "Don’t", "Don’t"},
		{" the  end ", "theend the,\r\n// End", "the,\r\n// End"},
		{"the end", "the very end", ""},
		{"ls -l", "ls --l ls  -l", "ls  -l"},
		{"->", "a->b", "->"},
	} {
		got := ""
		if start, end := newQuery(t, c.query).Find([]byte(c.text), 0); start >= 0 {
			got = c.text[start:end]
		}
		if got != c.want {
			t.Errorf("%q in %q: found %q, want %q", c.query, c.text, got, c.want)
		}
	}
}

func TestSetRefuses(t *testing.T) {
	q := newQuery(t, "x")
	for text, want := range map[string]error{"": ErrEmpty, " \n\u0301": ErrEmpty, strings.Repeat("x", 256): ErrTooLong} {
		if err := q.Set(text); err != want {
			t.Errorf("%.9q: %v", text, err)
		}
		if start, _ := q.Find([]byte(text+" x"), 0); start >= 0 {
			t.Errorf("%.9q was refused, but matches", text)
		}
	}
}

func TestEntitiesAreThoseOfHTML(t *testing.T) {
	q := newQuery(t, "x")
	references := []string{"#233", "#xE9", "#X1f600", "#0146", "#151", "nosuch", "#", "#xg"}
	for _, slot := range q.entities.common {
		var name []byte
		for n := slot.name; n != 0; n >>= 8 {
			name = append([]byte{byte(n)}, name...)
		}
		references = append(references, string(name))
	}
	for _, reference := range references {
		source := "&" + reference + ";"
		if got := string(new(markup).append(nil, []byte(source), q.entities)); got != html.UnescapeString(source) {
			t.Errorf("%s is %q", source, got)
		}
	}
}

func TestIsHTML(t *testing.T) {
	for name, want := range map[string]bool{"a.html": true, "b/INDEX.HTM": true, ".xhtml": true, "html": false, "a.html.txt": false, "a.html/b": false} {
		if IsHTML(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
