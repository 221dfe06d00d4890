package code

import (
	"bytes"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func piecesOf(text []byte) (pieces []piece) {
	f := new(input.File)
	for page := range slices.Chunk(text, 16<<10) {
		pieces = append(pieces, piece{Piece: container.Piece{Number: len(pieces) + 1, Size: len(page)}, file: f, page: paging.Page{Text: page}})
	}
	return pieces
}

func TestSlowCodecIsTriedOnlyWhereItMayWin(t *testing.T) {
	testtool.Long(t)
	o := Options{Level: codec.Default, Method: blobenc.Auto}
	source := synthetic.New(1)
	for name, text := range map[string][]byte{
		"random ids":        source.JSONLines(minSampled),
		"repeats far apart": bytes.Repeat(source.Log(minSampled/3+1), 3),
	} {
		pieces := piecesOf(text)
		slow := len(codeVerbatim(pieces, o.Method, o.Level).records)
		quick := slow * 5 / 4
		if !o.slowCodecMayWin(pieces, quick, slow+slow/50) {
			t.Errorf("%s: it is not tried, and would win", name)
		}
		if name == "random ids" && o.slowCodecMayWin(pieces, quick, slow-slow/12) {
			t.Errorf("%s: it is tried, and loses clearly", name)
		}
	}
}

func TestBundlesCodedSideBySideAreInOrder(t *testing.T) {
	pieces := piecesOf(bytes.Repeat(synthetic.New(2).Log(100_000), 100))
	c, err := verified(codeVerbatim(pieces, blobenc.Zstd, codec.Fast))
	if err != nil {
		t.Fatal(err)
	}
	bundles := map[int64]bool{}
	for i, p := range c.pieces {
		if p.Number != i+1 {
			t.Fatalf("piece %d is page %d", i, p.Number)
		}
		bundles[p.Offset] = true
	}
	if len(c.pieces) != len(pieces) || len(bundles) != 3 {
		t.Errorf("%d of %d pieces, in %d bundles", len(c.pieces), len(pieces), len(bundles))
	}
}
