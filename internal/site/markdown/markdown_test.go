package markdown

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestRender(t *testing.T) {
	source := "\ufeff# Crème & 地下鉄\r\r## Use\r\n## Use\n## See [this](a.md)\n\n| a |\n|---|\n| ~~b~~ \xff |\n\n<kbd>x</kbd>\n"
	got := string(Render("d/<b>.md", []byte(source)))
	for _, want := range []string{
		"<title>&lt;b&gt;.md</title>", `<h1 id="crème--地下鉄">`, `id="use"`, `id="use-1"`, `id="see-this"`,
		"<td><del>b</del>", "<kbd>x</kbd>",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
	if !utf8.ValidString(got) {
		t.Error("not UTF-8")
	}
}

func TestFrontMatterGivesTheTitleAndIsNotShown(t *testing.T) {
	for _, source := range []string{"---\ntitle: A <b>\nlayout: default\n---\nText", "+++\ntitle = 'A <b>'\nlayout = 'default'\n+++\n# A &lt;b>"} {
		got := string(Render("a.md", []byte(source)))
		if !strings.Contains(got, "<title>A &lt;b&gt;</title>") || strings.Count(got, "<h1") != 1 || strings.Contains(got, "layout") {
			t.Errorf("%q is rendered as\n%s", source, got)
		}
	}
}
