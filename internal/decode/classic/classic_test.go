package classic_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/encode/classicenc"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// The example of docs/format-classic.md: "abated ", two pruned numbers, and "abatement.  ".
const (
	main     = "\x09\x04\x00b\x05\x02" + "\x0f\x01\x02" + "\x53\x00m\x03"
	common   = "\x00\x03"
	crandall = "\x03" + "\x00" + "\x01 " + "\x03.  " + "\x01a" + "\x02at"
)

func bodies(all ...string) (list [][]byte) {
	for _, body := range all {
		list = append(list, []byte(body))
	}
	return list
}

func TestExample(t *testing.T) {
	var d classic.Decoder
	if err := d.Load(bodies(main, common, crandall, "")); err != nil {
		t.Fatal(err)
	}
	if got, err := d.AppendPage([]byte(">"), []byte("\x00\x00\xff"), 19); err != nil || string(got) != ">abated abatement.  " {
		t.Errorf("got %q, %v", got, err)
	}
	if err := d.Mark(func(word []byte) uint64 { return 1 << len(word) }); err != nil {
		t.Fatal(err)
	}
	if got, err := d.PageMarks([]byte("\xff\xff"), 24); err != nil || got != 1<<12 {
		t.Errorf("marks %b, %v", got, err)
	}
	for name, index := range map[string]string{
		"too little text": "", "too much text": "\xff", "half a reference": "\x00\x00\x00",
		"pruned word": "\x00\x00\x00\x01", "past the last word": "\x00\x04",
	} {
		_, pageErr := d.AppendPage(nil, []byte(index), 7)
		_, marksErr := d.PageMarks([]byte(index), 7)
		if !errors.Is(pageErr, fault.Damaged) || !errors.Is(marksErr, fault.Damaged) {
			t.Errorf("%s: %v, %v", name, pageErr, marksErr)
		}
	}
}

func TestBadDictionaries(t *testing.T) {
	long := "\x01\x00\xff" + strings.Repeat("x", 255)
	for name, dictionary := range map[string][][]byte{
		"three bodies":        bodies(main, common, crandall),
		"no ending":           bodies("\x0f\x04", common, crandall, ""),
		"unknown code":        bodies("\x0f\x06\x02", common, crandall, ""),
		"unknown suffix":      bodies(main, common, crandall, "\x02ed"),
		"nothing to share":    bodies("\x1f\x02", common, crandall, ""),
		"half a common word":  bodies(main, "\x00", crandall, ""),
		"cut Crandall list":   bodies(main, common, crandall+"\x05x", ""),
		"sixteen suffixes":    bodies(main, common, crandall, classic.Table3+"\x01s"),
		"65,537 numbers":      bodies("\x0f\x01\x80\x80\x04\x0f\x02", common, crandall, ""),
		"word of over a page": bodies("\x0f"+strings.Repeat("\x02", 600)+"\x01", "", long, ""),
	} {
		if err := new(classic.Decoder).Load(dictionary); !errors.Is(err, fault.Damaged) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// checkConsistent decodes what may be damaged. A page that decodes has its size, and the marks of its bytes.
func checkConsistent(t *testing.T, d *classic.Decoder, dictionary [][]byte, index []byte, size int) {
	byteMarks := func(text []byte) (marks uint64) {
		for _, b := range text {
			marks |= 1 << (b % 64)
		}
		return marks
	}
	loadErr := errors.Join(d.Load(dictionary), d.Mark(byteMarks))
	page, err := d.AppendPage(nil, index, size)
	marks, marksErr := d.PageMarks(index, size)
	if (err == nil) != (marksErr == nil) || err == nil && (len(page) != size || marks != byteMarks(page) || loadErr != nil && size > 0) {
		t.Fatalf("%d of %d bytes; errors %v, %v, %v", len(page), size, loadErr, err, marksErr)
	}
}

func TestDamageAndReuse(t *testing.T) {
	source := synthetic.New(1)
	text := source.Text(5000)
	dictionary, payloads := classicenc.Encode([][]byte{text})
	var d classic.Decoder
	for range 2000 {
		parts := append(slices.Clone(dictionary), payloads[0])
		if i := source.IntN(len(parts)); len(parts[i]) > 0 {
			parts[i] = source.Damage(parts[i])
		}
		checkConsistent(t, &d, parts[:classic.BodyCount], parts[classic.BodyCount], len(text))
	}
	var page []byte
	allocations := testing.AllocsPerRun(3, func() {
		if d.Load(dictionary) == nil {
			page, _ = d.AppendPage(page[:0], payloads[0], len(text))
		}
	})
	if !bytes.Equal(page, text) || allocations != 0 {
		t.Errorf("%d bytes with %v allocations", len(page), allocations)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(main, common, crandall, "", []byte("\x00\x00\xff"), uint16(19))
	f.Add(main, "", crandall, classic.Table3, []byte("\x00\x03"), uint16(12))
	f.Fuzz(func(t *testing.T, main, common, crandall, suffixes string, index []byte, size uint16) {
		checkConsistent(t, new(classic.Decoder), bodies(main, common, crandall, suffixes), index, int(size))
	})
}
