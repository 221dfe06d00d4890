package code

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func TestProgramsAreCutBetweenCodeAndData(t *testing.T) {
	const mib, call = 1 << 20, 0xE8
	source := synthetic.New(1)
	var calls []byte
	for len(calls) < mib {
		calls = binary.LittleEndian.AppendUint32(append(calls, 0x90, 0x90, 0x90, call), uint32(1001*source.IntN(50)-len(calls)))
	}
	// The data in the middle of the code is too short for a chunk of its own.
	program := slices.Concat(make([]byte, 5*mib), bytes.Repeat(calls, 3), make([]byte, mib), bytes.Repeat(calls, 3), make([]byte, 10*mib))
	size := int64(len(program))
	f := input.File{Entry: container.Entry{Size: size}, Bytes: input.Held(io.NewSectionReader(bytes.NewReader(program), 0, size))}
	if ends, err := programEnds(&f, 8*mib); err != nil || !slices.Equal(ends, []int64{5 * mib, 12 * mib, 17 * mib, 22 * mib}) {
		t.Errorf("it is cut at %d: %v", ends, err)
	}
}
