package elfobject_test

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/patch"
	"github.com/sheaf/sheaf/internal/libraries/elfobject"
	"github.com/sheaf/sheaf/internal/testkit/elftest"
)

var sample = elftest.Object{
	Loader: "/lib/ld.so", Name: "tool", Needed: []string{"liba.so.1", "/opt/libb.so"}, RunPath: "$ORIGIN/../lib::/opt",
	Versions: []string{"GLIBC_2.17", "GLIBC_2.34"}, Symbols: []string{"iconv_open"},
}.Bytes()

func read(file []byte) (*elfobject.Object, error) {
	return elfobject.Read(bytes.NewReader(file), int64(len(file)), "iconv_open", "absent")
}

func TestRead(t *testing.T) {
	o, err := read(sample)
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Join(slices.Concat([]string{o.Machine.String(), o.Loader, o.Name}, o.Needed, o.SearchPath, o.Versions), " ")
	if want := "EM_X86_64 /lib/ld.so tool liba.so.1 /opt/libb.so $ORIGIN/../lib /opt GLIBC_2.17 GLIBC_2.34"; got != want {
		t.Errorf("it is read as %q, want %q", got, want)
	}
	if !o.IsRunPath || o.HasPayload || !o.Mentions("iconv_open") || o.Mentions("absent") {
		t.Errorf("it is read as %+v", o)
	}
	if o, err := read(slices.Concat(sample, make([]byte, 100))); err != nil || !o.HasPayload {
		t.Errorf("what follows the last segment goes unseen: %v", err)
	}
	for _, other := range []string{"", "#!/bin/sh\n" + strings.Repeat("echo\n", 20), "\x7fELF\x01" + string(sample[5:])} {
		if _, err := read([]byte(other)); !errors.Is(err, elfobject.ErrOtherKind) {
			t.Errorf("%.8q: %v", other, err)
		}
	}
	if _, err := read(sample[:len(sample)/2]); err == nil || !strings.Contains(err.Error(), "the file ends before") {
		t.Errorf("half a file: %v", err)
	}
}

func apply(file []byte, writes []patch.Write) []byte {
	patched := make([]byte, (&patch.File{Writes: writes}).Size(int64(len(file))))
	copy(patched, file)
	for _, w := range writes {
		if w.InFolder {
			w.Bytes = append([]byte("/cache"), w.Bytes...)
		}
		copy(patched[w.Offset:], w.Bytes)
	}
	return patched
}

func TestRelink(t *testing.T) {
	before, err := read(sample)
	if err != nil {
		t.Fatal(err)
	}
	linking := elfobject.Linking{Loader: "/ld.so", SearchPath: []string{"$ORIGIN/a", "$ORIGIN/b"}, Needed: []string{"liba.so.1", "libb.so"}}
	writes, err := before.Relink(linking)
	if err != nil {
		t.Fatal(err)
	}
	patched := apply(sample, writes)
	after, err := read(patched)
	if err != nil || after.Loader != "/cache/ld.so" || after.IsRunPath || !slices.Equal(after.SearchPath, linking.SearchPath) ||
		!slices.Equal(after.Needed, linking.Needed) || !slices.Equal(after.Versions, before.Versions) {
		t.Fatalf("it is read as %+v, %v", after, err)
	}
	// The kernel wants segments in order, and an old one finds the table by its offset.
	file, err := elf.NewFile(bytes.NewReader(patched))
	if err != nil {
		t.Fatal(err)
	}
	loads := slices.DeleteFunc(file.Progs, func(p *elf.Prog) bool { return p.Type != elf.PT_LOAD })
	old, added := loads[0], loads[1]
	if added.Vaddr < old.Vaddr+old.Memsz || added.Vaddr-added.Off != old.Vaddr-old.Off || added.Off != binary.LittleEndian.Uint64(patched[32:]) {
		t.Errorf("the segment %+v follows %+v", added.ProgHeader, old.ProgHeader)
	}
}

// survives fails unless whatever can be read can be relinked or is refused, with writes that stay clear of the old content.
func survives(t *testing.T, file []byte) {
	o, err := read(file)
	if err != nil {
		return
	}
	writes, _ := o.Relink(elfobject.Linking{Loader: "/ld.so", SearchPath: []string{"$ORIGIN"}, Needed: o.Needed})
	for _, w := range writes {
		const headerSize = 64
		if w.Offset < 0 || w.Offset+int64(len(w.Bytes)) > headerSize && w.Offset < int64(len(file)) {
			t.Fatalf("a write at %d of %d bytes", w.Offset, len(file))
		}
	}
}

func TestDamagedFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		file := slices.Clone(sample)
		for range 1 + random.IntN(3) {
			file[random.IntN(len(file))] = byte(random.IntN(256))
		}
		survives(t, file)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Add(elftest.Object{Name: "liba.so", RPath: "/a"}.Bytes())
	f.Fuzz(survives)
}
