package watch

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

func TestEachEditionIsWholeOrAnError(t *testing.T) {
	edition := func(text string) []byte {
		return archivetest.Pack(t, archivetest.Files{"a.txt": text}.FS(), builder.Options{})
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	first, second, third := edition("one"), edition("the second"), edition("and a third, which is longer")
	for _, copyUpTo := range []int64{0, maxCopied} {
		name, reports := filepath.Join(t.TempDir(), "a.sheaf"), 0
		must(os.WriteFile(name, first, 0o666))
		f, err := start(&File{name: name, copyUpTo: copyUpTo, report: func(error) { reports++ },
			open: func(r io.ReaderAt, size int64, _ *archive.Archive) (*archive.Archive, error) {
				return archive.Open(r, size)
			}})
		must(err)
		expect := func(a *archive.Archive, err error, want []byte, isWrittenOver bool) {
			t.Helper()
			var got []byte
			if err == nil {
				got, err = io.ReadAll(a.File())
			}
			if mustFail := isWrittenOver && copyUpTo == 0; mustFail != errors.Is(err, ErrReplaced) || !mustFail && !bytes.Equal(got, want) {
				t.Errorf("copying up to %d: got %d bytes and %v, want %d", copyUpTo, len(got), err, len(want))
			}
		}
		old, _ := f.Current(t.Context())

		must(os.WriteFile(name, second[:len(second)/2], 0o666))
		a, err := f.Current(t.Context())
		expect(a, err, first, true)
		must(os.WriteFile(name, second, 0o666))
		a, err = f.Current(t.Context())
		expect(a, err, second, false)
		expect(old, nil, first, true)

		must(os.Remove(name))
		old, err = f.Current(t.Context())
		expect(old, err, second, false)
		must(os.WriteFile(name+".new", third, 0o666))
		must(os.Rename(name+".new", name))
		a, err = f.Current(t.Context())
		expect(a, err, third, false)
		expect(old, nil, second, false)
		if reports != 1 {
			t.Errorf("half a file was reported %d times", reports)
		}
	}
}
