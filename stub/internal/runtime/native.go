//go:build freestanding && !wasm

package runtime

// HasCRC says whether the processor can run UpdateCRC.
var HasCRC bool

// UpdateCRC adds b to a CRC-32C, with no inversion before or after.
//
//go:noescape
func UpdateCRC(crc uint32, b []byte) uint32

// Thread runs one function at a time beside its caller. It keeps its heap from one to the next.
type Thread struct {
	g
	run           func()
	handle, stack uintptr
}

const threadStack = 1 << 20

// Start reports whether the system had a thread to run the function on. If so, Wait must follow.
func (t *Thread) Start(run func()) bool {
	t.run = run
	return t.start()
}

func panicBounds()
func morestack()
func morestack_noctxt()
