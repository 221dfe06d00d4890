package language

import (
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

func TestOf(t *testing.T) {
	for tag, text := range map[string]string{
		"de":    "Im Keller steht ein Gerät, das nicht mehr läuft.",
		"fr":    "Les journaux sont sur la table de la cuisine.",
		"es":    "Los niños juegan en el parque con sus amigos y el perro.",
		"it":    "Il gatto dorme nella cucina e non si sveglia.",
		"pt-BR": "Os meninos não estão na escola, e a porta está fechada.",
		"nl":    "De kinderen spelen in het park met een bal.",
		"sv":    "Barnen leker i parken och det är inte kallt.",
		"RU":    "Откройте меню File и выберите Export.",
		"ar_EG": "ذهب إلى المكتبة اليوم",
		"en":    "The die is cast, and a man has to live with it.",
	} {
		if got, sure := Of(text); got != ByTag(tag) || !sure || (got == None) != (tag == "en") {
			t.Errorf("%s is taken for %d, sure: %v", tag, got, sure)
		}
	}
	for _, text := range []string{"", "Kapitel 3", "for i := range de { a[i] = e + o }  x y z w v", "地下鉄の路線図"} {
		if got, sure := Of(text); sure && got != None {
			t.Errorf("%q is taken for %d", text, got)
		}
	}
}

func TestEveryLanguageHasANumber(t *testing.T) {
	if len(Rules()) > int(container.LanguageBits) {
		t.Errorf("%d languages are more than traits can number", len(Rules()))
	}
}
