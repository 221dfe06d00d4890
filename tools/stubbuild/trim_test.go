package main

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func TestTrimWritesOnlyZerosAndOnlyOverGosOwnData(t *testing.T) {
	testtool.Long(t)
	for _, goarch := range []string{"amd64", "arm64"} {
		im, err := pinned(t).linkELF(program{goos: "linux", goarch: goarch, dir: selftest})
		if err != nil {
			t.Fatal(err)
		}
		allowed := *im
		allowed.memory = bytes.Clone(im.memory)
		before := bytes.Clone(im.memory)
		clear(allowed.between("type:*", "go:string.*"))
		clear(allowed.between("go:funcdesc", "runtime.egcbss"))
		for _, s := range im.symbols {
			if strings.HasPrefix(s.name, "go:itab.") || strings.HasPrefix(s.name, "type:.eq.") || s.name == "runtime.firstmoduledata" {
				clear(allowed.bytes(s.address, s.address+s.size))
			}
		}
		im.trim()
		cleared := 0
		for i, b := range im.memory {
			if b == before[i] {
				continue
			}
			cleared++
			if b != 0 || allowed.memory[i] != 0 {
				t.Fatalf("%s: the byte at %#x went from %#x to %#x", goarch, im.address+i, before[i], b)
			}
		}
		if cleared < 100 {
			t.Errorf("%s: only %d bytes were cleared", goarch, cleared)
		}
	}
}

func TestTrimWasmMemory(t *testing.T) {
	const types, allocated, compared, unused, text, itab, links, table, tag, moduledata = 1024, 1088, 1152, 1216, 1280, 1408, 1472, 1536, 1664, 1728
	memory := make([]byte, moduledata+moduleSize)
	put := func(at int, words ...int) {
		for i, word := range words {
			le.PutUint64(memory[at+8*i:], uint64(word))
		}
	}
	copy(memory[types:], bytes.Repeat([]byte{0xaa}, tag-types))
	copy(memory[table:], functionTableMagic)
	copy(memory[tag:], typesEndTag)
	put(tag+len(typesEndTag), text)
	put(itab, compared)
	put(text, table) // a constant that has the value by which the moduledata is found
	put(moduledata, table, table+64)
	put(moduledata+moduleTypes, types)
	put(moduledata+moduleTableEnd, tag)
	put(moduledata+moduleTypeLinks, links, 2)
	code := wire.AppendUint([]byte{wasmI64Const}, allocated)

	want := slices.Clone(memory)
	for _, gone := range [][2]int{
		{types, allocated}, {allocated + sizeField, compared}, {compared + compareFields, unused}, {unused, text},
		{links, links + 2*4}, {table, tag}, {moduledata, len(memory)},
	} {
		clear(want[gone[0]:gone[1]])
	}
	twoTags := slices.Concat(memory, []byte(typesEndTag))
	if err := trimWasmMemory(memory, code); err != nil || !bytes.Equal(memory, want) {
		t.Errorf("error %v\n got %x\nwant %x", err, memory[types:], want[types:])
	}
	if trimWasmMemory(twoTags, code) == nil {
		t.Error("with two marks, it guessed")
	}
}
