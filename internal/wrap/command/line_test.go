package command

import (
	"slices"
	"testing"
)

func TestALineSplitsIntoItsWords(t *testing.T) {
	words := []string{"bin/my tool", "", `it's "so"`, `C:\a`, "{app}/x", "a\nb"}
	for _, backslashEscapes := range []bool{true, false} {
		if got, err := split(Line(words), backslashEscapes); err != nil || !slices.Equal(got, words) {
			t.Errorf("got %q, %v", got, err)
		}
	}
}
