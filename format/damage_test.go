package format_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func smallFiles() archivetest.Files {
	source := synthetic.New(1)
	return archivetest.Files{
		"a.txt": string(source.Text(300)) + "\f" + string(source.Text(200)), "d/latin.txt": "cr\xe8me\r\n",
		"d/colour.log": "\x1b[1mbold\x1b[0m\n", "b.bin": strings.Repeat("\x00\x01b", 60), "c.bin": strings.Repeat("\x00\x01c", 60),
	}
}

// checkDamaged wants a named cause from Open or Check, and from each file either an error or the right bytes.
func checkDamaged(t *testing.T, damaged []byte, files archivetest.Files) {
	t.Helper()
	a, err := format.Open(bytes.NewReader(damaged), int64(len(damaged)))
	if err == nil {
		for name, want := range files {
			if got, err := fs.ReadFile(a, name); !strings.HasPrefix(want, string(got)) || err == nil && len(got) < len(want) {
				t.Fatalf("%s reads as %q", name, got)
			}
		}
		err = a.Check(t.Context())
	}
	if !errors.Is(err, format.ErrDamaged) && !errors.Is(err, format.ErrNotArchive) {
		t.Fatalf("%d bytes: got %v, want a report of damage", len(damaged), err)
	}
}

func TestAnyCutAndAnyChangedByte(t *testing.T) {
	files := smallFiles()
	for _, codec := range []builder.Codec{builder.Phrase, builder.Classic} {
		whole := archivetest.Pack(t, files.FS(), builder.Options{Codec: codec})
		for offset := range whole {
			checkDamaged(t, whole[:offset], files)
			for _, change := range []byte{0x01, 0x80, whole[offset]} {
				damaged := slices.Clone(whole)
				damaged[offset] ^= change
				if change != 0 {
					checkDamaged(t, damaged, files)
				}
			}
		}
	}
}

func TestCutJustAfterAnArchiveInside(t *testing.T) {
	inner := archivetest.Pack(t, archivetest.Files{"inner": string(synthetic.New(1).Noise(999))}.FS(), builder.Options{})
	files := archivetest.Files{"inner.sheaf": string(inner)}
	whole := archivetest.Pack(t, files.FS(), builder.Options{Blobs: builder.Store})
	checkDamaged(t, whole[:bytes.Index(whole, inner)+len(inner)], files)
}

// forged returns a container of these records, each with a good checksum.
func forged(records ...[]byte) []byte {
	whole := slices.Concat(records...)
	return containerenc.AppendTrailer(whole, 0, int64(len(whole)))
}

func record(t container.Type, fields ...int64) []byte {
	var body []byte
	if t == container.TypeHeader {
		body = []byte(container.Magic)
	}
	for _, n := range fields {
		body = wire.AppendUint(body, n)
	}
	return containerenc.AppendRecord(nil, t, body)
}

func oneFile(kind container.Kind, name string, size int, content []byte) []byte {
	piece := container.Piece{Span: container.Span{Length: len(content)}, Size: size, Number: 1, Line: 1}
	entries := []container.Entry{{Name: name, Kind: kind, Size: int64(size), Pieces: []container.Piece{piece}}}
	return forged(containerenc.AppendFront(nil, &container.Header{}, entries), content)
}

// copies returns an archive of many files that share one chunk. Sizes that the directory's writer is not told
// escape its padding.
func copies(count int, told bool) []byte {
	const size = 32 << 20
	chunk := containerenc.AppendPart(nil, container.TypeZstd, container.Part{Size: size, Payload: []byte{0}})
	entries := make([]container.Entry, count)
	for i := range entries {
		piece := container.Piece{Span: container.Span{Length: len(chunk)}, Size: size}
		entries[i] = container.Entry{Name: fmt.Sprintf("%06d", i), Kind: container.Binary, Pieces: []container.Piece{piece}}
		if told {
			entries[i].Size = size
		}
	}
	return forged(containerenc.AppendFront(nil, &container.Header{}, entries), chunk)
}

func TestPaddingKeepsCopiesWithinTheLimit(t *testing.T) {
	if children, err := archivetest.Open(t, copies(3000, true)).ReadDir("."); len(children) != 3000 {
		t.Errorf("%d files, %v", len(children), err)
	}
}

func TestRefusals(t *testing.T) {
	header, empty := record(container.TypeHeader, 1), record(container.TypeContents, 0, 0, 0)
	for name, test := range map[string]struct {
		whole []byte
		want  error
	}{
		"an unknown optional record": {forged(header, record(200), empty, record(201, 7)), nil},
		"an unknown header field":    {forged(record(container.TypeHeader, 1, 99, 1, 7), empty), nil},
		"an unknown required record": {forged(header, empty, record(100)), format.ErrUnsupported},
		"a later version":            {forged(record(container.TypeHeader, 2), empty), format.ErrUnsupported},
		"a record of 2^60 bytes":     {forged(header, empty, wire.AppendUint([]byte{7}, 1<<60)), format.ErrDamaged},
		"100 GB from 30 KB":          {copies(3000, false), format.ErrTooLarge},
		"2^60 entries":               {forged(header, record(container.TypeContents, 1<<60, 0, 0)), format.ErrTooLarge},
		"a chunk of 2^60 bytes":      {oneFile(container.Binary, "a", 1, record(container.TypeZstd, 0, 1<<60)), format.ErrDamaged},
		"a page of 32 MiB":           {oneFile(container.Text, "a", 1, record(container.TypePageStart, container.FlagVerbatim, 32<<20)), format.ErrTooLarge},
		"a name of 5,000 bytes":      {oneFile(container.Binary, strings.Repeat("a", 5000), 0, record(container.TypeStored, 0, 0)), format.ErrDamaged},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		a, err := format.Open(bytes.NewReader(test.whole), int64(len(test.whole)))
		if err == nil {
			err = a.Check(t.Context())
		}
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, test.want) || allocated > 8<<20 {
			t.Errorf("%s: got %v after allocating %d bytes, want %v", name, err, allocated, test.want)
		}
	}
}
