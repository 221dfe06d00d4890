package zstd

import (
	"bytes"
	"strings"
	"testing"

	library "github.com/klauspost/compress/zstd"

	"github.com/sheaf/sheaf/internal/testkit/blobtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func libraryEncoder(t testing.TB, options ...library.EOption) blobtest.Encoder {
	encoder, err := library.NewWriter(nil, append(options, library.WithEncoderConcurrency(1))...)
	if err != nil {
		t.Fatal(err)
	}
	return func(data []byte) []byte { return encoder.EncodeAll(data, nil) }
}

func TestLibraryAtEveryLevel(t *testing.T) {
	var d Decoder
	for level := library.SpeedFastest; level <= library.SpeedBestCompression; level++ {
		for i, option := range []library.EOption{
			library.WithEncoderCRC(false),
			library.WithSingleSegment(true),
			library.WithWindowSize(library.MinWindowSize),
			library.WithNoEntropyCompression(true),
			library.WithAllLitEntropyCompression(true),
		} {
			blobtest.RoundTrips(t, &d, libraryEncoder(t, library.WithEncoderLevel(level), option), uint64(10*int(level)+i))
		}
	}
}

func TestProgram(t *testing.T) {
	var d Decoder
	for i, flags := range []string{"--fast=5", "-1", "-3 --no-check", "-7", "-13 --zstd=wlog=19", "-19 --zstd=wlog=19,clog=16,hlog=16"} {
		blobtest.RoundTrips(t, &d, blobtest.Program(t, "zstd", strings.Fields(flags)...), uint64(i))
	}
}

func TestFarOffsets(t *testing.T) {
	noise := synthetic.New(1).Noise(100_000)
	want := append(append(bytes.Clone(noise), make([]byte, 7<<20)...), noise...)
	payload := libraryEncoder(t, library.WithEncoderLevel(library.SpeedBetterCompression))(want)
	got := make([]byte, len(want))
	if err := new(Decoder).Decode(got, payload); err != nil || !bytes.Equal(got, want) || len(payload) > 150_000 {
		t.Fatalf("a payload of %d bytes: %v", len(payload), err)
	}
}

func TestFramesByHand(t *testing.T) {
	const start = "\x28\xb5\x2f\xfd"
	// A raw block, then 32,512 copies of 3 bytes whose tables have one symbol each, and so take no bits.
	const manySequences = start + "\x00\x50" + "\x20\x00\x00aaaa" + "\x4d\x00\x00" + "\x00\xff\x00\x00\x54\x00\x00\x00\x01"
	for _, c := range []struct {
		name, frame, want string
		ok                bool
	}{
		{"empty", start + "\x20\x00\x01\x00\x00", "", true},
		{"run", start + "\x20\x03\x1b\x00\x00x", "xxx", true},
		{"run of literals", start + "\x20\x03\x1d\x00\x00\x19x\x00", "xxx", true},
		{"three-byte sequence count", manySequences, strings.Repeat("a", 4+3*0x7F00), true},
		{"dictionary", start + "\x21\x07\x03\x1b\x00\x00x", "xxx", false},
		{"reserved flag", start + "\x28\x03\x1b\x00\x00x", "xxx", false},
		{"reserved block", start + "\x20\x03\x1f\x00\x00xxx", "xxx", false},
		{"wrong content size", start + "\x20\x04\x1b\x00\x00x", "xxx", false},
		{"tables repeated from another frame", start + "\x20\x04\x2d\x00\x00\x08a\x01\xfc\x01", "aaaa", false},
	} {
		got := make([]byte, len(c.want))
		if err := new(Decoder).Decode(got, []byte(c.frame)); (err == nil) != c.ok || c.ok && string(got) != c.want {
			t.Errorf("%s: %.20q, %v", c.name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	blobtest.Refusals(t, new(Decoder), libraryEncoder(t, library.WithSingleSegment(false)))
}

func FuzzDecode(f *testing.F) { blobtest.Fuzz(f, new(Decoder), new(Decoder), libraryEncoder(f)) }

func BenchmarkDecode(b *testing.B) { blobtest.Benchmark(b, new(Decoder), libraryEncoder(b)) }
