package deflate

import (
	"bytes"
	"compress/flate"
	"io"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// byGo returns a stream of Go's encoder, which is flushed in its middle.
func byGo(content []byte, level int) []byte {
	var stream bytes.Buffer
	z, _ := flate.NewWriter(&stream, level)
	_, _ = z.Write(content[:len(content)/2])
	_ = z.Flush()
	_, _ = z.Write(content[len(content)/2:])
	_ = z.Close()
	return stream.Bytes()
}

func roomy(content []byte) []byte { return slices.Grow(slices.Clone(content), Room) }

func TestStreamsOfAnotherEncoderAreReadAndMadeAgain(t *testing.T) {
	var r Reader
	var writing, reading Corrector
	for i, content := range samples() {
		for _, level := range []int{flate.HuffmanOnly, flate.NoCompression, 1, 4, 9} {
			stream := byGo(content, level)
			if got, ok := r.Inflate([]byte("x"), stream, len(content)); !ok || !bytes.Equal(got[1:], content) {
				t.Errorf("sample %d at level %d does not inflate", i, level)
			}
			if _, ok := r.Inflate(nil, stream, len(content)-1); ok {
				t.Errorf("sample %d at level %d passes its limit", i, level)
			}
			corrections, found := writing.Corrections(stream, content)
			if made, ok := reading.Apply(roomy(content), corrections, len(stream)); !found || !ok || !bytes.Equal(made, stream) {
				t.Errorf("sample %d at level %d is not made again", i, level)
			}
		}
	}
}

func TestCorrectionsAreSmall(t *testing.T) {
	text := synthetic.New(1).Text(100_000)
	stream := byGo(text, flate.DefaultCompression)
	if corrections, _ := new(Corrector).Corrections(stream, text); len(corrections) > len(stream)/10 {
		t.Errorf("%d bytes of corrections for a stream of %d", len(corrections), len(stream))
	}
}

func FuzzCorrections(f *testing.F) {
	random := synthetic.New(2)
	for _, content := range samples()[:4] {
		stream := byGo(content, 2)
		corrections, _ := new(Corrector).Corrections(stream, content)
		f.Add(content, corrections)
		for range 20 {
			f.Add(content, random.Damage(corrections))
			f.Add(content, random.Damage(stream))
		}
		f.Add(content, stream)
	}
	var c Corrector
	var r Reader
	f.Fuzz(func(t *testing.T, content, data []byte) {
		const limit = 1 << 16
		if made, ok := c.Apply(roomy(content), data, limit); ok && len(made) > limit {
			t.Fatalf("corrections made %d bytes", len(made))
		}
		content, ok := r.Inflate(nil, data, limit)
		// Go's reader refuses more: codes that have words to spare.
		if want, err := io.ReadAll(flate.NewReader(bytes.NewReader(data))); ok && err == nil && !bytes.Equal(content, want) {
			t.Fatal("the stream inflates to other bytes")
		}
		if corrections, found := c.Corrections(data, content); found {
			if made, ok := c.Apply(roomy(content), corrections, len(data)); !ok || !bytes.Equal(made, data) {
				t.Fatal("the corrections make another stream")
			}
		}
	})
}
