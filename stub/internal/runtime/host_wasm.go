//go:build freestanding

package runtime

import "unsafe"

const pageSize, blockSize = 64 << 10, 1 << 20

// growMemory returns the earlier number of pages, or -1.
func growMemory(pages int32) int32

// trap makes the host throw.
func trap()

// The linker puts this symbol right after the descriptions of types.
//
//go:linkname firstString go:string.*
var firstString byte

// typesEnd tells command stubbuild how far it may trim, since a module names none of its data. The tag is to find it by.
var typesEnd = struct {
	tag     [8]byte
	address *byte
}{[8]byte{'t', 'y', 'p', 'e', 's', 0xe9, 0x9d, 0xd1}, &firstString}

func start() {
	typesEnd.tag[0] = 0 // the linker drops a variable that nothing uses
	programMain()
}

func fatal(string) { trap() }

func grow(size uintptr) unsafe.Pointer {
	if size >= 1<<32 {
		return nil
	}
	page := growMemory(int32((size + pageSize - 1) / pageSize))
	if page < 0 {
		return nil
	}
	return unsafe.Add(nil, uintptr(page)*pageSize)
}

func sigpanic() { trap() }

// On this target each kind of bounds check has its own function.

func goPanicIndex(_, _ int)        { trap() }
func goPanicIndexU(_, _ int)       { trap() }
func goPanicSliceAlen(_, _ int)    { trap() }
func goPanicSliceAlenU(_, _ int)   { trap() }
func goPanicSliceAcap(_, _ int)    { trap() }
func goPanicSliceAcapU(_, _ int)   { trap() }
func goPanicSliceB(_, _ int)       { trap() }
func goPanicSliceBU(_, _ int)      { trap() }
func goPanicSlice3Alen(_, _ int)   { trap() }
func goPanicSlice3AlenU(_, _ int)  { trap() }
func goPanicSlice3Acap(_, _ int)   { trap() }
func goPanicSlice3AcapU(_, _ int)  { trap() }
func goPanicSlice3B(_, _ int)      { trap() }
func goPanicSlice3BU(_, _ int)     { trap() }
func goPanicSlice3C(_, _ int)      { trap() }
func goPanicSlice3CU(_, _ int)     { trap() }
func goPanicSliceConvert(_, _ int) { trap() }
