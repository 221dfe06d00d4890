package builder_test

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/words/wordlist"
)

// packWithNearCopies fails a test whose files have stopped giving any.
func packWithNearCopies(t *testing.T, files archivetest.Files, options builder.Options) []byte {
	t.Helper()
	whole, tally := pack(t, files, options), new(container.Tally)
	if err := (*archive.Archive)(archivetest.Open(t, whole)).Container().CheckRecords(tally); err != nil {
		t.Fatal(err)
	}
	if tally[container.TypeCopyRecipes].Records == 0 {
		t.Fatal("the archive has no near copies")
	}
	return whole
}

// hiddenText returns the content of an entry that the file system does not show.
func hiddenText(t *testing.T, whole []byte, name string) string {
	t.Helper()
	a := (*archive.Archive)(archivetest.Open(t, whole))
	entries, err := a.Entries()
	i, found := archive.Find(entries, name)
	if err != nil || !found {
		t.Fatalf("no entry %q: %v", name, err)
	}
	var text bytes.Buffer
	if _, err := text.ReadFrom(a.Content(&entries[i])); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestMarkdownThatIsANearCopyIsRenderedWhole(t *testing.T) {
	text, data := prose(1, 20_000), noise(2, 100_000)
	files := archivetest.Files{"a.md": text, "b.md": text + "The end.\n", "a.bin": data, "b.bin": data + "!"}
	near := packWithNearCopies(t, files, builder.Options{Target: builder.HTML})
	plain := pack(t, files, builder.Options{Target: builder.HTML, Level: builder.Fast})
	const view = container.ViewPrefix + "b.md"
	if got, want := hiddenText(t, near, view), hiddenText(t, plain, view); got != want {
		t.Errorf("the rendering has %d bytes, want %d", len(got), len(want))
	}
}

func TestANearCopyMayHaveMoreOfItsOwnThanAChunkHolds(t *testing.T) {
	shared := noise(1, 4<<20)
	files := archivetest.Files{"a": shared, "b": shared + noise(2, codec.MaxChunk+1<<20)}
	archivetest.Expect(t, archivetest.Open(t, packWithNearCopies(t, files, builder.Options{Level: builder.Best})), files)
}

func TestEditListAmongRecipes(t *testing.T) {
	words := synthetic.New(1).Words(8000)
	files := documents()
	files["first"], files["second"] = listText(words), listText(words[1:])
	whole := packWithNearCopies(t, files, builder.Options{})
	if _, err := editList(t, whole, builder.EditOptions{Remove: words[7:8]}); !errors.Is(err, wordlist.ErrManyLists) {
		t.Errorf("with a list and its near copy, and no name: %v", err)
	}
	for name, list := range map[string][]string{"first": words, "second": words[1:]} {
		edited, err := editList(t, whole, builder.EditOptions{Name: name, Remove: list[7:8]})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		want := maps.Clone(files)
		want[name] = listText(slices.Delete(slices.Clone(list), 7, 8))
		archivetest.Expect(t, archivetest.Open(t, edited), want)
	}
}

func TestEditListMakesAnUpdateWhole(t *testing.T) {
	words := synthetic.New(1).Words(8000)
	base := archivetest.Open(t, pack(t, archivetest.Files{"list": listText(words), "notes": prose(1, 9000)}, builder.Options{}))
	files := archivetest.Files{"list": listText(words[1:]), "notes": prose(1, 9000) + "More.\n"}
	update := archivetest.Open(t, packWithNearCopies(t, files, builder.Options{Base: base}))
	var edited bytes.Buffer
	err := update.SetBase(base)
	if err == nil {
		_, err = builder.EditList(t.Context(), &edited, update, builder.EditOptions{Remove: words[1:2]})
	}
	if err != nil {
		t.Fatal(err)
	}
	files["list"] = listText(words[2:])
	archivetest.Expect(t, archivetest.Open(t, edited.Bytes()), files)
}

func TestEditListKeepsTheViewsOfOtherFiles(t *testing.T) {
	words := synthetic.New(1).Words(8000)
	files := archivetest.Files{"list": listText(words), "notes.md": "# Notes\n"}
	page := pack(t, files, builder.Options{Target: builder.HTML})
	edited, err := editList(t, page, builder.EditOptions{Remove: words[:1], Target: builder.HTML})
	if err != nil {
		t.Fatal(err)
	}
	if view := container.ViewPrefix + "notes.md"; hiddenText(t, edited, view) != hiddenText(t, page, view) {
		t.Error("the rendering has changed")
	}
}
