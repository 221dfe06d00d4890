package recipe_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/recipeenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const plain = "The quick brown fox jumps over the lazy dog."

// withRecipes returns an archive whose last file is plain, and whose others are the recipes. So the last recipe is source 1.
func withRecipes(t testing.TB, size int, recipes ...[]byte) (*container.Reader, []container.Entry) {
	t.Helper()
	all := slices.Concat(recipes...)
	content := containerenc.AppendRecipes(nil, container.TypeCopyRecipes, container.TypeStored, container.Part{Size: len(all), Payload: all})
	var entries []container.Entry
	add := func(p container.Piece) {
		entries = append(entries, container.Entry{Name: string(rune('a' + len(entries))), Kind: container.Binary, Pieces: []container.Piece{p}})
	}
	bundle, skip := container.Span{Length: len(content)}, 0
	for _, r := range recipes {
		add(container.Piece{Span: bundle, Skip: skip, Inner: len(r), Size: size})
		skip += len(r)
	}
	content = containerenc.AppendPart(content, container.TypeStored, container.Part{Size: len(plain), Payload: []byte(plain)})
	add(container.Piece{Span: container.Span{Offset: int64(bundle.Length), Length: len(content) - bundle.Length}, Size: len(plain)})
	whole := append(containerenc.AppendFront(nil, new(container.Header), entries), content...)
	whole = containerenc.AppendTrailer(whole, 0, int64(len(whole)))
	a, err := container.Open(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		t.Fatal(err)
	}
	return container.NewReader(a, archive.Codecs()), entries
}

func copyOf(source int) []byte {
	var w recipeenc.Writer
	w.Copy(recipeenc.Source(recipe.InArchive, source), 0, int64(len(plain)))
	return w.Finish(0, 0)
}

// This is the example of the format's page.
const example = "\x01\x00" + "\x28" + "\x0dred" + "\x12" + "\x00"

func TestTheExample(t *testing.T) {
	want := strings.Replace(plain, "brown", "red", 1)
	r, entries := withRecipes(t, len(want), []byte(example))
	if got, err := r.Bytes(&entries[0].Pieces[0]); string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestChainsAreLimitedWhateverWasReadBefore(t *testing.T) {
	r, entries := withRecipes(t, len(plain), copyOf(3), copyOf(2), copyOf(1), copyOf(0))
	for _, i := range []int{0, 3, 2, 1, 0} {
		got, err := r.Bytes(&entries[i].Pieces[0])
		if chain := 4 - i; chain <= recipe.MaxChain && string(got) != plain {
			t.Errorf("a chain of %d gives %q, %v", chain, got, err)
		} else if chain > recipe.MaxChain && (!errors.Is(err, fault.Damaged) || !strings.Contains(err.Error(), "chain of more than 3")) {
			t.Errorf("a chain of %d gives %v", chain, err)
		}
	}
}

func TestBadRecipesAreRefused(t *testing.T) {
	for name, bad := range map[string]string{
		"its own source": string(copyOf(1)), "a source that is not there": string(copyOf(2)), "parts that are not there": "\x01\x02\x00",
		"a base that is not named": "\x01\x01\x00", "too many sources": "\x09\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00",
		"before the source": "\x01\x00\x06\x00", "past the source": "\x01\x00\x0a\x00", "too short": "\x01\x00\x04",
		"too long": "\x01\x00\x00\x05x", "a cut literal": "\x00\xb1\x01abc", "an open mark": "\x01\x00\x23\x00",
		"no mark": "\x01\x00\x00\x2b", "impossible settings": "\x01\x00\x23\x00\x27\x00", "more than is held": "\x00\x33\x2c",
	} {
		r, entries := withRecipes(t, len(plain), []byte(bad))
		if got, err := r.Bytes(&entries[0].Pieces[0]); !errors.Is(err, fault.Damaged) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestType1(t *testing.T) {
	// The outline starts as the example in section 7.3 of "Adobe Type 1 Font Format" does.
	private := []byte("6 RD \x00\x00\x00\x00\xbd\xf9 ND")
	if recipe.EncryptType1(private); hex.EncodeToString(private) != "efb32949eec57ec3d343a5ec0105" {
		t.Errorf("got %x", private)
	}
	random := synthetic.New(1)
	for range 200 {
		data := random.Edit([]byte(strings.Repeat("/a 3 RD abc ND 12 -| 4 RD 99999999 RD ", 4)), 3)
		scrambled := bytes.Clone(data)
		recipe.EncryptType1(scrambled)
		if recipe.DecryptType1(scrambled); !bytes.Equal(scrambled, data) {
			t.Fatalf("%q comes back as %q", data, scrambled)
		}
	}
}

func FuzzRecipe(f *testing.F) {
	var w recipeenc.Writer
	w.Mark()
	w.Mark()
	w.Mark()
	w.Copy(0, 4, 20)
	w.Type1()
	w.Deflate(deflate.Settings{Level: 6, MemLevel: 8, WindowBits: 15})
	w.Hold()
	w.Take(5)
	f.Add(w.Finish(0, 0), copyOf(0), uint16(5))
	f.Add([]byte(example), copyOf(2), uint16(len(plain)-2))
	f.Add([]byte("\x51\x04\x00"), copyOf(0), uint16(len(plain)))
	f.Fuzz(func(t *testing.T, first, second []byte, size uint16) {
		if len(first) == 0 || len(second) == 0 {
			return
		}
		r, entries := withRecipes(t, int(size), first, second)
		p := &entries[0].Pieces[0]
		if got, err := r.Bytes(p); err == nil && len(got) != int(size) {
			t.Fatalf("%d bytes, not %d", len(got), size)
		}
		_, _ = r.Page(p)
	})
}
