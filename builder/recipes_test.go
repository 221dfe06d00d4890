package builder_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func documents() archivetest.Files {
	random := synthetic.New(20)
	picture := streamtest.PNG(random, 200)
	return archivetest.Files{
		"paper.pdf":    string(streamtest.PDFObjects(random.Text(60_000), streamtest.Type1Font(random, 200), random.Text(9000))) + noise(21, 5000),
		"notes.txt.gz": string(streamtest.Gzip(random.Text(90_000))),
		"book.epub":    string(streamtest.ZipMembers(random.Text(40_000), picture, random.Noise(300))),
		"picture.png":  string(streamtest.PNG(random, 150)),
		"plain.txt":    prose(22, 3000),
	}
}

func pack(t *testing.T, files archivetest.Files, options builder.Options) []byte {
	t.Helper()
	return archivetest.Pack(t, files.FS(), options)
}

// expectSound also holds the text of each page, which search and the reader use, to that of an archive without recipes.
func expectSound(t *testing.T, a *format.Archive, files archivetest.Files) {
	t.Helper()
	archivetest.Expect(t, a, files)
	if err := a.Check(t.Context()); err != nil {
		t.Error(err)
	}
	plain := archivetest.Open(t, pack(t, files, builder.Options{Level: builder.Fast}))
	if !slices.Equal(pageTexts(t, a), pageTexts(t, plain)) {
		t.Error("the pages differ from those of a plain archive")
	}
}

