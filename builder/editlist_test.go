package builder_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

func editList(t *testing.T, from []byte, options builder.EditOptions) ([]byte, error) {
	t.Helper()
	var out bytes.Buffer
	_, err := builder.EditList(t.Context(), &out, archivetest.Open(t, from), options)
	if err == nil {
		err = archivetest.Open(t, out.Bytes()).Check(t.Context())
	}
	return out.Bytes(), err
}

func listText(words []string) string { return strings.Join(words, "\n") + "\n" }

// codedBlocks returns the codes of the blocks of a packed list.
func codedBlocks(t *testing.T, whole []byte, name string) (codes []string) {
	t.Helper()
	a := (*archive.Archive)(archivetest.Open(t, whole))
	entry, err := a.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	r := container.NewReader(a.Container(), archive.Codecs())
	for i := range entry.Pieces {
		_, blocks, err := wordlist.Blocks(r, &entry.Pieces[i])
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range blocks {
			codes = append(codes, string(block.Code))
		}
	}
	return codes
}

func TestEditListCodesOnlyTheBlocksThatChange(t *testing.T) {
	words := synthetic.New(1).Words(20_000)
	const added, removed = 1000, 19_000
	before := slices.Delete(slices.Clone(words), added, added+1)
	files := archivetest.Files{"list": listText(before), "same": listText(before), "notes.txt": "Other text, which stays.\n"}
	packed := archivetest.Pack(t, files.FS(), builder.Options{Title: "Words"})

	edited, err := editList(t, packed, builder.EditOptions{Name: "list", Add: []string{words[added]}, Remove: []string{words[removed]}})
	if err != nil {
		t.Fatal(err)
	}
	last := words[len(words)-1]
	files["list"] = listText(slices.Delete(words, removed, removed+1))
	opened := archivetest.Open(t, edited)
	archivetest.Expect(t, opened, files)
	old, changed := codedBlocks(t, packed, "list"), 0
	for _, code := range codedBlocks(t, edited, "list") {
		if !slices.Contains(old, code) {
			changed++
		}
	}
	if changed != 2 || len(old) < 6 || opened.Title() != "Words" {
		t.Errorf("%d blocks of %d changed, and the title is %q", changed, len(old), opened.Title())
	}
	var lines []int
	for hit, err := range opened.Search(t.Context(), last) {
		if err == nil && hit.Name == "list" && hit.Text == last {
			lines = append(lines, hit.Line)
		}
	}
	if !slices.Equal(lines, []int{19_999}) {
		t.Errorf("the last entry is found at the lines %v", lines)
	}
}

func TestEditListKeepsTheFormOfTheFile(t *testing.T) {
	encode := func(with func(string) (string, error)) func(string) string {
		return func(text string) string {
			encoded, err := with(text)
			if err != nil {
				t.Fatal(err)
			}
			return encoded
		}
	}
	forms := map[string]func(string) string{
		"CRLF":            func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
		"no last end":     func(text string) string { return strings.TrimSuffix(text, "\n") },
		"byte order mark": func(text string) string { return "\ufeff" + text },
		"UTF-16":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String),
		"Latin-1":         encode(charmap.ISO8859_1.NewEncoder().String),
	}
	for _, count := range []int{5, 2000} {
		words := append(synthetic.New(2).Words(count), "zé")
		want := slices.Concat([]string{"aa"}, words[1:], []string{"zü"})
		for name, form := range forms {
			for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
				packed := archivetest.Pack(t, archivetest.Files{"list": form(listText(words))}.FS(), builder.Options{Codec: codec, Encoding: "latin1"})
				edited, err := editList(t, packed, builder.EditOptions{Add: []string{"zü", "aa"}, Remove: words[:1]})
				if err != nil {
					t.Fatalf("%s, %d words, %s: %v", name, count, codec, err)
				}
				archivetest.Expect(t, archivetest.Open(t, edited), archivetest.Files{"list": form(listText(want))})
			}
		}
	}
}

func TestEditListOutgrowsAndEmptiesPages(t *testing.T) {
	words := synthetic.New(3).Words(1000)
	packed := archivetest.Pack(t, archivetest.Files{"list": listText(words)}.FS(), builder.Options{})
	var many []string
	for i := range 200 {
		many = append(many, fmt.Sprintf("z%0999d", i))
	}
	for want, options := range map[string]builder.EditOptions{listText(slices.Concat(words, many)): {Add: many}, "": {Remove: words}} {
		edited, err := editList(t, packed, options)
		if err != nil {
			t.Fatal(err)
		}
		archivetest.Expect(t, archivetest.Open(t, edited), archivetest.Files{"list": want})
	}
}

func TestEditListRefusals(t *testing.T) {
	files := archivetest.Files{"a": "ant\nbee\ncaf\xe9\n", "b": "cow\ndog\n", "prose": "This is no list at all.\n"}
	packed := archivetest.Pack(t, files.FS(), builder.Options{Encoding: "latin1"})
	for _, c := range []struct {
		options builder.EditOptions
		kind    error
		message string
	}{
		{builder.EditOptions{Add: []string{"x"}}, wordlist.ErrManyLists, "a and b"},
		{builder.EditOptions{Name: "c", Add: []string{"x"}}, fs.ErrNotExist, "c"},
		{builder.EditOptions{Name: "a", Add: []string{"x\ny"}}, builder.ErrOptions, "one line"},
		{builder.EditOptions{Name: "a", Add: []string{"x"}, Remove: []string{"x"}}, builder.ErrOptions, "both"},
		{builder.EditOptions{Name: "prose", Add: []string{"x"}}, nil, "not a sorted list"},
		{builder.EditOptions{Name: "a", Remove: []string{"Ant"}}, nil, "not in the list"},
		{builder.EditOptions{Name: "a", Add: []string{"猫"}}, nil, "lacks"},
	} {
		out, err := editList(t, packed, c.options)
		if err == nil || c.kind != nil && !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.message) || len(out) > 0 {
			t.Errorf("%+v wrote %d bytes, with the error %v", c.options, len(out), err)
		}
	}
}

func ExampleEditList() {
	ctx := context.Background()
	open := func(b *bytes.Buffer) *format.Archive {
		opened, err := format.Open(bytes.NewReader(b.Bytes()), int64(b.Len()))
		if err != nil {
			log.Fatal(err)
		}
		return opened
	}
	var packed, edited bytes.Buffer
	if _, err := builder.Pack(ctx, &packed, fstest.MapFS{"animals": {Data: []byte("ant\nbee\nzebra\n")}}, builder.Options{}); err != nil {
		log.Fatal(err)
	}
	change := builder.EditOptions{Add: []string{"quagga"}, Remove: []string{"bee"}}
	if _, err := builder.EditList(ctx, &edited, open(&packed), change); err != nil {
		log.Fatal(err)
	}
	for word, err := range open(&edited).Words(ctx, "") {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(word)
	}
	// Output:
	// ant
	// quagga
	// zebra
}
