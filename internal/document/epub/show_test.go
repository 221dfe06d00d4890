package epub_test

import (
	"bytes"
	"crypto/sha1" //nolint:gosec // the standard prescribes it
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/internal/site/resolve"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
)

func TestOnlyChaptersThatAreNotWellFormedAreMended(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?><p/>`)
	for chapter, want := range map[string]string{
		wide: "", `<!DOCTYPE html [<!ENTITY knot "knot">]><p>&knot;</p>`: "",
		`<p><script src="a/b.js"/><br/>&mdash;</p>`: `<p><script src="a/b.js"></script><br/>&mdash;</p>`,
	} {
		files := documenttest.BookFiles("")
		files["OPS/part 1.xhtml"] = chapter
		b := mustOpen(t, documenttest.Zip(files))
		b.Mend()
		if m := b.Member("OPS/part 1.xhtml"); string(b.Rendered) != want || (m.Type == resolve.XHTML) != (want == "") {
			t.Errorf("%q became %q, of %s", chapter, b.Rendered, m.Type)
		}
	}
}

func TestSpineOfPicturesForeignFilesAndFixedPages(t *testing.T) {
	files := documenttest.BookFiles("one", "two")
	files["OPS/a.png"], files["OPS/b.json"] = "bytes", "{}"
	files["OPS/book.opf"] = strings.NewReplacer(`idref="c1"`, `idref="a"`, `idref="c2"`, `idref="b"`,
		"<metadata>", `<metadata><meta property="rendition:layout">pre-paginated</meta>`, "<manifest>",
		`<manifest><item id="a" href="a.png" media-type="image/png" fallback="c1"/><item id="b" href="b.json" fallback="c2"/>`).Replace(files["OPS/book.opf"])
	b := mustOpen(t, documenttest.Zip(files))
	texts, err := b.Texts(t.Context())
	if first, _ := b.Read(b.Chapters[0].Path); strings.Join(texts, "") != "one\ntwo\n" || !bytes.Contains(first, []byte(`src="./a.png"`)) || !b.Chapters[1].Fixed {
		t.Errorf("got %q, %v, %+v", texts, err, b.Chapters)
	}
}

func TestObfuscatedFontsAreRestored(t *testing.T) {
	const name = "urn:uuid:41414141-4141-4141-4141-414141414142"
	standard := sha1.Sum([]byte(name)) //nolint:gosec // as above
	for algorithm, start := range map[string][]byte{
		"http://www.idpf.org/2008/embedding": bytes.Repeat(standard[:], 52), "http://ns.adobe.com/pdf/enc#RC": bytes.Repeat([]byte("AAAAAAAAAAAAAAAB"), 64),
	} {
		files := documenttest.BookFiles("")
		files["font"] = string(start) + "\x00"
		files["OPS/book.opf"] = strings.NewReplacer("<package", `<package unique-identifier="u"`,
			"<metadata>", `<metadata><dc:identifier id="u"> `+name+`</dc:identifier>`).Replace(files["OPS/book.opf"])
		files["META-INF/encryption.xml"] = `<encryption><EncryptedData><EncryptionMethod Algorithm="` + algorithm +
			`"/><CipherData><CipherReference URI="font"/></CipherData></EncryptedData></encryption>`
		if font, err := mustOpen(t, documenttest.Zip(files)).Read("font"); !bytes.Equal(font, make([]byte, len(start)+1)) {
			t.Errorf("%s: got %.40q, %v", algorithm, font, err)
		}
	}
}
