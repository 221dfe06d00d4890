package builder_test

import (
	"image/color"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func expectStyled(t *testing.T, packed []byte, name string, page int, text string, runs ...format.Run) {
	t.Helper()
	gotText, gotRuns, err := archivetest.Open(t, packed).ReadStyledPage(name, page)
	if err != nil || gotText != text || !slices.Equal(gotRuns, runs) {
		t.Errorf("page %d of %s is %q with %+v, %v; want %q with %+v", page, name, gotText, gotRuns, err, text, runs)
	}
}

func TestStylesOfThePatentsTable4(t *testing.T) {
	a, b := format.Style{Font: "A"}, format.Style{Font: "B"}
	runs := []format.Run{{Start: 50, Style: a}, {Start: 75, Style: b}, {Start: 80, Style: a}}
	text := strings.Repeat("a line\r\n", 13)
	files := archivetest.Files{"plain": text, "styled": text}
	for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
		packed := archivetest.Pack(t, files.FS(), builder.Options{Codec: codec, Styles: map[string][]format.Run{"styled": runs}})
		expectStyled(t, packed, "styled", 1, text, runs...)
		expectStyled(t, packed, "plain", 1, strings.ReplaceAll(text, "\r", ""))
		archivetest.Expect(t, archivetest.Open(t, packed), files)
	}
}

func TestStyleCarriesIntoAClonedPage(t *testing.T) {
	loud := format.Style{Traits: format.Italic | format.Subscript, Size: 18, Color: color.RGBA{A: 255}, Background: color.RGBA{1, 2, 3, 255}}
	packed := archivetest.Pack(t, archivetest.Files{"a": "one\ftwo\fthree\ffour"}.FS(), builder.Options{
		Styles: map[string][]format.Run{"a": {{Start: 1, Style: loud}, {Start: 10}, {Start: 14, Style: loud}, {Start: 18}}},
	})
	for _, copied := range []bool{false, true} {
		clone := archivetest.Clone(t, packed, builder.CloneOptions{Pages: "2-", Copy: copied})
		expectStyled(t, clone, "a", 2, "two\f", format.Run{Style: loud})
		expectStyled(t, clone, "a", 3, "three\f", format.Run{Style: loud}, format.Run{Start: 2})
		expectStyled(t, clone, "a", 4, "four", format.Run{Style: loud})
	}
}

func TestStylesFromTerminalCodes(t *testing.T) {
	files := archivetest.Files{"log": "\x1b[92ma\x1b[38;5;208mb\x1b[K\x1b[39;48;5;244mc\x1b[m", "man": "N\bNA\bA _\bx\n"}
	packed := archivetest.Pack(t, files.FS(), builder.Options{})
	expectStyled(t, packed, "log", 1, "abc",
		format.Run{Style: format.Style{Color: color.RGBA{0, 255, 0, 255}}},
		format.Run{Start: 1, Style: format.Style{Color: color.RGBA{255, 135, 0, 255}}},
		format.Run{Start: 2, Style: format.Style{Background: color.RGBA{128, 128, 128, 255}}})
	expectStyled(t, packed, "man", 1, "NA x\n",
		format.Run{Style: format.Style{Traits: format.Bold}}, format.Run{Start: 2},
		format.Run{Start: 3, Style: format.Style{Traits: format.Underline}}, format.Run{Start: 4})
	archivetest.Expect(t, archivetest.Open(t, packed), files)
}

func TestWrongStylesAreRefused(t *testing.T) {
	fsys := archivetest.Files{"a": "crème", "latin": "cr\xe8me", "folder/b": "b"}.FS()
	for _, c := range []struct {
		name string
		runs []format.Run
		want string
	}{
		{"a", []format.Run{{Start: 2}, {Start: 2}}, "out of order"},
		{"a", []format.Run{{Start: 7}}, "outside the file"},
		{"a", []format.Run{{Start: 3}}, "inside a character"},
		{"a", []format.Run{{Style: format.Style{Size: -1}}}, "a size outside"},
		{"a", []format.Run{{Style: format.Style{Color: color.RGBA{R: 255}}}}, "not opaque"},
		{"latin", nil, "must be UTF-8"},
		{"folder", nil, "is not a file"},
		{"absent", nil, "is not a file"},
	} {
		_, err := builder.Pack(t.Context(), io.Discard, fsys, builder.Options{Styles: map[string][]format.Run{c.name: c.runs}})
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), c.name+": ") {
			t.Errorf("%s with %+v: got %v, want %q", c.name, c.runs, err, c.want)
		}
	}
}