func pageTexts(t *testing.T, a *format.Archive) (pages []string) {
	t.Helper()
	opened := (*archive.Archive)(a)
	entries, err := opened.Entries()
	r := container.NewReader(opened.Container(), archive.Codecs())
	for _, e := range archive.Under(entries, ".") {
		for i := 0; i < len(e.Pieces) && e.Kind == container.Text && err == nil; i++ {
			var page *container.Page
			if page, err = r.Page(&e.Pieces[i]); err == nil {
				pages = append(pages, fmt.Sprint(e.Name, e.Pieces[i].Number, e.Pieces[i].Line, page.Form, string(page.Text)))
			}
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func TestStreamsAreOpened(t *testing.T) {
	files := documents()
	opened, plain := pack(t, files, builder.Options{Level: builder.Best}), pack(t, files, builder.Options{Level: builder.Fast})
	expectSound(t, archivetest.Open(t, opened), files)
	if 10*len(opened) > 9*len(plain) || slices.Contains(recordTypes(t, plain), container.TypeStreamRecipes) {
		t.Errorf("opened: %d bytes; at the fast level: %d", len(opened), len(plain))
	}
	for _, options := range []builder.CloneOptions{{}, {Names: []string{"*.pdf", "*.txt"}}, {Names: []string{"*.pdf", "*.txt"}, Copy: true}} {
		want := maps.Clone(files)
		maps.DeleteFunc(want, func(name, _ string) bool { return options.Names != nil && name != "paper.pdf" && name != "plain.txt" })
		clone := archivetest.Clone(t, opened, options)
		archivetest.Expect(t, archivetest.Open(t, clone), want)
		if alone := pack(t, want, builder.Options{}); len(clone) > len(alone)+len(alone)/10 {
			t.Errorf("%+v: the clone has %d bytes, and its files alone %d", options, len(clone), len(alone))
		}
	}
}

func TestSmallGainsDoNotBuyALargerExtractor(t *testing.T) {
	files := archivetest.Files{"a.gz": string(streamtest.Gzip([]byte(prose(1, 20_000)))), "a": noise(2, 9000), "b": noise(2, 9000) + "x"}
	tally := new(container.Tally)
	a := archivetest.Open(t, pack(t, files, builder.Options{Target: builder.LinuxAMD64}))
	if err := (*archive.Archive)(a).Container().CheckRecords(tally); err != nil {
		t.Fatal(err)
	}
	if tally[container.TypeStreamRecipes].Records+tally[container.TypeCopyRecipes].Records > 0 {
		t.Error("the archive has recipes")
	}
}

// edition returns files of each kind. Those of two editions are the same but for a few edits.
func edition(t *testing.T, seed uint64, edits int) archivetest.Files {
	t.Helper()
	random := synthetic.New(seed + uint64(edits)<<32)
	edited := func(text string) string { return string(random.Edit([]byte(text), edits)) }
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(edited(prose(seed+1, 20_000)) + "é😀\r\n")
	legacy, legacyErr := japanese.ShiftJIS.NewEncoder().String(strings.ReplaceAll(edited(prose(seed+2, 20_000)), "e", "表ｱ"))
	if err := errors.Join(err, legacyErr); err != nil {
		t.Fatal(err)
	}
	return archivetest.Files{
		"long.txt": edited(prose(seed+3, 150_000)), "short.txt": edited(prose(seed+4, 5000)), "tiny": "x",
		"dos.txt":  strings.ReplaceAll(edited(prose(seed+5, 20_000)), "\n", "\r\n"),
		"wide.txt": wide, "legacy.html": `<meta charset="shift_jis">` + legacy,
		"data.bin":  edited(noise(seed+6, 300_000)),
		"paper.pdf": string(streamtest.PDFObjects([]byte(edited(prose(seed+7, 40_000))), []byte(prose(seed+8, 30_000)))),
	}
}

func twoEditions(older, newer archivetest.Files) archivetest.Files {
	both := archivetest.Files{}
	for name := range older {
		both["1/"+name], both["2/renamed-"+name] = older[name], newer[name]
	}
	return both
}

func TestNearCopiesCostLittle(t *testing.T) {
	for seed := range uint64(3) {
		older, newer := edition(t, 10*seed, 0), edition(t, 10*seed, 1+2*int(seed))
		both := twoEditions(older, newer)
		whole := pack(t, both, builder.Options{})
		expectSound(t, archivetest.Open(t, whole), both)
		if one := len(pack(t, older, builder.Options{})); len(whole) > one+one/50 {
			t.Errorf("two editions take %d bytes, and one %d", len(whole), one)
		}
	}
}

func TestAPageAmongNearCopiesMayBePlain(t *testing.T) {
	text := prose(1, 200_000)
	files := archivetest.Files{"a.txt": text, "b.txt": text[:70_000] + strings.ToUpper(prose(2, 140_000)) + text[70_000:]}
	whole := pack(t, files, builder.Options{Level: builder.Best})
	if !slices.Contains(recordTypes(t, whole), container.TypeCopyRecipes) {
		t.Error("the archive has no recipes")
	}
	expectSound(t, archivetest.Open(t, whole), files)
}

func TestACloneHoldsNothingOfABaseThatWasLeftOut(t *testing.T) {
	const secret = "xylophonesecret"
	text, data := prose(1, 50_000), noise(2, 50_000)
	files := archivetest.Files{"a.txt": text + secret, "b.txt": text + "!", "a.bin": data + secret, "b.bin": data + "!", "c.txt": text[9:]}
	whole := pack(t, files, builder.Options{})
	for _, copied := range []bool{false, true} {
		clone := archivetest.Clone(t, whole, builder.CloneOptions{Names: []string{"b.*", "c.txt"}, Copy: copied})
		a := archivetest.Open(t, clone)
		archivetest.Expect(t, a, archivetest.Files{"b.txt": files["b.txt"], "b.bin": files["b.bin"], "c.txt": files["c.txt"]})
		if entries, err := (*archive.Archive)(a).Entries(); err != nil || len(entries) != 3 || bytes.Contains(clone, []byte(secret)) {
			t.Errorf("with Copy %t the clone holds more than it should: %d entries, %v", copied, len(entries), err)
		}
	}
}

func TestSalvageFollowsRecipes(t *testing.T) {
	files := twoEditions(edition(t, 1, 0), edition(t, 1, 2))
	whole := pack(t, files, builder.Options{})
	whole[bytes.Index(whole, []byte(files["1/data.bin"][1000:1100]))] ^= 1
	found, err := salvage.Find(t.Context(), bytes.NewReader(whole), int64(len(whole)), nil)
	if err != nil || len(found.Losses) != 2 || !strings.HasPrefix(found.Losses[1], "2/renamed-data.bin") {
		t.Errorf("only the damaged file and its near copy should be lost: %v, %+v", err, found.Losses)
	}
}

func TestUpdates(t *testing.T) {
	older, newer := edition(t, 1, 0), edition(t, 1, 2)
	older["gone.txt"], newer["added.txt"], newer["moved/here.txt"] = prose(30, 900), prose(31, 900), newer["long.txt"]
	newer["paper.pdf"] = older["paper.pdf"] + "%%EOF"
	delete(newer, "long.txt")
	base := pack(t, older, builder.Options{Title: "First"})
	update := pack(t, newer, builder.Options{Base: archivetest.Open(t, base), BaseName: "first.sheaf"})
	if len(update) > len(base)/100 {
		t.Errorf("the update has %d bytes, and its base %d", len(update), len(base))
	}

	a := archivetest.Open(t, update)
	if _, err := fs.ReadFile(a, "short.txt"); !errors.Is(err, format.ErrBase) || !strings.Contains(err.Error(), `first.sheaf titled "First"`) {
		t.Errorf("without its base: %v", err)
	}
	other := maps.Clone(older)
	other["gone.txt"] = strings.ToUpper(other["gone.txt"])
	for _, wrong := range [][]byte{pack(t, other, builder.Options{Level: builder.Fast}), update} {
		if err := a.SetBase(archivetest.Open(t, wrong)); !errors.Is(err, format.ErrBase) || !strings.Contains(err.Error(), a.NeedsBase()) {
			t.Errorf("with the wrong base: %v", err)
		}
	}
	// Any archive of the same files will do.
	for _, options := range []builder.Options{{Target: builder.HTML, Level: builder.Fast, Searchable: new(false)}, {Codec: builder.Classic}} {
		a = archivetest.Open(t, update)
		if err := a.SetBase(archivetest.Open(t, pack(t, older, options))); err != nil {
			t.Fatal(err)
		}
		expectSound(t, a, newer)
	}
	for _, copied := range []bool{false, true} {
		var whole bytes.Buffer
		if _, err := builder.Clone(t.Context(), &whole, a, builder.CloneOptions{Copy: copied}); err != nil {
			t.Fatal(err)
		}
		archivetest.Expect(t, archivetest.Open(t, whole.Bytes()), newer)
	}
	for _, options := range []builder.Options{{Base: a}, {Base: archivetest.Open(t, base), Target: builder.HTML}} {
		_, err := builder.Pack(t.Context(), new(bytes.Buffer), newer.FS(), options)
		if !errors.Is(err, builder.ErrOptions) || !strings.Contains(err.Error(), "a whole clone") {
			t.Errorf("for %q: %v", options.Target, err)
		}
	}
}

func FuzzDocumentsAndTheirEditsComeBack(f *testing.F) {
	random := synthetic.New(3)
	text := random.Text(9000)
	for _, file := range [][]byte{
		text, streamtest.Gzip(text), streamtest.PNG(random, 150), streamtest.PDFObjects(text, streamtest.Type1Font(random, 30)), streamtest.ZipMembers(text, streamtest.PNG(random, 99)),
	} {
		f.Add(file, uint64(len(file)))
	}
	f.Fuzz(func(t *testing.T, file []byte, seed uint64) {
		random := synthetic.New(seed)
		files := archivetest.Files{"a": string(file), "b": string(random.Edit(file, 2)), "c": string(random.Damage(file))}
		archivetest.Expect(t, archivetest.Open(t, pack(t, files, builder.Options{})), files)
	})
}
