package pdf

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/documenttest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func textOf(ctx context.Context, file []byte) ([]string, error) {
	return Text(ctx, bytes.NewReader(file), int64(len(file)))
}

func cut(t *testing.T, file []byte, first, last int) ([]byte, error) {
	return Cut(t.Context(), bytes.NewReader(file), int64(len(file)), container.Pages{{First: first, Last: last}})
}

// run gives a program a file in place of the argument FILE, and returns its output.
func run(t *testing.T, file []byte, program string, args ...string) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "a.pdf")
	if err := os.WriteFile(name, file, 0o600); err != nil {
		t.Fatal(err)
	}
	args[slices.Index(args, "FILE")] = name
	out, err := exec.Command(testtool.Need(t, program), args...).Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

// onePage takes more objects for the page to refer to, which are numbered from 5.
func onePage(resources, content string, more ...string) []byte {
	return documenttest.Objects(append([]string{
		"<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>",
		"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R/Resources<<" + resources + ">>>>", documenttest.Stream("", content),
	}, more...)...)
}

func TestEachPageOfALongBookHasItsText(t *testing.T) {
	var want []string
	for page := range 2*pagesAtATime + 1 {
		want = append(want, fmt.Sprintf("page %d\nof the book", page+1))
	}
	pages := slices.Clone(want)
	pages[1], want[1] = "", ""
	pages[2], want[2] = "a bow-\nline", "a bowline\n↩ bow-line"
	if got, err := textOf(t.Context(), documenttest.PDF(pages...)); !slices.Equal(got, want) || err != nil {
		t.Errorf("got %.20q, %v", got, err)
	}
}

