package search

import (
	"bytes"
	"strings"
	"testing"
)

func TestFrontMatter(t *testing.T) {
	for source, want := range map[string][2]string{
		"---\ntitle: Install it\nlayout: default\n---\nText":        {"Install it", "Text"},
		"---\r\ntitle: \"A: \\\"b\\\"\" # why\r\n...\r\nText":       {`A: "b"`, "Text"},
		"---\nseo:\n  title: no\ntitle: 'It''s'\ntags:\n- a\n---\n": {"It's", ""},
		"---\ntitle: >-\n  Two\n  lines\nx: 1\n---\nText":           {"Two lines", "Text"},
		"+++\ntitle = 'C# now'\n[menu]\ntitle = \"no\"\n+++\nText":  {"C# now", "Text"},
		"---\n---\nText":                       {"", "Text"},
		"---\nA rule came first.\n\n---\nText": {"", "---\nA rule came first.\n\n---\nText"},
		"---\ntitle: never closed\n":           {"", "---\ntitle: never closed\n"},
	} {
		title, body := FrontMatter([]byte(source))
		if got := [2]string{string(title), string(body)}; got != want {
			t.Errorf("%q gives %q, want %q", source, got, want)
		}
	}
}

func TestMarkdownReadsAsItIsRendered(t *testing.T) {
	for source, want := range map[string]string{
		"A **bold**, _slanted_ and ~~gone~~ `a*b|c` snake_case 2 * 3 \\*":             "A bold, slanted and gone a*b|c snake_case 2 * 3 *",
		"| a | b |\n|---|:-:|\n| `c` | d |":                                           "a b c d",
		"> - [one](x_(y)) ![two](z) [three][3] [![four](a)](b) a[0]\n\n[3]: http://x": "one two three four a[0]",
		"<kbd>Esc</kbd> if a < b <!-- no -->":                                         "Esc if a < b",
		"text\n  ````sh\n# *kept*\n```\n  ````\n*after*":                              "text # *kept* ``` after",
		"---\ntitle: T\nlayout: x\n---\n## The `f()` call ##\nBody":                   "T The f() call Body",
	} {
		var p prose
		p.readText([]byte(source), markdownText, true)
		if got := strings.Join(strings.Fields(string(p.text)), " "); got != want {
			t.Errorf("%q reads %q, want %q", source, got, want)
		}
	}
}

func FuzzMarkdown(f *testing.F) {
	f.Add([]byte("---\ntitle: 'a'\n---\n# b #\n```\nc\n```\n| [![d](e)](f) | `g` <h> |"))
	f.Fuzz(func(t *testing.T, source []byte) {
		before := bytes.Clone(source)
		var p prose
		p.readText(source, markdownText, true)
		if !bytes.Equal(source, before) || p.title.End > len(p.text) {
			t.Errorf("the source is now %q, and the title ends at %d of %d", source, p.title.End, len(p.text))
		}
	})
}
