package scratch_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/sheaf/sheaf/internal/scratch"
)

func TestABufferKeepsItsBytesAsItSpills(t *testing.T) {
	want := make([]byte, 20<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	const third = 7 << 20
	b := scratch.Buffer{Folder: t.TempDir()}
	write := func(from, to int) {
		if _, err := b.WriteAt(want[from:to], int64(from)); err != nil {
			t.Fatal(err)
		}
	}
	write(0, third)
	early := b.Reader()
	write(2*third, len(want))
	write(third, 2*third)
	for _, r := range []*io.SectionReader{early, b.Reader()} {
		if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want[:r.Size()]) {
			t.Errorf("the first %d bytes differ: %v", r.Size(), err)
		}
	}
	if err := b.Close(); err != nil || b.Size() != int64(len(want)) {
		t.Errorf("%d bytes, %v", b.Size(), err)
	}
}
