package salvage_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

const sector = 4096

func withoutSector(whole []byte, at int) []byte {
	damaged := slices.Clone(whole)
	clear(damaged[at:min(at+sector, len(whole))])
	return damaged
}

// everyRecordType returns files for which the options below write each kind of content between them.
// The noise makes the archive large enough for sector parity, at little cost in time.
func everyRecordType() archivetest.Files {
	source := synthetic.New(1)
	long, picture := string(source.Text(30_000)), "\x00"+string(source.Noise(280_000))
	files := archivetest.Files{
		"noise": "\x00" + string(source.Noise(270_000)), "picture": picture, "retouched": picture + "x",
		"long.txt": long, "alike.txt": long + "and more",
		"a.bin": strings.Repeat("\x00\x01a", 900), "b.bin": strings.Repeat("\x00\x02b", 900),
	}
	for i := range 8 {
		files[fmt.Sprint(i, ".txt.gz")] = string(streamtest.Gzip(source.Text(12_000)))
	}
	return files
}

func TestOneSectorCostsNoFile(t *testing.T) {
	files := everyRecordType()
	var tally container.Tally
	for _, o := range []builder.Options{
		{}, {Target: builder.HTML}, {Target: builder.LinuxAMD64, Codec: builder.Classic, Recovery: 1},
	} {
		whole := archivetest.Pack(t, files.FS(), o)
		if err := (*archive.Archive)(archivetest.Open(t, whole)).Container().CheckRecords(&tally); err != nil {
			t.Fatal(err)
		}
		step := sector
		if o.Target != builder.Bare && os.Getenv("CI") == "" {
			step *= 7
		}
		for at := 0; at < len(whole); at += step {
			found, losses := find(t, withoutSector(whole, at))
			if !maps.Equal(found, files) || losses != "" {
				t.Errorf("%q, a sector lost at %d: %d files of %d are left: %.200s", o.Target, at, len(found), len(files), losses)
			}
		}
	}
	for _, kind := range []container.Type{
		container.TypeMainDictionary, container.TypePhraseBook, container.TypeStored, container.TypeCopyRecipes, container.TypeStreamRecipes,
	} {
		if tally[kind].Records == 0 {
			t.Error("no archive has", container.TypeName(kind))
		}
	}
}

// The files are never made again.
func TestFrozenSectorParity(t *testing.T) {
	for name, lost := range map[string]int{"sector-parity.sheaf": 40, "whole-sector-parity.sheaf": sector} {
		whole, err := os.ReadFile("../../../testdata/records/" + name)
		if err != nil {
			t.Fatal(err)
		}
		want := archivetest.Read(t, archivetest.Open(t, whole))
		clear(whole[:lost])
		found, losses := find(t, whole)
		archivetest.Expect(t, found.FS(), want)
		if losses != "" {
			t.Error(name, losses)
		}
	}
}
