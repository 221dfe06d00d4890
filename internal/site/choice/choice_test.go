package choice_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/site/choice"
)

func TestPagesAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"20 22": "20,22", "20–22": "20-22", " 2 - 3, 7 10-": "2-3,7,10-", "２０～２２、５": "20-22,5", " ": `"" is no page`, "3,": "3",
		"22-20": `"22-20" runs backwards`, "1,x": `"x" is no page`, "0": `"0" is no page`, "-3": `"-3" is no page`, ",": `"" is no page`,
	} {
		pages, err := choice.ParsePages(typed)
		got := choice.Spell(pages)
		if err != nil {
			_, got, _ = strings.Cut(err.Error(), ": ")
		}
		if got != want {
			t.Errorf("%q gives %s, want %s", typed, got, want)
		}
	}
}

func FuzzParsePages(f *testing.F) {
	f.Add("2 – 3, 7 10-")
	f.Fuzz(func(t *testing.T, typed string) {
		pages, err := choice.ParsePages(typed)
		if err != nil {
			return
		}
		if again, err := choice.ParsePages(choice.Spell(pages)); err != nil || !slices.Equal(again, pages) {
			t.Errorf("%v is read back as %v, error %v", pages, again, err)
		}
	})
}
