//go:build freestanding

package runtime

import "unsafe"

// commonPrefix returns how many of the first n bytes are the same in both places.
func commonPrefix(a, b unsafe.Pointer, n uintptr) (i uintptr) {
	for i+8 <= n && *(*uint64)(unsafe.Add(a, i)) == *(*uint64)(unsafe.Add(b, i)) {
		i += 8
	}
	for i < n && *(*byte)(unsafe.Add(a, i)) == *(*byte)(unsafe.Add(b, i)) {
		i++
	}
	return i
}

// memequal must call nothing, so commonPrefix has to be inlined. On arm64 the compiler takes it for assembly,
// and its callers leave it no room to save its arguments in.
//
//go:noinline
func memequal(a, b unsafe.Pointer, n uintptr) bool { return commonPrefix(a, b, n) == n }

func memequal0(_, _ unsafe.Pointer) bool   { return true }
func memequal8(a, b unsafe.Pointer) bool   { return memequal(a, b, 1) }
func memequal16(a, b unsafe.Pointer) bool  { return memequal(a, b, 2) }
func memequal32(a, b unsafe.Pointer) bool  { return memequal(a, b, 4) }
func memequal64(a, b unsafe.Pointer) bool  { return memequal(a, b, 8) }
func memequal128(a, b unsafe.Pointer) bool { return memequal(a, b, 16) }
func strequal(a, b unsafe.Pointer) bool    { return *(*string)(a) == *(*string)(b) }

// Descriptions of types name these, but only a comparison of two interfaces that hold such a value
// would call them. Freestanding code compares interfaces that hold pointers, integers and strings.

func memequal_varlen(_, _ unsafe.Pointer) bool { bug(); return false }
func interequal(_, _ unsafe.Pointer) bool      { bug(); return false }
func nilinterequal(_, _ unsafe.Pointer) bool   { bug(); return false }
func f32equal(_, _ unsafe.Pointer) bool        { bug(); return false }
func f64equal(_, _ unsafe.Pointer) bool        { bug(); return false }

// flagDirect marks a type whose values are pointers, and lie in an interface as they are.
const flagDirect = 1 << 5

type itab struct{ _, concrete *rtype }

// ifaceeq compares the values of two interfaces that have the same itab.
func ifaceeq(tab *itab, a, b unsafe.Pointer) bool {
	if tab == nil || tab.concrete.flags&flagDirect != 0 {
		return a == b
	}
	return tab.concrete.equal(a, b)
}