func TestPagesAfterALargePictureADamagedPageAndAForm(t *testing.T) {
	const font = "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>/XObject<</I 6 0 R>>>>"
	file := documenttest.Objects(
		"<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/MediaBox[0 0 600 800]/Kids[3 0 R 99 0 R 4 0 R]/Count 3>>",
		"<</Type/Page/Parent 2 0 R/Contents 5 0 R"+font+">>",
		"<</Type/Page/Parent 2 0 R/Annots[<</Subtype/Widget/Rect[50 600 250 620]/AP<</N 7 0 R>>>>]>>",
		documenttest.Stream("", "/I Do BT/F 10 Tf 50 700 Td(caption)Tj ET"),
		documenttest.Stream("/Subtype/Image/Width 4096/Height 4096/BitsPerComponent 8/ColorSpace/DeviceGray", strings.Repeat("x", bytesAtATime)),
		documenttest.Stream("/Subtype/Form/BBox[0 0 200 20]"+font, "BT/F 10 Tf 2 5 Td(filled in)Tj ET"))
	if got, err := textOf(t.Context(), file); !slices.Equal(got, []string{"caption", "", "filled in"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

// Each glyph is drawn apart, from left to right, as Chromium does it.
func TestShapedScriptsAreReadAsTheyAreTyped(t *testing.T) {
	draw := func(clusters ...string) (content string) {
		for _, text := range clusters {
			// Two glyphs of Courier, which are 6 wide, stand for each cluster.
			glyphs := "(a)Tj 6 0 Td(b)Tj 6 0 Td"
			if text == " " {
				content += " ( )Tj 6 0 Td "
				continue
			}
			units := ""
			for _, r := range text {
				units += fmt.Sprintf("%04x", r)
			}
			content += "/Span<</ActualText<feff" + units + ">>>BDC " + glyphs + " EMC"
		}
		return "BT/F 10 Tf 50 700 Td" + content + " ET"
	}
	for want, content := range map[string]string{
		"किताब ले लो\n":  draw("कि", "ता", "ब", " ", "ले", " ", "लो"),
		"سلام 12 باب\n":  draw("ب", "ا", "ب", " ", "1", "2", " ", "م", "لا", "س"),
		"Say שלום now\n": draw("Say", " ", "ם", "ו", "ל", "ש", " ", "now"),
		"ที่นี่\n":       "0 1 -1 0 800 0 cm " + draw("ที่", "นี่"),
	} {
		got, err := textOf(t.Context(), onePage("/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>", content))
		if !slices.Equal(got, []string{want}) || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestFilesThatCannotBeRead(t *testing.T) {
	for want, file := range map[error][]byte{errNotPDF: []byte("<html>"), errDamaged: []byte("%PDF-1.4\nand no more")} {
		if _, err := textOf(t.Context(), file); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	encrypted := func(password string) []byte {
		return []byte(run(t, documenttest.PDF("text"), "qpdf", "--encrypt", password, "owner", "256", "--", "FILE", "-"))
	}
	if _, err := textOf(t.Context(), encrypted("secret")); !errors.Is(err, errLocked) {
		t.Errorf("a password gave %v", err)
	}
	if got, err := textOf(t.Context(), encrypted("")); !slices.Equal(got, []string{"text"}) {
		t.Errorf("a file that opens with no password gave %q, %v", got, err)
	}
}

func TestEndlessPageIsGivenUp(t *testing.T) {
	// Each form draws the next one many times, and the last does nothing many times.
	const form = "/Type/XObject/Subtype/Form/BBox[0 0 9 9]"
	endless := onePage("/XObject<</A 5 0 R/B 6 0 R>>", strings.Repeat("/A Do ", 1000),
		documenttest.Stream(form, strings.Repeat("/B Do ", 1000)), documenttest.Stream(form, strings.Repeat("q Q ", 100_000)))
	usual := stepLimit
	stepLimit = 200 * time.Millisecond
	_, err := textOf(t.Context(), endless)
	if stepLimit = usual; !strings.Contains(fmt.Sprint(err), "took over 200ms") {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := textOf(ctx, endless); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a deadline gave %v", err)
	}
	if got, err := textOf(t.Context(), documenttest.PDF("next")); !slices.Equal(got, []string{"next"}) {
		t.Errorf("the next file gave %q, %v", got, err)
	}
}

func TestCutHoldsNothingOfOtherPages(t *testing.T) {
	book := documenttest.PDF("secret one", "kept two", "kept three", "secret four")
	part, err := cut(t, book, 2, 3)
	if again, _ := cut(t, book, 2, 3); err != nil || !bytes.Equal(again, part) {
		t.Fatalf("error %v, or other bytes the second time", err)
	}
	if got, err := textOf(t.Context(), part); !slices.Equal(got, []string{"kept two", "kept three"}) {
		t.Errorf("got %q, %v", got, err)
	}
	run(t, part, "qpdf", "--check", "FILE")
	if everything := run(t, part, "qpdf", "--qdf", "--preserve-unreferenced", "FILE", "-"); strings.Contains(everything, "secret") ||
		!strings.Contains(everything, "kept two") {
		t.Errorf("it holds:\n%s", everything)
	}
	if got, want := run(t, part, "pdftotext", "FILE", "-"), run(t, book, "pdftotext", "-f", "2", "-l", "3", "FILE", "-"); got != want {
		t.Errorf("pdftotext gives %q, want %q", got, want)
	}
}

func TestCutOfAllPagesOrNone(t *testing.T) {
	book := documenttest.PDF("one", "two")
	if part, err := cut(t, book, 1, container.LastPage); part != nil || err != nil {
		t.Errorf("all pages gave %d bytes, %v", len(part), err)
	}
	if _, err := cut(t, book, 3, 4); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no page gave %v", err)
	}
}

// asSaved writes objects as PDFium does.
func asSaved(file []byte) []byte {
	return bytes.ReplaceAll(file, []byte(">>stream\n"), []byte(">>stream\r\n"))
}

func rewrite(saved []byte) ([]byte, error) {
	f, err := parse(saved)
	if err != nil {
		return nil, err
	}
	return f.rewrite([]int{0})
}

func TestResourcesAreKeptOnlyIfTheyAreDrawn(t *testing.T) {
	const form = "/Subtype/Form"
	for filter, drawsB := range map[string]string{
		"": "/B#20 Do", "/Filter/ASCIIHexDecode": "2f42 233230 20446f>", "/Filter[/ASCII85Decode]": "01$m=0H`c%~>",
	} {
		out, err := rewrite(asSaved(onePage("/XObject<</A 5 0 R/B#20 6 0 R/C 7 0 R>>", "/A Do",
			documenttest.Stream(form+filter, drawsB), documenttest.Stream(form, "% kept"), documenttest.Stream(form, "% secret"))))
		if !bytes.Contains(out, []byte("kept")) || bytes.Contains(out, []byte("secret")) {
			t.Errorf("%s: got %s, %v", filter, out, err)
		}
	}
}

func FuzzRewrite(f *testing.F) {
	f.Add(asSaved(documenttest.PDF("t(w)o")))
	f.Fuzz(func(t *testing.T, file []byte) {
		if once, err := rewrite(file); err == nil {
			if _, err := parse(once); err != nil {
				t.Errorf("%q does not parse", once)
			}
		}
	})
}

func FuzzArrange(f *testing.F) {
	f.Add("aب1 \u064e", []byte{0, 9, 3, 200, 7})
	f.Fuzz(func(t *testing.T, text string, places []byte) {
		var clusters []cluster
		for i, r := range []rune(text)[:min(len([]rune(text)), len(places))] {
			left := float64(places[i] % 64)
			clusters = append(clusters, cluster{text: string(r), left: left, right: left + 5, base: float64(places[i] / 64 * 12), em: 10})
		}
		arranged := arrange(slices.Clone(clusters))
		for _, c := range clusters {
			if !isMark(c) && !strings.Contains(arranged, c.text) {
				t.Errorf("%q is missing from %q", c.text, arranged)
			}
		}
	})
}
