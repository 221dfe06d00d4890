package branch_test

import (
	"bytes"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestDistancesBecomePlaces(t *testing.T) {
	for _, c := range []struct {
		name       string
		filter     branch.Filter
		at         int
		code, want string
	}{
		{"call", branch.X86, 0x100, "\xe8\x33\x11\x00\x00", "\xe8\x00\x12\x34\x00"},
		{"call backward", branch.X86, 0x2000, "\xe8\x33\xf2\xff\xff", "\xe8\x00\x12\x34\x00"},
		{"lea", branch.X86, 0x100, "\x48\x8d\x05\x31\x11\x00\x00", "\x48\x8d\x05\x00\x12\x34\x00"},
		{"far call", branch.X86, 0x100, "\xe8\x33\x11\x00\x01", "\xe8\x33\x11\x00\x01"},
		{"bl", branch.ARM64, 0x100, "\xff\xff\xff\x97", "\x3f\x00\x00\x94"},
		{"adrp", branch.ARM64, 0x5000, "\x01\x00\x00\xb0", "\x21\x00\x00\xd0"},
		{"none", branch.None, 0x100, "\xe8\x33\x11\x00\x00", "\xe8\x33\x11\x00\x00"},
	} {
		data := append(make([]byte, c.at), c.code...)
		if branch.Apply(c.filter, data); string(data[c.at:]) != c.want {
			t.Errorf("%s: got %x, want %x", c.name, data[c.at:], c.want)
		}
	}
}

func TestPlacesCountFromTheStartOfEachProgram(t *testing.T) {
	for _, mark := range []string{"\x7fELF\x02", "MZ\x90\x00\x03", "\xcf\xfa\xed\xfe\x07", "\xcf\xfa\xed\xfe\x0c"} {
		program := []byte(mark + "...\xe8\x33\x11\x00\x00...\xff\xff\xff\x97.")
		for filter := branch.X86; filter <= branch.ARM64; filter++ {
			one, three := bytes.Clone(program), bytes.Repeat(program, 3)
			branch.Apply(filter, one)
			if branch.Apply(filter, three); bytes.Equal(one, program) || !bytes.Equal(three, bytes.Repeat(one, 3)) {
				t.Errorf("filter %d gave %x for one program and %x for three", filter, one, three)
			}
		}
	}
}

func checkReversible(t *testing.T, want []byte) {
	for filter := branch.X86; filter <= branch.ARM64; filter++ {
		got := bytes.Clone(want)
		branch.Apply(filter, got)
		if branch.Undo(filter, got); !bytes.Equal(got, want) {
			t.Fatalf("filter %d changed %x", filter, want)
		}
	}
}

func TestOverlappingCandidatesAreReversible(t *testing.T) {
	const likely = "\xe8\xe8\x00\xff\x8d\x05\x94\x90"
	source := synthetic.New(1)
	for size := range 2000 {
		data := source.Noise(size)
		for i, b := range data {
			if b < 200 {
				data[i] = likely[b%8]
			}
		}
		for range size / 30 {
			copy(data[source.IntN(size):], []string{"\x7fELF\x02", "MZ\x90\x00\x03"}[source.IntN(2)])
		}
		checkReversible(t, data)
	}
}

func FuzzUndo(f *testing.F) {
	f.Add([]byte("\x00\xe8MZ\x90\x00\x03\xe8\xe8\xff\xff\xff\x00\x94"))
	f.Fuzz(checkReversible)
}
