package tightgzip

import (
	"bytes"
	"compress/gzip"
	"io"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func expectRoundTrip(t *testing.T, parts ...[]byte) {
	t.Helper()
	r, err := gzip.NewReader(bytes.NewReader(Compress(parts...)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, slices.Concat(parts...)) {
		t.Errorf("wrong bytes, error %v", err)
	}
}

func TestSmallerThanTheStandardLibrary(t *testing.T) {
	text := synthetic.New(1).Text(50_000)
	var usual bytes.Buffer
	w, _ := gzip.NewWriterLevel(&usual, gzip.BestCompression)
	if _, err := w.Write(text); err != nil || w.Close() != nil {
		t.Fatal("gzip failed")
	}
	if got := len(Compress(text)); got >= usual.Len() {
		t.Errorf("%d bytes, and the standard library has %d", got, usual.Len())
	}
}

func TestFarMatchesAndLongRuns(t *testing.T) {
	noise := synthetic.New(2).Noise(window)
	expectRoundTrip(t, noise, noise, nil, make([]byte, 1000), synthetic.New(3).Text(5000))
}

func FuzzCompress(f *testing.F) {
	f.Add([]byte{}, []byte("a"))
	f.Add([]byte("abcabcabcab"), []byte("cabcabd"))
	f.Fuzz(func(t *testing.T, first, second []byte) { expectRoundTrip(t, first, second) })
}
