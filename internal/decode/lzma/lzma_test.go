package lzma

import (
	"bytes"
	"errors"
	"testing"

	library "github.com/ulikunitz/xz/lzma"

	"github.com/sheaf/sheaf/internal/testkit/blobtest"
)

// withoutSizes drops the dictionary size and the length from the header of an .lzma file.
func withoutSizes(file []byte) []byte { return append(file[:1], file[library.HeaderLen:]...) }

func libraryEncoder(t testing.TB, config library.WriterConfig) blobtest.Encoder {
	return func(data []byte) []byte {
		var file bytes.Buffer
		config.Size, config.DictCap = int64(len(data)), max(len(data), library.MinDictCap)
		w, err := config.NewWriter(&file)
		if err != nil {
			t.Fatal(err)
		}
		_, err = w.Write(data)
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		return withoutSizes(file.Bytes())
	}
}

func TestLibrary(t *testing.T) {
	var d Decoder
	for i, p := range []library.Properties{{}, {LC: 3, PB: 2}, {LC: 4, PB: 4}, {LP: 4, PB: 1}, {LC: 2, LP: 2, PB: 3}} {
		blobtest.RoundTrips(t, &d, libraryEncoder(t, library.WriterConfig{Properties: &p, EOSMarker: i%2 == 1}), uint64(i))
	}
}

func TestProgram(t *testing.T) {
	var d Decoder
	for i, options := range []string{"preset=0", "preset=3,lc=0,lp=2", "preset=6", "preset=9e,lc=4,pb=0"} {
		xz := blobtest.Program(t, "xz", "--format=lzma", "--lzma1="+options+",dict=1MiB")
		blobtest.RoundTrips(t, &d, func(data []byte) []byte { return withoutSizes(xz(data)) }, uint64(10+i))
	}
}

func TestEmpty(t *testing.T) {
	for payload, ok := range map[string]bool{
		"\x5d\x00\x00\x00\x00\x00": true,
		"\x5d\x01\x00\x00\x00\x00": false,
		"\x05\x00\x00\x00\x00\x00": false, // lc is 5
		"\xe1\x00\x00\x00\x00\x00": false, // pb is 5
	} {
		if err := new(Decoder).Decode(nil, []byte(payload)); (err == nil) != ok {
			t.Errorf("%q: %v", payload, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	blobtest.Refusals(t, new(Decoder), libraryEncoder(t, library.WriterConfig{}))
}

func FuzzDecode(f *testing.F) {
	blobtest.Fuzz(f, new(Decoder), new(Decoder), libraryEncoder(f, library.WriterConfig{}))
}

func BenchmarkDecode(b *testing.B) {
	blobtest.Benchmark(b, new(Decoder), libraryEncoder(b, library.WriterConfig{}))
}
