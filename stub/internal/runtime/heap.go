//go:build freestanding

package runtime

import "unsafe"

// rtype is the start of the compiler's description of a type.
type rtype struct {
	size  uintptr
	_     [12]byte
	flags uint8
	_     [3]byte
	equal func(a, b unsafe.Pointer) bool
}

type slice struct {
	array    unsafe.Pointer
	len, cap int
}

const maxAllocation = 1 << 40

// allocate returns zeroed memory that is never taken back. Each thread has its own block, so there is no lock.
//
//go:noinline
func allocate(size uintptr) unsafe.Pointer {
	thread := getg()
	size = (size + 7) &^ 7
	if size >= thread.limit-thread.free {
		if size >= blockSize/4 {
			return mustGrow(size)
		}
		thread.free = uintptr(mustGrow(blockSize))
		thread.limit = thread.free + blockSize
	}
	thread.free += size
	return unsafe.Add(nil, thread.free-size)
}

//go:noinline
func mustGrow(size uintptr) unsafe.Pointer {
	p := grow(size)
	if p == nil {
		fatal("out of memory\n")
	}
	return p
}

func newobject(t *rtype) unsafe.Pointer                      { return allocate(t.size) }
func mallocgc(size uintptr, _ *rtype, _ bool) unsafe.Pointer { return allocate(size) }

//go:noinline
func makeslice(t *rtype, length, capacity int) unsafe.Pointer {
	if uint(length) > uint(capacity) || uint(capacity) > maxAllocation {
		bug()
	}
	return allocate(t.size * uintptr(capacity))
}

//go:noinline
func makeslicecopy(t *rtype, length, fromLength int, from unsafe.Pointer) unsafe.Pointer {
	p := makeslice(t, length, length)
	memmove(p, from, t.size*uintptr(min(length, fromLength)))
	return p
}

func growslice(old unsafe.Pointer, length, oldCapacity, added int, t *rtype) slice {
	if length < 0 {
		bug()
	}
	capacity := max(length, 2*oldCapacity, 4)
	return slice{makeslicecopy(t, capacity, length-added, old), length, capacity}
}

func typedslicecopy(t *rtype, to unsafe.Pointer, toLength int, from unsafe.Pointer, fromLength int) int {
	n := min(toLength, fromLength)
	memmove(to, from, t.size*uintptr(n))
	return n
}

// These put a value into an interface.

func convT(t *rtype, v unsafe.Pointer) unsafe.Pointer      { return makeslicecopy(t, 1, 1, v) }
func convTnoptr(t *rtype, v unsafe.Pointer) unsafe.Pointer { return makeslicecopy(t, 1, 1, v) }
func convT16(v uint16) unsafe.Pointer                      { return convT64(uint64(v)) }
func convT32(v uint32) unsafe.Pointer                      { return convT64(uint64(v)) }

func convT64(v uint64) unsafe.Pointer {
	p := allocate(8)
	*(*uint64)(p) = v
	return p
}

func convTstring(v string) unsafe.Pointer {
	p := allocate(unsafe.Sizeof(v))
	*(*string)(p) = v
	return p
}

func convTslice(v []byte) unsafe.Pointer {
	p := allocate(unsafe.Sizeof(v))
	*(*[]byte)(p) = v
	return p
}
