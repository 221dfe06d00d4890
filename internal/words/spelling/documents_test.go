package spelling

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"
)

// placedWords returns each word of a document as LINE:WORD.
func placedWords(name, document string) (string, error) {
	var words []string
	err := ReadProse(name, strings.NewReader(document), func(number int, line string) {
		for word := range Words(line) {
			words = append(words, fmt.Sprint(number, ":", word))
		}
	})
	return strings.Join(words, " "), err
}

var documents = []struct{ name, text, want string }{
	{"empty.txt", "", ""},
	{"spans.txt", "run `grpe x` and `quoted' or `this' now\n```\ncde\n```\nend", "1:run 1:and 1:quoted 1:or 1:this 1:now 5:end"},
	{"line ends.txt", "one\r\ntwo\r\n\fthree\r\n", "1:one 2:two 3:three"},
	{"utf16.txt", "\xff\xfeo\x00n\x00\n\x00\xe9\x00t\x00\xe9\x00", "1:on 2:été"},
	{"styled.txt", "\x1b[1mbold\x1b[0m b\bby\by\n", "1:bold 1:by"},
	{
		"page.html", "<!doctype html><title>Top</title><style>bdy{}</style>\n<p clss=\"xx\nyy\"><b>W</b>ord<br>caf&eacute;&#10;&amp; <!-- hiddn\n-->" +
			"<pre><pre>aa</pre>bb\n</pre>to <code>cde</code><script>vr</script><script/>end",
		"1:Top 3:Word 3:café 5:to 5:end",
	},
	{"latin1.html", "<meta charset=iso-8859-1><p>caf\xe9", "1:café"},
	{
		"notes.md", "---\nttl: xx\n---\n# Top\n\n    indentd\n\n~~~go\nfnc\n~~~\nA `spn\nspn` and [link](dest 'ttl') <kbd>Ctrl</kbd> _so_ a<b\n\n" +
			"[ref]: trgt\n<div clss=x>\ninner\n</div>\n\n|head|`cde`|\n|-|-|\n|cell|<https://x.org>|\n",
		"4:Top 12:and 12:link 12:so 16:inner 19:head 21:cell",
	},
	{"guide.adoc", "Name\n----\n:attr: vl\n\n[source]\n----\ncde\n----\nsee linkgit:git[1] `spn`\n// cmt\n", "1:Name 9:see"},
	{"guide.rst.txt", "See :func:`spn` so::\n\n   cde\n\n.. note::\n   kept\n.. code-block:: py\n\n   cde\nend\n", "1:See 1:so 6:kept 10:end"},
	{"tool.1", ".TH TL 1\n.SH NAME\ntool \\- \\fBbold\\fP \\(em \\-\\-opt \\\" cmt\n.nf\ncde\n.fi\nend\n", "2:NAME 3:tool 3:bold 7:end"},
}

func TestMarkupAndCodeAreSkipped(t *testing.T) {
	for _, d := range documents {
		if got, err := placedWords(d.name, d.text); got != d.want || err != nil {
			t.Errorf("%s has %q, %v\nwant %q", d.name, got, err, d.want)
		}
	}
}

func TestLinesCountOnThroughPages(t *testing.T) {
	got, err := placedWords("long.txt", strings.Repeat("1234567\n", 20_000)+"last")
	if got != "20001:last" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWhatCannotBeReadIsAnError(t *testing.T) {
	if _, err := placedWords("a.bin", strings.Repeat("\x00\x01\x02\xff", 100)); !errors.Is(err, ErrNotText) {
		t.Errorf("other bytes than text: %v", err)
	}
	broken := errors.New("broken disk")
	if err := new(Checker).Document("a.txt", iotest.ErrReader(broken)); !errors.Is(err, broken) {
		t.Errorf("a failed read: %v", err)
	}
}

type lockedFile struct{ fstest.MapFS }

func (l lockedFile) Open(name string) (fs.File, error) {
	if name == "a.txt" {
		return nil, fs.ErrPermission
	}
	return l.MapFS.Open(name)
}

func TestAFolderIsCheckedPastAFileThatFails(t *testing.T) {
	checker := Checker{List: Plain{}}
	folder := lockedFile{fstest.MapFS{"a.txt": {}, "b.png": {Data: make([]byte, 100)}, "c.txt": {Data: []byte("\nword")}}}
	err := checker.Folder(t.Context(), folder, "docs")
	if got := fmt.Sprint(checker.Unknown); got != "[{word docs/c.txt 2}]" || !errors.Is(err, fs.ErrPermission) || errors.Is(err, ErrNotText) {
		t.Errorf("found %s, with the error %v", got, err)
	}
}

type countingSet struct{ looks map[string]int }

func (c countingSet) Has(key string) bool {
	c.looks[key]++
	return true
}

func TestEachDistinctWordIsCheckedOnce(t *testing.T) {
	set := countingSet{map[string]int{}}
	checker := Checker{List: set}
	for range 3 {
		if err := checker.Document("a.txt", strings.NewReader("to be or not to be")); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprint(set.looks); got != "map[be:1 not:1 or:1 to:1]" {
		t.Errorf("looked up %s", got)
	}
}

func FuzzDocument(f *testing.F) {
	for i, d := range documents {
		f.Add(uint8(i), d.text)
	}
	list := listOf("word")
	f.Fuzz(func(t *testing.T, kind uint8, text string) {
		checker := Checker{List: list}
		if err := checker.Document(documents[int(kind)%len(documents)].name, strings.NewReader(text)); err != nil && !errors.Is(err, ErrNotText) {
			t.Fatal(err)
		}
		for _, u := range checker.Unknown {
			if u.Line > len(text) || strings.Contains(u.Word, "\n") {
				t.Errorf("%q is at line %d of %d bytes", u.Word, u.Line, len(text))
			}
		}
	})
}
