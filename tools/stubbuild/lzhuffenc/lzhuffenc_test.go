package lzhuffenc_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"unsafe"

	"github.com/sheaf/sheaf/internal/decode/lzhuff"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/tools/stubbuild/lzhuffenc"
)

func TestDecodeUndoesEncode(t *testing.T) {
	source := synthetic.New(1)
	// Calls that overlap are what relocation could get wrong.
	calls := make([]byte, 3000)
	for i := range calls {
		calls[i] = []byte{0xe8, 0x05, 0x0f, 0x94, 0, 0, 0, 0xff}[source.IntN(8)]
	}
	data := slices.Concat(calls, source.Text(9000), make([]byte, 5000), source.Noise(500), calls[:700])
	for _, alignment := range []uint32{0, 2} {
		h := lzhuff.Header{Size: uint32(len(data)), CodeSize: uint32(len(calls)), Alignment: alignment}
		memory := new([1 << 24]byte)
		copy(memory[:], data)
		for at := h.CodeSize; at > 0; at-- {
			lzhuff.Relocate(memory, at-1, at-1, alignment)
		}
		packed, err := binary.Append(nil, binary.LittleEndian, h)
		if err != nil {
			t.Fatal(err)
		}
		packed = append(packed, lzhuffenc.Encode(memory[:len(data)], alignment)...)
		clear(memory[:len(data)])
		lzhuff.Decode((*lzhuff.Header)(unsafe.Pointer(&packed[0])), memory, new(lzhuff.Scratch))
		if !bytes.HasPrefix(memory[:], data) || len(packed) > len(data)*2/3 {
			t.Errorf("alignment %d: %d bytes pack to %d, and come back: %v", alignment, len(data), len(packed), bytes.HasPrefix(memory[:], data))
		}
	}
}
