package oldcodec

import (
	"archive/zip"
	"bytes"
	"hash/crc32"
	"io"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// Package convert tests Deflate64 and Compress on what real programs write. No program that is kept up writes
// Shrink or Implode, so these streams are spelt out here, and unzip confirms what they decode to.

// packBits takes pairs of a value and its width.
func packBits(pairs ...int) (packed []byte) {
	used := 0
	for pair := range slices.Chunk(pairs, 2) {
		for bit := range pair[1] {
			if used%8 == 0 {
				packed = append(packed, 0)
			}
			packed[used/8] |= byte(pair[0] >> bit & 1 << (used % 8))
			used++
		}
	}
	return packed
}

// flat is the codeword of a symbol in an imploded stream whose codewords all have one width.
func flat(symbol, width int) int { return int(bits.Reverse16(^uint16(symbol)) >> (16 - width)) }

func flatTree(width byte) []byte {
	runs := 1 << width / 16
	return append([]byte{byte(runs - 1)}, bytes.Repeat([]byte{0xf0 | (width - 1)}, runs)...)
}

var samples = []struct {
	method, flags uint16
	packed        []byte
	want          string
}{
	// The codes 257 to 260 become ab, ba, aba and abab. Code 259 is used as it is defined.
	{1, 0, packBits('a', 9, 'b', 9, 257, 9, 259, 9, 256, 9, 1, 9, 258, 10), "abababa" + "ba"},
	// Freeing the leaves keeps only ab, so that 258 is defined anew.
	{1, 0, packBits('a', 9, 'b', 9, 257, 9, 'c', 9, 256, 9, 2, 9, 'd', 9, 258, 9, 257, 9), "ababc" + "d" + "cd" + "ab"},
	{6, 0, slices.Concat(flatTree(6), flatTree(6), packBits(1, 1, 'a', 8, 0, 1, 2, 6, flat(0, 6), 6, flat(2, 6), 6)), "a\x00\x00a\x00"},
	{
		6, flagLargeWindow | flagCodedLiterals,
		slices.Concat(flatTree(8), flatTree(6), flatTree(6), packBits(1, 1, flat('z', 8), 8, 0, 1, 0, 7, flat(0, 6), 6, flat(63, 6), 6, 4, 8)),
		strings.Repeat("z", 1+3+63+4),
	},
}

func TestShrinkAndImplode(t *testing.T) {
	for _, s := range samples {
		r := Shrink(bytes.NewReader(s.packed), int64(len(s.want)))
		if s.method == 6 {
			r = Implode(bytes.NewReader(s.packed), s.flags, int64(len(s.want)))
		}
		if got, err := io.ReadAll(r); string(got) != s.want || err != nil {
			t.Errorf("method %d: got %q, %v; want %q", s.method, got, err, s.want)
		}
	}
}

func TestUnzipAgreesWithTheSamples(t *testing.T) {
	unzip, name := testtool.Need(t, "unzip"), filepath.Join(t.TempDir(), "a.zip")
	for _, s := range samples {
		var file bytes.Buffer
		w := zip.NewWriter(&file)
		member, _ := w.CreateRaw(&zip.FileHeader{
			Name: "a", Method: s.method, Flags: s.flags, CRC32: crc32.ChecksumIEEE([]byte(s.want)),
			CompressedSize64: uint64(len(s.packed)), UncompressedSize64: uint64(len(s.want)),
		})
		if _, err := member.Write(s.packed); err != nil || w.Close() != nil || os.WriteFile(name, file.Bytes(), 0o600) != nil {
			t.Fatal("the zip file could not be written")
		}
		if got, err := exec.Command(unzip, "-p", name).Output(); string(got) != s.want || err != nil {
			t.Errorf("method %d: unzip gives %q, %v; want %q", s.method, got, err, s.want)
		}
	}
}

func FuzzDecoders(f *testing.F) {
	const limit = 1 << 20
	for _, s := range samples {
		f.Add(s.packed, s.flags)
	}
	f.Add([]byte("\x4b\x4c\x04\x02\x00"), uint16(0))
	f.Add([]byte("\x1f\x9d\x90\x61\xc4\x04\x1c\x08"), uint16(0))
	f.Fuzz(func(t *testing.T, packed []byte, flags uint16) {
		readers := []io.Reader{Deflate64(bytes.NewReader(packed)), Shrink(bytes.NewReader(packed), limit), Implode(bytes.NewReader(packed), flags, limit)}
		if r, err := Compress(bytes.NewReader(packed)); err == nil {
			readers = append(readers, r)
		}
		for i, r := range readers {
			if _, err := io.CopyN(io.Discard, r, limit); err != nil && !slices.Contains([]error{io.EOF, io.ErrUnexpectedEOF, ErrDamaged}, err) {
				t.Errorf("decoder %d: %v", i, err)
			}
		}
	})
}
