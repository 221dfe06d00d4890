package blobenc

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// roundTrip returns the chunk for data, having checked that it decodes and that data is as it was.
func roundTrip(t *testing.T, data []byte, m Method, level codec.Level) Chunk {
	t.Helper()
	want := bytes.Clone(data)
	chunk := Encode(data, m, level)
	got := make([]byte, len(data))
	var err error
	switch chunk.Method {
	case Zstd:
		err = new(zstd.Decoder).Decode(got, chunk.Payload)
	case LZMA:
		err = new(lzma.Decoder).Decode(got, chunk.Payload)
	case Store:
		got = bytes.Clone(chunk.Payload)
	}
	branch.Undo(chunk.Filter, got)
	if err != nil || !bytes.Equal(got, want) || !bytes.Equal(data, want) || len(chunk.Payload) > len(data) {
		t.Fatalf("%d bytes by method %d at level %d did not come back: %v", len(data), m, level, err)
	}
	return chunk
}

func TestEveryMethodAtEveryLevel(t *testing.T) {
	source := synthetic.New(1)
	for level := range codec.Best + 1 {
		for m := range Store + 1 {
			for size := 0; size < 200_000; size += 1 + source.IntN(4*size+1) {
				if chunk := roundTrip(t, source.Mixed(size), m, level); m != Auto && chunk.Method != m && chunk.Method != Store {
					t.Fatalf("asked for method %d, got %d", m, chunk.Method)
				}
			}
		}
	}
}

// program returns instructions that call a few functions, as call spells them.
func program(call func(code []byte, distance int) []byte) []byte {
	source := synthetic.New(2)
	var code []byte
	for len(code) < 100_000 {
		code = append(code, source.Text(4*source.IntN(4))...)
		code = call(code, 1000*source.IntN(50)-len(code))
	}
	return code
}

func TestChoices(t *testing.T) {
	source := synthetic.New(3)
	noise := source.Noise(300_000)
	x86 := program(func(code []byte, distance int) []byte {
		return binary.LittleEndian.AppendUint32(append(code, 0xE8), uint32(distance-5))
	})
	arm64 := program(func(code []byte, distance int) []byte {
		return binary.LittleEndian.AppendUint32(code, 0x94000000|uint32(distance/4)&0x3FFFFFF)
	})
	for _, c := range []struct {
		name   string
		data   []byte
		level  codec.Level
		method Method
		filter branch.Filter
	}{
		{"noise", noise, codec.Default, Store, branch.None},
		{"a little noise", noise[:1000], codec.Best, Store, branch.None},
		{"noise twice", slices.Concat(noise, noise), codec.Default, Zstd, branch.None},
		{"text after noise", slices.Concat(noise, source.Text(40_000)), codec.Fast, Zstd, branch.None},
		{"a constant like a call", bytes.Repeat([]byte("\xe8\x03\x00\x00\x00"), 9000), codec.Fast, Zstd, branch.None},
		{"x86", x86, codec.Fast, Zstd, branch.X86},
		{"arm64", arm64, codec.Default, LZMA, branch.ARM64},
		{"arm64 at an odd offset", slices.Concat([]byte("#\x7fELF\x02..."), arm64), codec.Fast, Zstd, branch.ARM64},
		{"zeros", make([]byte, 1<<20), codec.Default, Zstd, branch.None},
	} {
		if got := roundTrip(t, c.data, Auto, c.level); got.Method != c.method || got.Filter != c.filter {
			t.Errorf("%s: method %d and filter %d, want %d and %d", c.name, got.Method, got.Filter, c.method, c.filter)
		}
	}
	if !looksRandom(noise) {
		t.Error("noise is not stored at first sight")
	}
}

func TestOnlyLongFilesForgoLZMA(t *testing.T) {
	got := []Method{
		ForFile(Auto, codec.Default, 5e9), ForFile(Auto, codec.Default, 5e6), ForFile(Auto, codec.Best, 5e9), ForFile(LZMA, codec.Default, 5e9),
	}
	if want := []Method{Quick, Auto, Auto, LZMA}; !slices.Equal(got, want) {
		t.Errorf("got %d, want %d", got, want)
	}
}

func TestContextsFollowTheUnitOfTheData(t *testing.T) {
	source := synthetic.New(5)
	var table []byte
	for range 20_000 {
		table = binary.LittleEndian.AppendUint64(table, math.Float64bits(source.NormFloat64()))
	}
	if got := new(deepEncoders).chooseProperties(table, branch.None); got != forEights {
		t.Errorf("numbers of eight bytes got %+v", got)
	}
	if got := new(deepEncoders).chooseProperties(source.Text(200_000), branch.None); got != forBytes {
		t.Errorf("text got %+v", got)
	}
}

func TestOutputDependsOnInputAlone(t *testing.T) {
	data := synthetic.New(4).Mixed(200_000)
	for _, m := range []Method{Zstd, LZMA} {
		want := Encode(data, m, codec.Default)
		var group sync.WaitGroup
		for seed := range uint64(4) {
			group.Go(func() {
				Encode(synthetic.New(seed).Mixed(50_000), m, codec.Default)
				if got := Encode(data, m, codec.Default); !bytes.Equal(got.Payload, want.Payload) {
					t.Errorf("method %d gave other bytes the second time", m)
				}
			})
		}
		group.Wait()
	}
}
