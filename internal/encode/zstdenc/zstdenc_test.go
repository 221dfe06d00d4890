package zstdenc

import (
	"bytes"
	"slices"
	"testing"

	other "github.com/klauspost/compress/zstd"

	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
	"github.com/sheaf/sheaf/internal/testkit/blobtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

var (
	usualEffort = Effort{Effort: matchtree.Effort{Depth: 16, GoodLength: 64}, Passes: 2}
	finder      matchtree.Finder
	deep        Encoder
	lazy        LazyEncoder
)

// checkBothEncoders decodes their frames with our decoder, and with one that was written by others.
func checkBothEncoders(t *testing.T, data []byte, effort Effort) {
	t.Helper()
	reader, err := other.NewReader(nil, other.WithDecoderConcurrency(1))
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	for i, frame := range [][]byte{deep.Append(nil, data, &finder, effort), lazy.Append(nil, data)} {
		got := make([]byte, len(data))
		if err := new(zstd.Decoder).Decode(got, frame); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("encoder %d: %d bytes did not come back: %v", i, len(data), err)
		}
		if got, err := reader.DecodeAll(frame, nil); err != nil || !bytes.Equal(got, data) {
			t.Fatalf("encoder %d: %d bytes did not come back from the other decoder: %v", i, len(data), err)
		}
	}
}

func anyEffort(a, b byte) Effort {
	return Effort{Effort: matchtree.Effort{Depth: 1 + int(a%40), GoodLength: 8 + int(b)}, Passes: 1 + int(a/128)}
}

func TestRoundTrips(t *testing.T) {
	source := synthetic.New(1)
	noise, text := source.Noise(maxBlock+100), source.Text(30_000)
	var manyMatches []byte // more in a block than two bytes can count
	for len(manyMatches) < 2*maxBlock {
		manyMatches = append(manyMatches, noise[3*source.IntN(200):][:3]...)
	}
	inputs := [][]byte{
		make([]byte, 3*maxBlock), slices.Concat(noise, noise), slices.Concat(text, noise, noise[:maxBlock/2], source.Noise(2*maxBlock), text),
		manyMatches, source.Mixed(maxBlock), source.Mixed(maxBlock + 1), source.Mixed(500_000),
	}
	for size := 1; size < 100_000; size += 1 + source.IntN(size) {
		inputs = append(inputs, source.Mixed(size), source.Text(size))
	}
	for _, data := range inputs {
		checkBothEncoders(t, data, anyEffort(byte(source.IntN(256)), byte(source.IntN(256))))
	}
}

func TestOutputDoesNotDependOnEarlierInput(t *testing.T) {
	source := synthetic.New(2)
	for _, size := range []int{200_000, 50, 3000, 20_000} {
		data := source.Mixed(size)
		if !bytes.Equal(deep.Append(nil, data, &finder, usualEffort), new(Encoder).Append(nil, data, new(matchtree.Finder), usualEffort)) ||
			!bytes.Equal(lazy.Append(nil, data), new(LazyEncoder).Append(nil, data)) {
			t.Errorf("a used encoder codes %d bytes differently", size)
		}
	}
}

func TestAsSmallAsTheZstdProgram(t *testing.T) {
	source := synthetic.New(3)
	for _, data := range [][]byte{source.Text(200_000), source.JSONLines(200_000)} {
		for level, ours := range map[string]int{"-19": len(deep.Append(nil, data, &finder, usualEffort)), "-3": len(lazy.Append(nil, data))} {
			if theirs := len(blobtest.Program(t, "zstd", level)(data)); ours > theirs+theirs/32 {
				t.Errorf("%d bytes, where zstd %s has %d", ours, level, theirs)
			}
		}
	}
}

func FuzzAppend(f *testing.F) {
	f.Add(synthetic.New(4).Mixed(2000), byte(3), byte(20))
	f.Fuzz(func(t *testing.T, data []byte, a, b byte) {
		if len(data) > 0 {
			checkBothEncoders(t, data, anyEffort(a, b))
		}
	})
}
