package pdf

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
)

// worksheet has three pages, labelled from 311. The second has a field with a stale picture, a hidden layer, a note,
// and links to both of the others. All that is the first page's own is called secret.
func worksheet() []byte {
	const page = "<</Type/Page/Parent 2 0 R/Contents "
	return documenttest.Objects(
		"<</Type/Catalog/Pages 2 0 R/PageLabels<</Nums[0<</S/D/St 311>>]>>/Outlines<</First 16 0 R>>"+
			"/Names<</Dests<</Names[(end)[5 0 R/Fit](secret)[3 0 R/Fit]]>>>>/OCProperties<</OCGs[9 0 R 10 0 R]/D<</OFF[9 0 R]/Order[[(secret)10 0 R]9 0 R]>>>>"+
			"/AcroForm<</Fields[11 0 R]/NeedAppearances true/DA(/F 12 Tf 0 g)/DR<</Font<</F 15 0 R>>>>>>>>",
		"<</Type/Pages/Kids[3 0 R 4 0 R 5 0 R]/Count 3/MediaBox[0 0 300 200]/Resources<</Font<</F 15 0 R>>/Properties<</L 9 0 R/M 10 0 R>>>>>>",
		page+"6 0 R/Annots[12 0 R]>>",
		page+"7 0 R/Annots[13 0 R<</Subtype/Link/Rect[0 0 9 9]/A<</S/GoTo/D(end)>>>><</Subtype/Link/Rect[9 0 19 9]/Dest(secret)>>"+
			"<</Subtype/Text/Rect[200 0 220 20]/Contents(Ask about drains)>>]>>",
		page+"8 0 R>>",
		documenttest.Stream("", "/OC/M BDC BT/F 12 Tf 20 150 Td(secret)Tj ET EMC"),
		documenttest.Stream("", "BT/F 12 Tf 20 150 Td(Due)Tj ET/OC/L BDC 20 20 50 50 re f EMC"),
		documenttest.Stream("", "BT/F 12 Tf 20 150 Td(End)Tj ET"),
		"<</Type/OCG/Name(Answers)>>", "<</Type/OCG/Name(secret)>>", "<</T(form)/FT/Tx/Kids[12 0 R 13 0 R]>>",
		"<</Subtype/Widget/Parent 11 0 R/T(a)/V(secret value)/F 4/Rect[99 140 199 160]/P 3 0 R>>",
		"<</Subtype/Widget/Parent 11 0 R/T(b)/V(9500)/F 4/Rect[99 140 199 160]/P 4 0 R/AP<</N 14 0 R>>>>",
		documenttest.Stream("/Subtype/Form/BBox[0 0 100 20]/Resources<</Font<</F 15 0 R>>>>", "/Tx BMC BT/F 12 Tf 2 5 Td(1200)Tj ET EMC"),
		"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>", "<</Title(secret heading)/Dest(end)/Next 16 0 R>>")
}

func TestCutLooksAsItDidAndHoldsNothingElse(t *testing.T) {
	part, err := cut(t, worksheet(), 2, 3)
	if err != nil {
		t.Fatal(err)
	}
	f, _ := parse(part)
	catalog := f.dictionary(f.trailer["Root"])
	pages := f.list(f.dictionary(catalog["Pages"])["Kids"])
	annotations := f.list(f.dictionary(pages[0])["Annots"])
	if onward, back := f.list(f.dictionary(annotations[1])["Dest"]), f.dictionary(annotations[2])["Dest"]; onward == nil || onward[0] != pages[1] || back != nil {
		t.Errorf("the links lead to %v and %v", onward, back)
	}
	if !bytes.Contains(part, []byte("/Nums[ 0<</S/D/St 312>> 1<</S/D/St 313>>]")) {
		t.Errorf("the labels are lost: %s", part)
	}
	if everything := run(t, part, "qpdf", "--qdf", "--warning-exit-0", "FILE", "-"); strings.Contains(everything, "secret") {
		t.Errorf("it holds:\n%s", everything)
	}
	if run(t, part, "pdftoppm", "FILE") != run(t, worksheet(), "pdftoppm", "-f", "2", "FILE") {
		t.Error("its pages are drawn differently")
	}
	locked := []byte(run(t, documenttest.PDF("one", "two"), "qpdf", "--encrypt", "", "owner", "256", "--", "FILE", "-"))
	if part, err = cut(t, locked, 2, 2); err != nil || !strings.HasPrefix(run(t, part, "pdftotext", "FILE", "-"), "two") {
		t.Errorf("the cut of an encrypted file is %s, %v", part, err)
	}
}

