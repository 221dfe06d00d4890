package window

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEachPhraseHasEachLanguage(t *testing.T) {
	source, err := os.ReadFile("words.go")
	joined := regexp.MustCompile(`" \+\s+"`).ReplaceAllString(string(source), "")
	phrases := regexp.MustCompile(`Phrase = "(.*)"`).FindAllStringSubmatch(joined, -1)
	if err != nil || len(phrases) == 0 {
		t.Fatalf("no phrases: %v", err)
	}
	for _, phrase := range phrases {
		if cells := strings.Split(phrase[1], "|"); len(cells) != len(languages) || strings.Contains("|"+phrase[1]+"|", "||") {
			t.Errorf("%s has %d languages", cells[0], len(cells))
		}
	}
}

func TestThePrimaryLanguageChooses(t *testing.T) {
	const british, swissGerman, mexican, chinese, polish = 0x809, 0x807, 0x80a, 0x804, 0x415
	for id, want := range map[uint16]string{british: "Cancel", swissGerman: "Abbrechen", mexican: "Cancelar", chinese: "取消", polish: "Cancel"} {
		if got := Cancel.in(id); got != want {
			t.Errorf("%#x gives %q, want %q", id, got, want)
		}
	}
}
