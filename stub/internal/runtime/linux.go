//go:build freestanding && linux

package runtime

import "unsafe"

// Syscall returns the kernel's result, which for a failure is minus the error number.
func Syscall(number, a, b, c, d, e, f uintptr) int

// clone starts a thread that calls threadMain, and returns as Syscall does.
func clone(flags, stack uintptr, id *uintptr, thread *Thread) int

// Args and Environment are the process's strings, each ended by a NUL.
var Args, Environment []*byte

var auxiliary *[1 << 10][2]uintptr

// Auxiliary returns a value that the kernel told the process at its start, or 0.
func Auxiliary(tag uintptr) uintptr {
	i := 0
	for auxiliary[i][0] != 0 && auxiliary[i][0] != tag {
		i++
	}
	return auxiliary[i][1]
}

// start is given the stack as the kernel left it: the count of arguments, then the arguments,
// the environment and the auxiliary vector, each of them ended by a zero.
// After the loader, heap is where the rest of its huge page starts. Otherwise it is 0.
func start(stack *[1 << 28]*byte, heap uintptr) {
	g0.free, g0.limit = heap, (heap+hugePage-1)&^(hugePage-1)
	count := int(*(*int32)(unsafe.Pointer(stack)))
	end := count + 2
	for stack[end] != nil {
		end++
	}
	Args, Environment = stack[1:count+1], stack[count+2:end]
	auxiliary = (*[1 << 10][2]uintptr)(unsafe.Pointer(&stack[end+1]))
	HasCRC = detectCRC()
	programMain()
	Syscall(sysExitGroup, 0, 0, 0, 0, 0, 0)
}

func fatal(message string) {
	Syscall(sysWrite, 2, uintptr(unsafe.Pointer(unsafe.StringData(message))), uintptr(len(message)), 0, 0, 0)
	Syscall(sysExitGroup, 1, 0, 0, 0, 0, 0)
}

const blockSize, hugePage = 16 << 20, 2 << 20

// grow asks for huge pages, because page faults would otherwise be most of the time that it takes to read one page.
func grow(size uintptr) unsafe.Pointer {
	const readWrite, privateAnonymous, adviseHuge = 3, 0x22, 14
	address := Syscall(sysMmap, 0, size+hugePage, readWrite, privateAnonymous, 0, 0)
	if address < 0 {
		return nil
	}
	aligned := uintptr(address+hugePage-1) &^ (hugePage - 1)
	Syscall(sysMadvise, aligned, size, adviseHuge, 0, 0, 0)
	return unsafe.Add(nil, aligned)
}

func (t *Thread) start() bool {
	// Share memory, files and signal handlers. Keep the thread's id in handle until it ends.
	const flags = 0x100 | 0x200 | 0x400 | 0x800 | 0x10000 | 0x40000 | 0x100000 | 0x200000
	if t.stack == 0 {
		t.stack = uintptr(mustGrow(threadStack))
	}
	return clone(flags, t.stack+threadStack-64, &t.handle, t) > 0
}

func threadMain(t *Thread) {
	t.run()
	Syscall(sysExit, 0, 0, 0, 0, 0, 0)
}

// Wait returns when the thread has ended.
func (t *Thread) Wait() {
	const futexWait = 0
	for id := t.handle; id != 0; id = t.handle {
		Syscall(sysFutex, uintptr(unsafe.Pointer(&t.handle)), futexWait, id, 0, 0, 0)
	}
	acquire()
}
