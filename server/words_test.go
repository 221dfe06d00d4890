package server

import (
	"strings"
	"testing"
)

func TestEachPhraseHasItsValuesInEveryLanguage(t *testing.T) {
	if got := strings.Join(words().codes, " "); !strings.HasPrefix(got, "en ") || len(words().phrases) == 0 {
		t.Fatalf("the table has the languages %q, and %d phrases", got, len(words().phrases))
	}
	for phrase, cells := range words().phrases {
		if len(cells) != len(words().codes) {
			t.Errorf("%q has %d cells", phrase, len(cells))
		}
		for _, cell := range cells {
			if cell != "" && strings.Count(cell, "{}") != strings.Count(phrase, "{}") {
				t.Errorf("%q has other values than %q", cell, phrase)
			}
		}
	}
}
