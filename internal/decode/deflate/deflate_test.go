package deflate

import (
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// samples reach stored, fixed and dynamic blocks, codes that are too deep, and each end of the programs' buffer.
func samples() [][]byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := synthetic.New(3).Text(150_000)
	noise, skewed := make([]byte, 70_000), make([]byte, 60_000)
	for i := range noise {
		noise[i] = byte(random.Uint32())
	}
	for i := range skewed {
		skewed[i] = byte(random.ExpFloat64()*1.45) ^ noise[i]&0xe0
	}
	zeros := make([]byte, 700)
	// Runs and few values make the long lists in which a level runs out of tries.
	var runs []byte
	for len(runs) < 90_000 {
		runs = append(runs, bytes.Repeat(noise[random.IntN(3):][:1+random.IntN(4)], 1+int(random.ExpFloat64()*9))...)
	}
	return [][]byte{
		nil, []byte("a"), []byte("abcabcabcabc"), text[:900], text, noise, skewed, text[:65_400], text[:98_200],
		bytes.Join([][]byte{text[:30_000], noise[:40_000], text[:9_000], nil}, zeros), make([]byte, 200_000), runs,
	}
}

// zlibProgram prints the length and the bytes of a stream for each set of arguments.
const zlibProgram = `
import sys, zlib
data = sys.stdin.buffer.read()
for argument in sys.argv[1:]:
    level, memory, window, filtered, flushed = argument.split()
    z = zlib.compressobj(int(level), zlib.DEFLATED, -int(window), int(memory), int(filtered == "true"))
    out = z.compress(data) + (z.flush(zlib.Z_SYNC_FLUSH) if flushed == "true" else b"") + z.flush()
    sys.stdout.buffer.write(len(out).to_bytes(4, "little") + out)
`

func output(t *testing.T, input []byte, program string, arguments ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, arguments...)
	cmd.Stdin = bytes.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestEqualsZlib(t *testing.T) {
	python := testtool.Need(t, "python3")
	random := rand.New(rand.NewPCG(4, 5))
	var e Encoder
	for i, sample := range samples() {
		var all []Settings
		arguments := []string{"-c", zlibProgram}
		for level := 1; level <= 9; level++ {
			all = append(all, Settings{Level: level, MemLevel: 8, WindowBits: 15}, Settings{
				Level: level, MemLevel: 1 + random.IntN(9), WindowBits: 9 + random.IntN(7),
				Filtered: random.IntN(2) == 0, Flushed: random.IntN(2) == 0,
			})
		}
		for _, s := range all {
			arguments = append(arguments, fmt.Sprint(s.Level, s.MemLevel, s.WindowBits, s.Filtered, s.Flushed))
		}
		streams := wire.Cursor{Rest: output(t, sample, python, arguments...)}
		for _, s := range all {
			if !e.Makes(streams.Take(int(wire.Uint32(streams.Take(4)))), sample, s) {
				t.Errorf("sample %d differs with %+v", i, s)
			}
		}
	}
}

func TestEqualsGNUGzip(t *testing.T) {
	gzip := testtool.Need(t, "gzip")
	if !bytes.Contains(output(t, nil, gzip, "--version"), []byte("Free Software Foundation")) {
		t.Skip("this gzip is not GNU's")
	}
	const header, trailer = 10, 8
	var e Encoder
	for i, sample := range samples() {
		// From a pipe gzip would get its input in parts of any size.
		name := filepath.Join(t.TempDir(), "sample")
		if err := os.WriteFile(name, sample, 0o600); err != nil {
			t.Fatal(err)
		}
		for level := 1; level <= 9; level++ {
			out := output(t, nil, gzip, "-nc"+strconv.Itoa(level), name)
			if !e.Makes(out[header:len(out)-trailer], sample, Settings{Level: level, MemLevel: 8, WindowBits: 15, GNU: true}) {
				t.Errorf("sample %d differs at level %d", i, level)
			}
		}
	}
}

func FuzzStreamsInflateToTheirContent(f *testing.F) {
	for i, sample := range samples()[:5] {
		f.Add(sample, Settings{Level: 2*i + 1, MemLevel: 1 + i, WindowBits: 9 + i, Flushed: i%2 == 0}.Number())
	}
	f.Fuzz(func(t *testing.T, content []byte, number int) {
		s, ok := ParseSettings(number)
		if !ok {
			return
		}
		var e Encoder
		stream := bytes.Clone(e.Encode(content, s))
		if back, err := io.ReadAll(flate.NewReader(bytes.NewReader(stream))); err != nil || !bytes.Equal(back, content) {
			t.Fatalf("%+v: the stream does not inflate to its content: %v", s, err)
		}
		stream[len(stream)/2] ^= 1
		if e.Makes(stream, content, s) {
			t.Fatal("a changed stream passes for the encoder's")
		}
	})
}
