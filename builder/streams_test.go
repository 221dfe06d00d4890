package builder_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestOnlyBestOpensAStreamThatCostsMoreTimeThanItSaves(t *testing.T) {
	// The stripes repeat beyond deflate's window, so there are a few kilobytes to gain, behind megabytes of work.
	random := synthetic.New(4)
	var stripes []byte
	for len(stripes) < 34_000 {
		stripes = append(stripes, slices.Repeat([]byte{byte(random.IntN(32))}, 1+random.IntN(600))...)
	}
	files := archivetest.Files{"stripes.gz": string(streamtest.Gzip(slices.Repeat(stripes, 90)))}
	for level, want := range map[builder.Level]bool{builder.Default: false, builder.Best: true} {
		whole := pack(t, files, builder.Options{Level: level})
		if got := slices.Contains(recordTypes(t, whole), container.TypeStreamRecipes); got != want {
			t.Errorf("at %s it is opened: %t", level, got)
		}
	}
}

func TestAnUpdateSeesInsideStreams(t *testing.T) {
	random := synthetic.New(5)
	text, gone := random.Text(100_000), random.Text(5000)
	printed := func(head string) archivetest.Files {
		var pages [][]byte
		for page := range slices.Chunk(text[:60_000], 3000) {
			pages = append(pages, fmt.Appendf(nil, "%s %s", head, page))
		}
		return archivetest.Files{
			"paper.pdf": string(streamtest.PDFObjects(pages...)), "notes.gz": string(streamtest.GzipByGo(append([]byte(head), text[60_000:]...))),
		}
	}
	older, newer := printed("First"), printed("Second edition")
	older["gone.gz"] = string(streamtest.Gzip(gone))
	base := pack(t, older, builder.Options{})
	update := pack(t, newer, builder.Options{Base: archivetest.Open(t, base)})
	if len(update) > len(base)/10 {
		t.Errorf("the update has %d bytes, and its base %d", len(update), len(base))
	}
	a := archivetest.Open(t, update)
	if err := a.SetBase(archivetest.Open(t, base)); err != nil {
		t.Fatal(err)
	}
	archivetest.Expect(t, a, newer)
	if err := a.Check(t.Context()); err != nil {
		t.Error(err)
	}
}
