package repair

import (
	"bytes"
	"io"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

func TestSectorParityRestoresEachVitalByteOfAnySector(t *testing.T) {
	const stub = 777
	body := synthetic.New(1).Noise(700_000)
	vital := []container.Span{{Offset: 0, Length: 3000}, {Offset: 3100, Length: 10}, {Offset: 4000, Length: 9000}}
	record, err := SectorParity(sections.Of(body), vital)
	if err != nil || record == nil {
		t.Fatal("no record:", err)
	}
	whole := slices.Concat(make([]byte, stub), body, record)
	for at := 0; at < 14_000; at += 333 {
		damaged := slices.Clone(whole)
		clear(damaged[at:][:sector])
		mended, _, err := MendVital(t.Context(), sections.Of(damaged))
		if err != nil {
			t.Fatal(err)
		}
		got, _ := io.ReadAll(spansOf(io.NewSectionReader(mended, stub, int64(len(body))), vital))
		if want, _ := io.ReadAll(spansOf(bytes.NewReader(body), vital)); !bytes.Equal(got, want) || mended.Size() != int64(len(whole)) {
			t.Errorf("the sector at %d is not restored", at)
		}
	}
	if record, _ := SectorParity(sections.Of(body[:400_000]), vital); record != nil {
		t.Errorf("a record of %d bytes is over 1%%", len(record))
	}
}

// These two give any fields a right checksum, which damage never does.

func FuzzSectorParity(f *testing.F) {
	f.Add([]byte{1, 2, 3, 0, 0, 0, 0, 9, 9, 9}, uint64(100))
	f.Fuzz(func(t *testing.T, fields []byte, offset uint64) {
		body := wire.AppendUint32(wire.AppendUint64(slices.Clone(fields), offset), uint32(len(fields)+sectorTail))
		file := containerenc.AppendRecord(make([]byte, 9000), container.TypeSectorParity, append(body, sectorSignature...))
		if mended, _, err := MendVital(t.Context(), sections.Of(file)); err != nil || mended.Size() != int64(len(file)) {
			t.Errorf("the size has changed: %v", err)
		}
	})
}

func FuzzRecoveryLabel(f *testing.F) {
	f.Add(byte(0), uint32(10), uint64(9000), uint32(4))
	f.Fuzz(func(t *testing.T, wrapping byte, headSize uint32, size uint64, parity uint32) {
		const at, length = 9000, labelSize + minBlock
		label := wire.AppendUint64([]byte(container.RecoverySignature), uint64(at+recordHead(length)))
		label = wire.AppendUint32(wire.AppendUint64(wire.AppendUint32(append(label, wrapping), headSize), size), parity)
		file := containerenc.AppendRecord(make([]byte, at), container.TypeParityBlock, append(label, make([]byte, hashSize+minBlock)...))
		if _, err := Mend(t.Context(), bytes.NewReader(file), int64(len(file)), ""); err == nil {
			t.Error("a message with another hash has passed")
		}
	})
}
