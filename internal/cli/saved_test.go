package cli_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// saved is one file that has been through pack, cat and extract, and has come back exactly.
type saved struct {
	*testing.T
	folder string
	size   int64
}

func (s saved) sheaf(args ...string) string {
	s.Helper()
	cmd, stderr := exec.Command("sheaf", args...), new(bytes.Buffer)
	cmd.Dir, cmd.Stderr = s.folder, stderr
	out, err := cmd.Output()
	if err != nil {
		s.Fatalf("sheaf %q: %v: %s", args, err, stderr)
	}
	return string(out)
}

func save(t *testing.T, name, content string, flags ...string) saved {
	t.Helper()
	s := saved{T: t, folder: t.TempDir()}
	if err := os.WriteFile(filepath.Join(s.folder, name), []byte(content), 0o666); err != nil {
		t.Skipf("this file system cannot hold the name %q", name)
	}
	s.sheaf(append(append([]string{"pack", "-o", "a.sheaf", "--level", "fast"}, flags...), "--", name)...)
	s.sheaf("extract", "a.sheaf", "--target", "out", "--", name)
	extracted, err := os.ReadFile(filepath.Join(s.folder, "out", name))
	if err != nil || string(extracted) != content || s.sheaf("cat", "a.sheaf", "--", name) != content {
		t.Errorf("%q did not come back exactly: %v", name, err)
	}
	info, err := os.Stat(filepath.Join(s.folder, "a.sheaf"))
	if err != nil {
		t.Fatal(err)
	}
	s.size = info.Size()
	return s
}

func (s saved) search(query string) string {
	s.Helper()
	return s.sheaf("search", "a.sheaf", query)
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	t.Parallel()
	// The first page is all ASCII, so the encoding shows only later.
	source := synthetic.New(1)
	text := "Crumble\n" + string(source.Text(70_000)) + strings.NewReplacer("ka", "kä", ".\n", " “crème\nbrûlée” €5.\n").Replace(string(source.Text(30_000)))
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	clean := save(t, "a.txt", text)
	hits := clean.search("creme brulee") + clean.search("crumble")
	for name, content := range map[string]string{
		"BOM": "\ufeff" + text, "CRLF": crlf, "CR": strings.ReplaceAll(text, "\n", "\r"),
		"Windows-1252":        encode(t, charmap.Windows1252, crlf),
		"UTF-16LE":            encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		"UTF-16BE":            encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
		"UTF-16 with no mark": encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
		"a stray byte":        strings.Replace(text, "è", "\xe8", 1),
		"mixed line ends":     strings.Replace(text, "\n", "\r\n", 100),
		"coloured":            strings.ReplaceAll(text, "crème", "\x1b[31mcr\x1b[1mème\x1b[m"),
	} {
		t.Run(name, func(t *testing.T) {
			s := save(t, "a.txt", content)
			if got := s.search("creme brulee") + s.search("crumble"); got != hits {
				t.Errorf("the hits are %.200q, want %.200q", got, hits)
			}
			if 10*s.size > 11*clean.size {
				t.Errorf("%d bytes, and the clean file only %d", s.size, clean.size)
			}
		})
	}
}

func TestCharsets(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, head, line string
		charset          encoding.Encoding
		flags            []string
	}{
		{"a.html", `<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=Shift_JIS">`, "地下鉄の表", japanese.ShiftJIS, nil},
		{"a.HTM", `<meta charset=gbk>`, "北京地铁", simplifiedchinese.GBK, []string{"--encoding", "koi8-r"}},
		{"a.xml", `<?xml version="1.0" encoding="EUC-JP"?>`, "路線図", japanese.EUCJP, nil},
		{"a.py", "# -*- coding: koi8-r -*-", "ёжик", charmap.KOI8R, nil},
		{"stale.html", `<meta charset=iso-8859-1>`, "crème", unicode.UTF8, nil},
		{"a.txt", "", "地下鉄の表", japanese.ShiftJIS, []string{"--encoding", "Shift_JIS"}},
		{"b.txt", "", "ёжик", charmap.Windows1251, []string{"--encoding", "cp1251"}},
		{"c.txt", "", "ёжик", unicode.UTF8, []string{"--encoding", "cp1251"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := save(t, c.name, encode(t, c.charset, c.head+"\n"+c.line+"\n"), c.flags...)
			if got, want := s.search(c.line), c.name+":2:"+c.line+"\n"; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}

func TestOddNames(t *testing.T) {
	t.Parallel()
	names := []string{"PAGE.HTML", "two words.html", "#1.html", "100%25.html", "-n.html", "[a]{b}.html", "é.Html"}
	if runtime.GOOS != "windows" {
		names = append(names, "caf\xe9.html", "a:1:b.html", `*?\.html`)
	}
	for _, name := range names {
		t.Run("", func(t *testing.T) {
			if got, want := save(t, name, "<b>fox</b>").search("fox"), name+":1:fox\n"; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
}
