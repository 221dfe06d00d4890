package edition_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/edition"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func TestTheChangesTurnOneEditionIntoTheOther(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		var trees [2]archivetest.Files
		for i := range trees {
			trees[i] = archivetest.Files{}
			for range 8 {
				trees[i][fmt.Sprintf("%d/%d", random.IntN(3), random.IntN(4))] = "abcd"[:random.IntN(5)]
			}
		}
		packed := archivetest.Open(t, archivetest.Pack(t, trees[0].FS(), builder.Options{Level: builder.Fast}))
		older, err := edition.OfArchive(t.Context(), (*archive.Archive)(packed))
		if err != nil {
			t.Fatal(err)
		}
		newer, err := edition.OfFolder(t.Context(), trees[1].FS())
		if err != nil {
			t.Fatal(err)
		}
		got := maps.Clone(trees[0])
		for _, c := range edition.Diff(older, newer) {
			old, existed := got[c.Name]
			if existed != (c.Kind == edition.Changed || c.Kind == edition.Removed) || c.Kind == edition.Changed && old == trees[1][c.Name] {
				t.Errorf("seed %d: %v is untrue", seed, c)
			}
			switch c.Kind {
			case edition.Renamed:
				got[c.Name] = got[c.From]
				delete(got, c.From)
			case edition.Removed:
				delete(got, c.Name)
			default:
				got[c.Name] = trees[1][c.Name]
			}
		}
		if !maps.Equal(got, trees[1]) {
			t.Errorf("seed %d: got %v, want %v", seed, got, trees[1])
		}
	}
}
