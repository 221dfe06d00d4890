package format_test

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/salvage"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// repaired gives changed records good checksums and a trailer, so that the changes reach the parsers.
func repaired(records []byte) []byte {
	records = slices.Clone(records)
	for rest := records; ; {
		length := container.RecordLength(rest)
		if length == 0 || length > len(rest) {
			return forged(records)
		}
		covered := rest[:length-container.ChecksumSize]
		wire.AppendUint32(covered, crc.Sum(covered))
		rest = rest[length:]
	}
}

func fuzzSeeds(t testing.TB) (seeds [][]byte) {
	many := archivetest.Files{}
	for i := range 520 {
		many["f"+wire.Decimal(int64(i))] = ""
	}
	for _, whole := range [][]byte{
		archivetest.Pack(t, smallFiles().FS(), builder.Options{Blobs: builder.Store, Title: "t"}),
		archivetest.Pack(t, smallFiles().FS(), builder.Options{Codec: builder.Classic, Blobs: builder.Zstd}),
		archivetest.Pack(t, smallFiles().FS(), builder.Options{Blobs: builder.XZ}),
		archivetest.Pack(t, archivetest.Files{"a.html": "<img src=b>" + string(bytes.Repeat(synthetic.New(1).Text(400), 3)), "b": "b"}.FS(), builder.Options{Blobs: builder.Store}),
		archivetest.Pack(t, many.FS(), builder.Options{}),
	} {
		seeds = append(seeds, whole[:len(whole)-container.TrailerSize])
	}
	return seeds
}

// useArchive does all that can be done with an archive. It may fail, but what passes Check has to read and to clone.
func useArchive(t *testing.T, records []byte) {
	const affordable = 1 << 20
	ctx, whole := context.Background(), repaired(records)
	a, err := format.Open(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		_, _ = salvage.Find(ctx, bytes.NewReader(whole), int64(len(whole)), func(*container.Archive) error { return format.ErrBase })
		return
	}
	intact := a.Check(ctx) == nil
	var names []string
	_ = fs.WalkDir(a, ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && e.Type().IsRegular() && len(names) < 8 {
			names = append(names, name)
		}
		return nil
	})
	for i, name := range names {
		f, err := a.Open(name)
		if err == nil {
			_, err = io.Copy(io.Discard, io.LimitReader(f, affordable))
		}
		if err != nil && intact {
			t.Fatalf("it passes Check, and %q does not read: %v", name, err)
		}
		if i > 0 {
			continue
		}
		var clone bytes.Buffer
		if _, err = builder.Clone(ctx, &clone, a, builder.CloneOptions{Names: []string{name}, Copy: true, Level: builder.Fast}); err == nil && intact {
			if err := archivetest.Open(t, clone.Bytes()).Check(ctx); err != nil {
				t.Fatalf("it passes Check, and its clone of %q does not: %v", name, err)
			}
		}
	}
}

func FuzzArchive(f *testing.F) {
	for _, seed := range fuzzSeeds(f) {
		f.Add(seed)
	}
	f.Fuzz(useArchive)
}

func TestSeededChanges(t *testing.T) {
	source := synthetic.New(1)
	for _, seed := range fuzzSeeds(t) {
		for range 300 {
			useArchive(t, source.Damage(seed))
		}
	}
}
