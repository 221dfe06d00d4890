package repair

import (
	"bytes"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/wrap/sections"
)

// sectorCases returns places for a lost sector: each alignment at the start, and around the record, which is at offset.
func sectorCases(offset, size, step int) (places []int) {
	for at := 0; at < size; at += step {
		if at < 2*sector || at > offset-2*sector {
			places = append(places, at)
		}
	}
	return append(places, offset-sector+1, offset-1, offset, offset/2)
}

func TestSectorParityRestoresAnySector(t *testing.T) {
	const stub = 777
	for size, step := range map[int]int{minGuarded: 211, 140 * sector: 509, 140*sector - 3: 509, 2*bytesPerLane + 5: 1531} {
		body := synthetic.New(1).Noise(size)
		record, err := SectorParity(t.Context(), sections.Of(body))
		if err != nil || len(record) == 0 || len(record) > min(size/100, max(sector+size/1000+50, size/500)) {
			t.Fatalf("%d bytes get a record of %d: %v", size, len(record), err)
		}
		whole := slices.Concat(make([]byte, stub), body, record)
		damaged, got := slices.Clone(whole), make([]byte, size)
		for _, at := range sectorCases(stub+size, len(whole), step) {
			copy(damaged[at:], body[9999:][:sector])
			mended, _, err := MendSectors(t.Context(), sections.Of(damaged))
			if err != nil {
				t.Fatal(err)
			}
			if _, err := mended.ReadAt(got, stub); err != nil || !bytes.Equal(got, body) || mended.Size() != int64(len(whole)) {
				t.Errorf("of %d bytes, the sector at %d is not restored: %v", size, at, err)
			}
			copy(damaged, whole)
		}
	}
	if record, _ := SectorParity(t.Context(), sections.Of(make([]byte, minGuarded-1))); record != nil {
		t.Errorf("a small container gets a record of %d bytes", len(record))
	}
}

func TestRollingGivesTheChecksumOfEachWindow(t *testing.T) {
	const window = 100
	text, r := synthetic.New(1).Noise(1000), newRoller(window)
	for at := range len(text) - window {
		if r.roll(crc.Sum(text[at:][:window]), text[at], text[at+window]) != crc.Sum(text[at+1:][:window]) {
			t.Fatal("wrong at", at)
		}
	}
}

// These give any fields a right checksum, which damage never does.

func FuzzSectorParity(f *testing.F) {
	f.Add([]byte{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}, uint64(5000))
	f.Fuzz(func(t *testing.T, sums []byte, offset uint64) {
		table := wire.AppendUint64(slices.Clone(sums), offset)
		file := slices.Concat(make([]byte, 12_000), wire.AppendUint32(table, crc.Sum(table)), []byte(sectorSignature))
		if mended, _, err := MendSectors(t.Context(), sections.Of(file)); err != nil || mended.Size() != int64(len(file)) {
			t.Errorf("the size has changed: %v", err)
		}
	})
}

func FuzzVitalParity(f *testing.F) {
	f.Add([]byte{1, 2, 3, 0, 0, 0, 0, 9, 9, 9}, uint64(100))
	f.Fuzz(func(t *testing.T, fields []byte, offset uint64) {
		body := wire.AppendUint32(wire.AppendUint64(slices.Clone(fields), offset), uint32(len(fields)+vitalTail))
		file := containerenc.AppendRecord(make([]byte, 9000), container.TypeSectorParity, append(body, vitalSignature...))
		if mended, _, err := MendSectors(t.Context(), sections.Of(file)); err != nil || mended.Size() != int64(len(file)) {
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
