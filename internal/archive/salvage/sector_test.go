package salvage_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const sector = 4096

func withoutSector(whole []byte, at int) []byte {
	damaged := slices.Clone(whole)
	clear(damaged[at:min(at+sector, len(whole))])
	return damaged
}

func TestNoOneSectorIsFatal(t *testing.T) {
	// The noise makes the archive large enough for sector parity, at little cost in time.
	source := synthetic.New(1)
	files := archivetest.Files{"noise": "\x00" + string(source.Noise(600_000))}
	for i := range 240 {
		files[fmt.Sprint(i, ".txt")] = string(source.Text(5000))
	}
	for _, target := range []builder.Target{builder.LinuxAMD64, builder.HTML} {
		whole := archivetest.Pack(t, files.FS(), builder.Options{Target: target, Level: builder.Fast})
		a := (*archive.Archive)(archivetest.Open(t, whole))
		text, err := a.Lookup("0.txt")
		if err != nil || text.Pieces[0].Dictionary.Length < sector {
			t.Fatal("the files share no dictionary:", err)
		}
		c := a.Container()
		places := []int{0, len(whole) - sector}
		for _, offset := range []int64{c.Start - 9, c.Start + 20, c.Content + text.Pieces[0].Dictionary.Offset + 99, c.Content + text.Pieces[0].Offset} {
			if target == builder.HTML { // Its digits take 54 bytes for 47.
				offset = int64(bytes.Index(whole, []byte("<!--sheaf body-->"))) + offset*54/47
			}
			places = append(places, int(offset))
		}
		for _, at := range places {
			found, losses := find(t, withoutSector(whole, at))
			intact := 0
			for name, want := range files {
				if found[name] == want {
					intact++
				}
			}
			if 100*intact < 97*len(files) {
				t.Errorf("%s, a sector lost at %d: %d files of %d are left: %.200s", target, at, intact, len(files), losses)
			}
		}
	}
}

// The file is never made again. Its directory is small, and so is its sector parity.
func TestFrozenSectorParity(t *testing.T) {
	whole, err := os.ReadFile("../../../testdata/records/sector-parity.sheaf")
	if err != nil {
		t.Fatal(err)
	}
	want := archivetest.Read(t, archivetest.Open(t, whole))
	clear(whole[:40])
	found, losses := find(t, whole)
	if archivetest.Expect(t, found.FS(), want); losses != "" {
		t.Error(losses)
	}
}
