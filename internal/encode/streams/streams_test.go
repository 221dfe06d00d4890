package streams

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func count(streams []Stream) (n int) {
	for _, s := range streams {
		n += 1 + count(s.inner)
	}
	return n
}

func TestFind(t *testing.T) {
	random := synthetic.New(1)
	text, picture := random.Text(20_000), streamtest.PNG(random, 100)
	nested := text
	for range MaxNesting + 1 {
		nested = streamtest.Gzip(nested)
	}
	pdf := streamtest.PDFObjects(text, streamtest.Type1Font(random, 50), text[:500])
	for name, c := range map[string]struct {
		file []byte
		want int
	}{
		"gzip":                  {streamtest.Gzip(text), 1},
		"two gzip members":      {slices.Concat(streamtest.Gzip(text), streamtest.Gzip(text[:999])), 2},
		"PNG":                   {picture, 1},
		"PDF":                   {pdf, 3},
		"PDF that is cut":       {pdf[:len(pdf)-100], 2},
		"zip with a PNG inside": {streamtest.ZipMembers(text, picture), 3},
		"zip of noise":          {streamtest.ZipMembers(random.Noise(5000)), 0},
		"another encoder":       {streamtest.GzipByGo(text), 1},
		"nested too deep":       {nested, 0},
		"past the limit":        {streamtest.GzipByGo(make([]byte, MaxContent+1)), 0},
		"beyond one block":      {slices.Concat(pdf[:9], make([]byte, 256<<10-50), pdf), 3},
	} {
		if got := count((&Finder{Level: codec.Best}).Find(t.Context(), bytes.NewReader(c.file), int64(len(c.file)))); got != c.want {
			t.Errorf("%s: %d streams, want %d", name, got, c.want)
		}
	}
}

func split(t *testing.T, file []byte) (parts [Kinds]bytes.Buffer, pieces []Piece) {
	t.Helper()
	var s Splitter
	for kind := range parts {
		s.Parts[kind] = &parts[kind]
	}
	r := bytes.NewReader(file)
	pieces, err := s.Split(r, r.Size(), new(Finder).Find(t.Context(), r, r.Size()))
	if err != nil {
		t.Fatal(err)
	}
	return parts, pieces
}

func TestPartsAreSortedByKind(t *testing.T) {
	random := synthetic.New(2)
	text, jpeg := random.Text(5000), random.Noise(50_000)
	parts, _ := split(t, slices.Concat(streamtest.PDFObjects(text, streamtest.Type1Font(random, 9), []byte("1 0 2 30 <</Type/Page>> <</Type/Font>>")), jpeg))
	for kind, want := range map[Kind][]byte{
		Text: text, Font: []byte("/g8 "), Structure: []byte("/Type/Font"), Compressed: jpeg[1000:40_000],
	} {
		if !bytes.Contains(parts[kind].Bytes(), want) {
			t.Errorf("parts %d lack %.20q", kind, want)
		}
	}
}

// That the recipes make the file again is for the builder's fuzz target, which has a reader.
func FuzzPiecesCoverTheFile(f *testing.F) {
	random := synthetic.New(3)
	text := random.Text(600)
	for _, file := range [][]byte{
		streamtest.Gzip(text), streamtest.PNG(random, 70), streamtest.PDFObjects(text, streamtest.Type1Font(random, 3)), streamtest.ZipMembers(text, streamtest.PNG(random, 30)),
	} {
		f.Add(file)
		f.Add(random.Damage(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		_, pieces := split(t, file)
		size := 0
		for _, p := range pieces {
			size += p.Size
		}
		if size != len(file) {
			t.Fatalf("the pieces have %d bytes of %d", size, len(file))
		}
	})
}

// Without this, a file of many such streams would take a time that its size does not bound.
func TestWorkInVainUsesUpRoom(t *testing.T) {
	const gzipHeader, emptyBlock, work = gzipMagic + "\x00\x00\x00\x00\x00\x00\x03", "\x00\x00\x00\xff\xff", 500_000
	for name, file := range map[string][]byte{
		"inside another stream":   streamtest.Gzip(streamtest.GzipByGo(make([]byte, work))),
		"on blocks that are void": []byte(gzipHeader + strings.Repeat(emptyBlock, work/len(emptyBlock))),
		"on tiny streams":         bytes.Repeat(streamtest.Gzip([]byte("a")), work/leastCharge+1),
	} {
		room := int64(MaxContent)
		new(Finder).find(t.Context(), io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))), 0, &room)
		if used := MaxContent - room; used < work {
			t.Errorf("%s: it used %d bytes of room, want %d", name, used, work)
		}
	}
}