func TestValuesNotesAndBookmarksAreRead(t *testing.T) {
	b, err := Open(t.Context(), bytes.NewReader(worksheet()), int64(len(worksheet())))
	if err != nil || b.Contents[0] != (book.Heading{Title: "secret heading", Path: "3"}) {
		t.Fatalf("got %+v, %v", b, err)
	}
	if texts, err := b.Texts(t.Context()); err != nil || texts[1] != "Due\n9500\nAsk about drains" {
		t.Errorf("got %q, %v", texts, err)
	}
	if page, err := b.Read("3"); !bytes.HasSuffix(page, []byte(">End")) {
		t.Errorf("the last page is %s, %v", page, err)
	}
}

func TestGlyphsAreSpelledAsTheyAreTyped(t *testing.T) {
	const fonts = "/Font<</F<</Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>/L<</Subtype/Type1/BaseFont/Courier/Encoding<</Differences[1/f_f_i/f_i]>>>>>>"
	got, err := textOf(t.Context(), onePage(fonts, `BT/F 12 Tf 72 700 Td[(it\264s )-111(\264)444(et)-111(\264)444(e)]TJ/L 12 Tf 0 -20 Td(o\001ce \002lter)Tj ET`))
	if !slices.Equal(got, []string{"it´s été\noffice filter"}) {
		t.Errorf("got %q, %v", got, err)
	}
	if got := strings.Map(asTyped, "使\u2f64\u2f45法\u2ed1\u2ef3"); got != "使用方法長龟" {
		t.Errorf("got %s", got)
	}
}

func TestHyphensAtTheEndsOfLinesAndPages(t *testing.T) {
	pages := []string{"care\ufffefully, carefully\nwell\ufffeknown, well-known\nRunge\ufffeKutta tide\ufffedependent light\ufffe12", "Header\nhouse"}
	settleHyphens(pages)
	const want = "carefully, carefully\nwell-known, well-known\nRunge-Kutta tidedependent light-12\n↩ lighthouse light-house RungeKutta tide-dependent light12"
	if pages[0] != want {
		t.Errorf("got %q", pages[0])
	}
}

func TestPatienceOutlastsAPauseButNotWork(t *testing.T) {
	tired := errors.New("tired")
	ctx, _ := withPatience(t.Context(), 250*time.Millisecond, tired)
	time.Sleep(600 * time.Millisecond)
	if ctx.Err() != nil && runtime.GOOS != "windows" {
		t.Error("idle time was counted")
	}
	for ctx.Err() == nil {
		runtime.Gosched()
	}
	if !errors.Is(context.Cause(ctx), tired) {
		t.Errorf("got %v", context.Cause(ctx))
	}
}

func TestDamagedCacheIsDropped(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "version", "code")
	for content, isKept := range map[string]bool{"machine code": true, "machine \x00\x00\x00\x00": false, "machine": false} {
		err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte("machine code"), 0o600))
		noteChecksums(folder)
		if err := errors.Join(err, os.WriteFile(name, []byte(content), 0o600)); err != nil || !dropDamaged(folder) {
			t.Fatal(err)
		}
		if _, err := os.Stat(name); (err == nil) != isKept {
			t.Errorf("%q: %v", content, err)
		}
	}
}
