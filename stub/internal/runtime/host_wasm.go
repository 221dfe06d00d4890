//go:build freestanding

package runtime

import "unsafe"

const pageSize, blockSize = 64 << 10, 1 << 20

// growMemory returns the earlier number of pages, or -1.
func growMemory(pages int32) int32

// trap makes the host throw.
func trap()

func start()       { programMain() }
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
