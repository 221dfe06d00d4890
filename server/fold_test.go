package server

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

var foldings = map[string]string{
	"Crème": "creme", "Cre\u0300me": "creme", "ﬁle": "file", "ＡＢＣ": "abc", "x²": "x2", "ｶﾅ": "カナ", "İz": "iz",
	"ΟΔΟΣ": "οδοσ", "οδός": "οδοσ", "Nœud": "nœud",
	"काम": "काम", // a vowel sign that takes room is no accent
}

func TestTheFilterFoldsLetters(t *testing.T) {
	for text, want := range foldings {
		if got := folded(text); got != want {
			t.Errorf("%q folds to %q, want %q", text, got, want)
		}
	}
}

func TestTheReaderFoldsLettersAlike(t *testing.T) {
	node := testtool.Need(t, "node")
	rule, err := os.ReadFile("../stub/web/shared/fold.js")
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for text := range foldings {
		texts = append(texts, text)
	}
	all := strings.Join(texts, " ")
	cmd := exec.CommandContext(t.Context(), node, "--input-type=module")
	cmd.Stdin = strings.NewReader(string(rule) + "process.stdout.write(folded(`" + all + "`));")
	got, err := cmd.Output()
	if err != nil || string(got) != folded(all) {
		t.Errorf("the reader gives %q (%v), and the server %q", got, err, folded(all))
	}
}
