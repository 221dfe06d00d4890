package lzmaenc

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"testing"

	library "github.com/ulikunitz/xz/lzma"

	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/encode/matchtree"
	"github.com/sheaf/sheaf/internal/testkit/blobtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

var (
	usualProperties = Properties{PreviousBits: 3, PositionBits: 2}
	usualEffort     = matchtree.Effort{Depth: 32, GoodLength: 64}
	finder          matchtree.Finder
)

// checkBothDecoders decodes payload with our decoder and with an independent one.
func checkBothDecoders(t *testing.T, payload, want []byte) {
	t.Helper()
	got := make([]byte, len(want))
	if err := new(lzma.Decoder).Decode(got, payload); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("%d bytes did not come back: %v", len(want), err)
	}
	header := binary.LittleEndian.AppendUint32(payload[:1:1], uint32(max(len(want), library.MinDictCap)))
	header = binary.LittleEndian.AppendUint64(header, uint64(len(want)))
	r, err := library.NewReader(bytes.NewReader(append(header, payload[1:]...)))
	if err == nil {
		got, err = io.ReadAll(r)
	}
	if len(want) > 0 && (err != nil || !bytes.Equal(got, want)) {
		t.Fatalf("the library did not get %d bytes back: %v", len(want), err)
	}
}

func anySettings(a, b, c byte) (Properties, matchtree.Effort) {
	previous := uint32(a % 5)
	return Properties{previous, uint32(a/5) % (5 - previous), uint32(a / 25 % 5)}, matchtree.Effort{Depth: 1 + int(b%40), GoodLength: lzma.MaxLength - int(c)}
}

func TestAnyInputAndSettings(t *testing.T) {
	source := synthetic.New(1)
	var e Encoder
	for range 6 {
		for size := 0; size < 150_000; size += 1 + source.IntN(2*size+1) {
			data, seed := source.Mixed(size), source.Noise(3)
			properties, effort := anySettings(seed[0], seed[1], seed[2])
			payload := e.Append(nil, data, properties, &finder, effort)
			checkBothDecoders(t, payload, data)
			if size < 5000 && !bytes.Equal(payload, new(Encoder).Append(nil, data, properties, &finder, effort)) {
				t.Fatalf("%d bytes are coded otherwise by a fresh encoder", size)
			}
		}
	}
}

func TestAsSmallAsXZ(t *testing.T) {
	xz := blobtest.Program(t, "xz", "--format=raw", "--lzma1=preset=6,dict=1MiB")
	source := synthetic.New(2)
	for _, data := range [][]byte{source.Text(300_000), slices.Concat(source.Mixed(200_000), source.Mixed(200_000))} {
		if ours, theirs := len(new(Encoder).Append(nil, data, usualProperties, &finder, usualEffort)), len(xz(data)); ours > theirs+theirs/100 {
			t.Errorf("%d bytes, where xz takes %d", ours, theirs)
		}
	}
}

func TestPricesAreLogarithms(t *testing.T) {
	fillChancePrices()
	for chance := 1; chance < probCount; chance++ {
		if want := -math.Log2(float64(chance)/probCount) * (1 << priceShift); math.Abs(float64(chancePrices[chance])-want) > 1 {
			t.Fatalf("chance %d costs %d, want %.1f", chance, chancePrices[chance], want)
		}
	}
}

func FuzzEncode(f *testing.F) {
	f.Add([]byte("abcabdabcabdaaaaaaaaaaaaaaaaaaaaaaabcabe"), byte(3), byte(8), byte(255))
	f.Add(synthetic.New(3).Mixed(3000), byte(61), byte(30), byte(0))
	var e Encoder
	f.Fuzz(func(t *testing.T, data []byte, a, b, c byte) {
		properties, effort := anySettings(a, b, c)
		checkBothDecoders(t, e.Append(nil, data, properties, &finder, effort), data)
	})
}

func BenchmarkAppend(b *testing.B) {
	data := synthetic.New(1).Text(1 << 20)
	b.SetBytes(int64(len(data)))
	var e Encoder
	for b.Loop() {
		e.Append(nil, data, usualProperties, &finder, usualEffort)
	}
}
