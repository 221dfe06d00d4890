package jpegenc

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/jpeg"
	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/decode/zstd"
	"github.com/sheaf/sheaf/internal/testkit/blobtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

func newDecoder() *jpeg.Decoder {
	return &jpeg.Decoder{Zstd: new(zstd.Decoder), LZMA: new(lzma.Decoder)}
}

var decoder = newDecoder()

// roundTrip returns the payload for data, or nil if it has no picture that can be coded.
func roundTrip(t testing.TB, data []byte) []byte {
	t.Helper()
	split := Encode(data, MaxPicture)
	if split == nil {
		return nil
	}
	payload, got := split.Payload(jpeg.RestStored, branch.None, split.Rest), bytes.Repeat([]byte{0xAA}, len(data))
	if err := decoder.Decode(got, payload); err != nil || !bytes.Equal(got, data) {
		t.Fatalf("%d bytes did not come back: %v", len(data), err)
	}
	return payload
}

func pixmap(source *synthetic.Source, width, height int) []byte {
	file := fmt.Appendf(nil, "P6 %d %d 255\n", width, height)
	for pixel := range slices.Chunk(source.Photo(width, height).Pix, 4) {
		file = append(file, pixel[:3]...)
	}
	return file
}

func TestKindsThatLibjpegMakes(t *testing.T) {
	source := synthetic.New(1)
	script := func(name, scans string) string {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(scans), 0o600); err != nil {
			t.Fatal(err)
		}
		return "-scans " + path
	}
	for _, flags := range []string{
		"-baseline", "-optimize", "-grayscale", "-grayscale -sample 2x2", "-rgb", "-sample 1x1", "-sample 2x1", "-sample 1x2", "-sample 4x1",
		"-sample 3x2,1x2,1x1", "-restart 1", "-restart 3B", "-quality 100", "-quality 2", "-progressive", "-progressive -grayscale",
		"-progressive -restart 5B -sample 2x1", "-progressive -quality 100", "-progressive -quality 5",
		script("apart", "0; 1; 2;"), script("unfinished", "0:0-0,0,3; 1:0-0,0,0; 2:0-0,0,1; 0:0-0,3,2; 0:1-9,0,4; 0:1-9,4,3; 2:5-63,0,0;"),
	} {
		cjpeg := blobtest.Program(t, "cjpeg", strings.Fields(flags)...)
		for _, size := range [][2]int{{1 + source.IntN(20), 1 + source.IntN(20)}, {100 + source.IntN(100), 100 + source.IntN(100)}} {
			if roundTrip(t, cjpeg(pixmap(source, size[0], size[1]))) == nil {
				t.Errorf("cjpeg %s at %d was not coded", flags, size)
			}
		}
	}
	if roundTrip(t, blobtest.Program(t, "cjpeg", "-arithmetic")(pixmap(source, 64, 64))) != nil {
		t.Error("an arithmetic-coded picture was taken")
	}
	// This has more empty blocks in a row than one symbol can tell, and more than one section of the stream.
	blank := append([]byte("P5 1600 1400 255\n"), make([]byte, 1600*1400)...)
	if file := blobtest.Program(t, "cjpeg", "-progressive")(blank); len(roundTrip(t, file)) > len(file)/4 || roundTrip(t, file) == nil {
		t.Error("a blank picture did not shrink")
	}
}

