package browsertest_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/browsertest"
)

const shownText = `document.querySelector("#stage pre").textContent`

func encoded(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	saved, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func (r reader) expectSaved(want string) {
	r.t.Helper()
	r.menu("#save-file")
	if got := r.downloaded(); string(got) != want {
		r.t.Errorf("saved %d bytes, %.80q; want %d, %.80q", len(got), got, len(want), want)
	}
}

func TestText(t *testing.T) {
	b := browsertest.Launch(t)
	t.Run("encodings", func(t *testing.T) {
		const text = "Crème “brûlée”\nsecond line\n"
		plain := files{
			"bom.txt": "\ufeff" + text, "crlf.txt": strings.ReplaceAll(text, "\n", "\r\n"), "cr.txt": strings.ReplaceAll(text, "\n", "\r"),
			"le.txt":   encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text),
			"be.txt":   encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
			"1252.txt": encoded(t, charmap.Windows1252, text),
		}
		fsys, pages := plain.FS(), files{}
		for name, e := range map[string]encoding.Encoding{
			"gbk": simplifiedchinese.GBK, "shift_jis": japanese.ShiftJIS, "iso-2022-jp": japanese.ISO2022JP, "utf-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		} {
			pages[name+".HTM"] = encoded(t, e, "<meta charset="+name+"><p>中文 in "+name)
			fsys[name+".HTM"] = pages.FS()[name+".HTM"]
		}
		r := open(t, b, onDisk(t, pack(t, fsys, builder.Options{})), "#?q=brulee")
		r.WaitText("#tally", "6 matches")
		for name := range plain {
			r.visit("#" + name)
			r.Wait("path.textContent+"+shownText, name+text)
		}
		r.visit("#be.txt")
		r.WaitText("#path", "be.txt")
		r.expectSaved(plain["be.txt"])
		for name := range pages {
			r.visit("#" + name)
			r.page.WaitText("p", "中文 in "+strings.TrimSuffix(name, ".HTM"))
		}
		r.visit("#gbk.HTM")
		r.WaitText("#path", "gbk.HTM")
		r.expectSaved(pages["gbk.HTM"])
	})
	t.Run("odd names", func(t *testing.T) {
		links := map[string]string{
			"a b.txt": "a b.txt", "a#b.txt": "a%23b.txt", "100%.txt": "100%.txt", "%41.txt": "%2541.txt", "-dash.txt": "-dash.txt", "?q=x": "%3Fq=x",
			"bad\xff.txt": "bad%FF.txt", "bad\xfe.txt": "bad%FE.txt", "日本.txt": "日本.txt", `back\slash`: "back%5Cslash", "c:d": "./c:d", "__proto__": "__proto__",
		}
		odd := files{}
		for name, href := range links {
			odd[name] = fmt.Sprintf("%x.", name)
			odd["index.html"] += fmt.Sprintf(`<a id="x%x" href="%s">link</a> `, name, href)
		}
		r := open(t, b, onDisk(t, verbatim(t, odd)), "")
		for name := range links {
			r.page.Click(fmt.Sprintf("#x%x", name))
			r.Wait(shownText, odd[name])
			r.Eval("history.back()")
		}
		r.Click("#toggle")
		r.Wait("document.querySelectorAll('#contents a').length", fmt.Sprint(len(odd)))
		seen := map[string]bool{}
		for i := range len(odd) {
			r.Click(fmt.Sprintf("#contents li:nth-child(%d) a", i+1))
			r.Wait(fmt.Sprintf("!!document.querySelector('#contents li:nth-child(%d) [aria-current]')", i+1), "true")
			seen[r.Eval("document.querySelector('#stage pre')?.textContent ?? ''")] = true
		}
		for name := range links {
			if !seen[odd[name]] {
				t.Errorf("the contents do not lead to %q", name)
			}
		}
	})
	t.Run("pages, styles and print", func(t *testing.T) {
		text := "one\fb\bbo\bold _\bu \x1b[38;2;1;2;3mé\x1b[0m plain\f" + strings.Repeat("three\n", 300)
		r := open(t, b, onDisk(t, packFiles(t, files{"man.txt": text})), "")
		r.shows("of 3")
		r.Wait(shownText, "one")
		r.Press(kb.ArrowRight)
		r.Wait(shownText, "bold u é plain")
		r.Wait(all("pre .bold,pre .underline", "innerText"), "bo|u")
		r.Wait(`getComputedStyle([...document.querySelectorAll("pre span")].find(e => e.innerText == "é")).color`, "rgb(1, 2, 3)")
		r.expectSaved(text)
		r.Click("[rel=next]")
		r.shows("three")
		if sheets := bytes.Count(r.Print(), []byte("/Type /Page\n")); sheets < 4 {
			t.Errorf("300 lines print on %d sheets", sheets)
		}
	})
	t.Run("every codec", func(t *testing.T) {
		prose := string(synthetic.New(2).Text(150_000))
		words := slices.Compact(slices.Sorted(slices.Values(strings.Fields(prose))))
		content := files{"prose.txt": prose, "words": strings.Join(words, "\n") + "\n", "blob": strings.ReplaceAll(prose, "e", "\x00\x01\x02\x03\x04\x05\x06\x07\x00\x00\x00\x00\x00\x00")}
		for _, options := range []builder.Options{{Blobs: builder.XZ}, {Codec: builder.Classic, Blobs: builder.Zstd}} {
			r := open(t, b, onDisk(t, pack(t, content.FS(), options)), "")
			for name, want := range content {
				r.visit("#" + name)
				r.WaitText("#path", name)
				r.expectSaved(want)
			}
		}
	})
}
