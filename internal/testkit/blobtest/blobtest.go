// Package blobtest holds the checks that every codec.Blob must pass.
package blobtest

import (
	"bytes"
	"errors"
	"os/exec"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// Encoder codes data with someone else's implementation.
type Encoder func(data []byte) []byte

// Program returns an encoder that pipes data through a command.
func Program(t *testing.T, name string, args ...string) Encoder {
	testtool.Need(t, name)
	return func(data []byte) []byte {
		command := exec.Command(name, args...)
		command.Stdin = bytes.NewReader(data)
		payload, err := command.Output()
		if err != nil {
			t.Fatalf("%v: %v", command, err)
		}
		return payload
	}
}

// RoundTrips decodes inputs of many sizes and kinds, which differ by seed.
func RoundTrips(t *testing.T, d codec.Blob, encode Encoder, seed uint64) {
	t.Helper()
	source := synthetic.New(seed)
	inputs := [][]byte{make([]byte, 140_000), source.Text(20_000), source.Mixed(300_000)}
	for size := 1; size < 50_000; size += 1 + source.IntN(3*size) {
		inputs = append(inputs, source.Mixed(size))
	}
	for i, want := range inputs {
		got := source.Noise(len(want))
		if err := d.Decode(got, encode(want)); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("seed %d, input %d of %d bytes did not come back: %v", seed, i, len(want), err)
		}
	}
}

// Refusals checks that wrong lengths are errors, and that damage neither panics nor spoils the next call.
func Refusals(t *testing.T, d codec.Blob, encode Encoder) {
	t.Helper()
	for seed := range uint64(12) {
		source := synthetic.New(seed)
		want := append(source.Mixed(1500), source.Text(1500)...)
		payload, got := encode(want), make([]byte, len(want))
		refuse := func(what string, dst, payload []byte) {
			if err := d.Decode(dst, payload); !errors.Is(err, fault.Damaged) {
				t.Fatalf("seed %d, %s: got %v", seed, what, err)
			}
		}
		refuse("short output", got[1:], payload)
		refuse("long output", make([]byte, len(want)+500), payload)
		refuse("trailing byte", got, append(bytes.Clone(payload), 0))
		for cut := len(payload) - 1; cut >= 0; cut -= 1 + cut/50 {
			refuse("cut payload", got, payload[:cut])
		}
		for range 300 {
			_ = d.Decode(got, source.Damage(payload))
		}
		var err error
		allocations := testing.AllocsPerRun(2, func() { err = d.Decode(got, payload) })
		if err != nil || !bytes.Equal(got, want) || allocations != 0 {
			t.Fatalf("seed %d, after damage: error %v, %v allocations", seed, err, allocations)
		}
	}
}

// Fuzz checks that whatever d accepts does not depend on what its buffers held before.
func Fuzz(f *testing.F, used, other codec.Blob, encode Encoder) {
	for seed := range uint64(8) {
		source := synthetic.New(seed)
		data := append(source.Mixed(8<<seed), source.Text(8<<seed)...)
		f.Add(encode(data), uint16(len(data)))
	}
	filler := synthetic.New(0).Text(4000)
	fillerPayload := encode(filler)
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		first, second := make([]byte, size), bytes.Repeat([]byte{0xFF}, int(size))
		if used.Decode(first, payload) != nil {
			return
		}
		err := errors.Join(other.Decode(filler, fillerPayload), other.Decode(second, payload))
		if err != nil || !bytes.Equal(first, second) {
			t.Fatalf("the result depends on stale memory: %v", err)
		}
	})
}

// Benchmark times the decoding of a megabyte of text.
func Benchmark(b *testing.B, d codec.Blob, encode Encoder) {
	data := synthetic.New(1).Text(1 << 20)
	payload := encode(data)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if err := d.Decode(data, payload); err != nil {
			b.Fatal(err)
		}
	}
}