func TestPicturesAmongOtherBytes(t *testing.T) {
	source := synthetic.New(2)
	a, b := source.JPEG(300, 200), source.JPEG(120, 250)
	// The last byte of this one's scan is partly padding.
	zeroPadded := []byte("\xff\xd8\xff\xc0\x00\x0b\x08\x00\x08\x00\x08\x01\x01\x11\x00" + "\xff\xc4\x00\x26" +
		"\x00\x01" + strings.Repeat("\x00", 16) + "\x10\x01" + strings.Repeat("\x00", 16) + "\xff\xda\x00\x08\x01\x01\x00\x00\x3f\x00" + "\x00\xff\xd9")
	thumbnail := slices.Concat(a[:2], []byte{0xFF, 0xE1, byte((len(b) + 2) >> 8), byte(len(b) + 2)}, b, a[2:])
	for name, c := range map[string]struct {
		data  []byte
		coded int // about how many of its bytes
	}{
		"alone":                   {a, len(a)},
		"with trailing bytes":     {slices.Concat(a, source.Noise(500)), len(a)},
		"two, among others":       {slices.Concat(source.Text(900), a, []byte(Signature), b, source.Text(9)), len(a) + len(b)},
		"with a thumbnail":        {thumbnail, len(a)},
		"cut short":               {a[:len(a)-100], 0},
		"cut short, then another": {slices.Concat(a[:len(a)/2], b), len(b)},
		"a stray byte in a scan":  {slices.Concat(a[:len(a)-2], []byte{7}, a[len(a)-2:]), 0},
		"padded with zeros":       {zeroPadded, 1},
	} {
		payload, coded := roundTrip(t, c.data), 0
		if payload != nil {
			coded = len(c.data) - len(Encode(c.data, MaxPicture).Rest)
		}
		if coded > c.coded || coded < c.coded-c.coded/5 || c.coded > 1000 && len(payload) > len(c.data)-coded/10 {
			t.Errorf("%s: %d of %d bytes were coded, leaving %d", name, coded, len(c.data), len(payload))
		}
	}
	if split := Encode(slices.Concat(a, b), len(a)+len(b)-1); !bytes.HasSuffix(split.Rest, b) {
		t.Error("a picture past the room was coded")
	}
}

func TestDamage(t *testing.T) {
	source := synthetic.New(3)
	file := source.JPEG(48, 40)
	payload, got := roundTrip(t, file), make([]byte, len(file))
	for range 1500 {
		roundTrip(t, source.Damage(file))
		_ = decoder.Decode(got, source.Damage(payload))
	}
	for _, wrong := range [][]byte{nil, payload[:len(payload)-4], payload[:len(payload)/2], append(bytes.Clone(payload), 0)} {
		if err := decoder.Decode(got, wrong); !errors.Is(err, fault.Damaged) {
			t.Errorf("%d bytes of %d: got %v", len(wrong), len(payload), err)
		}
	}
	if allocations := testing.AllocsPerRun(2, func() { _ = decoder.Decode(got, payload) }); allocations != 0 || !bytes.Equal(got, file) {
		t.Errorf("after damage, decoding takes %v allocations or is wrong", allocations)
	}
}

// frozen returns the JPEG blob of the frozen archive, which has baseline and progressive pictures.
func frozen(f *testing.F) container.Part {
	rest, err := os.ReadFile("../../../testdata/records/jpeg.sheaf")
	var record container.Record
	for err == nil && record.Type != container.TypeJPEG {
		record, rest, err = container.Split(rest, 0)
	}
	if err != nil {
		f.Fatal(err)
	}
	part, _ := record.Part()
	return part
}

func FuzzEncode(f *testing.F) {
	part := frozen(f)
	chunk := make([]byte, part.Size)
	if err := decoder.Decode(chunk, part.Payload); err != nil {
		f.Fatal(err)
	}
	for start, end := range Pictures(chunk) {
		f.Add(chunk[start:end])
	}
	f.Fuzz(func(t *testing.T, data []byte) { roundTrip(t, data) })
}

// FuzzDecode checks that whatever is accepted does not depend on what the decoder did before.
func FuzzDecode(f *testing.F) {
	part, file := frozen(f), synthetic.New(4).JPEG(24, 17)
	f.Add(part.Payload, uint16(part.Size))
	f.Add(roundTrip(f, file), uint16(len(file)))
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) {
		first, second := make([]byte, size), bytes.Repeat([]byte{0xFF}, int(size))
		if decoder.Decode(first, payload) != nil {
			return
		}
		if err := newDecoder().Decode(second, payload); err != nil || !bytes.Equal(first, second) {
			t.Fatalf("the result depends on stale memory: %v", err)
		}
	})
}
