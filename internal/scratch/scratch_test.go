package scratch

import (
	"bytes"
	"io"
	"slices"
	"testing"
)

func TestTextComesBackAndIsNotOnTheDisk(t *testing.T) {
	text := bytes.Repeat([]byte("a secret line\n"), 30_000)
	var onDisk [2][]byte
	for i := range onDisk {
		f, err := NewIn(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		for part := range slices.Chunk(text, []int{1001, len(text)}[i]) {
			if _, err := f.Write(part); err != nil {
				t.Fatal(err)
			}
		}
		for _, at := range []int{0, 1, 15, 16, 17, 128<<10 + 3, len(text) - 1} {
			if got, err := io.ReadAll(io.NewSectionReader(f, int64(at), 1<<30)); err != nil || !bytes.Equal(got, text[at:]) {
				t.Errorf("from byte %d: %d bytes, %v", at, len(got), err)
			}
		}
		if onDisk[i], err = io.ReadAll(f.file); err != nil || len(onDisk[i]) != len(text) || bytes.Contains(onDisk[i], []byte("secret")) {
			t.Errorf("the disk has %.40q, %v", onDisk[i], err)
		}
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	}
	if bytes.Equal(onDisk[0], onDisk[1]) {
		t.Error("two files have the same key")
	}
}
