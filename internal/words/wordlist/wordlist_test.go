package wordlist

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestClarkesExample(t *testing.T) {
	words := []string{"", "CAATINGA", "CABALISM", "CABALIST", "CABALLED", "CABALLER", "CABARETS"}
	want := []string{
		"CAATINGA",
		"  BALISM",
		"       T",
		"     LED",
		"       R",
		"    RETS",
	}
	for i := range want {
		if got := Clip(words[i], words[i+1]); got != want[i] {
			t.Errorf("%s is clipped to %q, want %q", words[i+1], got, want[i])
		}
	}
}

func TestClipCountsColumns(t *testing.T) {
	for _, c := range [][3]string{
		{"été", "étés", "   s"}, {"é", "è", "è"}, {"e\u0301", "e\u0300", "e\u0300"}, {"地下", "地下鉄", "    鉄"},
		{"same", "same", "   e"}, {"abc", "ab", " b"}, {"Ab", "ab", "ab"},
	} {
		if got := Clip(c[0], c[1]); got != c[2] {
			t.Errorf("%q under %q is %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

// Each list is put together again from its own entries, a few at a time.
func TestEntriesAreAddedInTheListsOwnOrder(t *testing.T) {
	for name, text := range map[string]string{
		"bytes":          "Ant Bee Cow Dog Zebra ant bee bee's beer bees cow cow's cowl cows dog zebra",
		"folded":         "Ant ant Bee bee bee's beer bees Cow cow cow's cowl cows Dog dog Zebra zebra",
		"locale":         "ant Bee beer bee's Cow cowl cow's dog dogma dog's éclair edge élan end épée Zebra",
		"capitals apart": "Ant Bee Cow Dog Zebra ant bee beer bee's cow cowl cow's dog dogma dog's zebra",
		"falling":        "zebra yak wolf vole toad seal rat pig owl newt mole lion kid hen goat fox",
	} {
		words := strings.Fields(text)
		for i := range words {
			rest := strings.Join(slices.Delete(slices.Clone(words), i, i+1), "\n") + "\n"
			cut := strings.Index(rest, "\n") + 1
			edited, _, err := Change{Add: words[i : i+1]}.Apply([][]byte{[]byte(rest[:cut]), []byte(rest[cut:])})
			if got := strings.Fields(string(bytes.Join(edited, nil))); err != nil || !slices.Equal(got, words) {
				t.Errorf("%s: adding %s gives %q, %v", name, words[i], got, err)
			}
		}
	}
}

func TestAnEntryOutOfPlaceDoesNotMislead(t *testing.T) {
	words := synthetic.New(1).Words(1001)
	words[500] = "zzz" // where a binary search looks first
	rest := strings.Join(slices.Delete(slices.Clone(words), 900, 901), "\n")
	edited, present, err := Change{Add: []string{words[900], words[3]}}.Apply([][]byte{[]byte(rest)})
	if err != nil || string(edited[0]) != strings.Join(words, "\n") || !slices.Equal(present, words[3:4]) {
		t.Errorf("not put back in its place; present %q, error %v", present, err)
	}
}
