//go:build freestanding

// Package runtime stands in for Go's own in the stubs. It has no scheduler and no collector: only what
// the compiler calls for slices, strings and interfaces, and the few instructions that Go cannot spell.
//
// Command stubbuild compiles it under the import path "runtime". That is the only place in which the
// assembler accepts the register calling convention, so all of the stubs' assembly is here.
// A language feature that needs something which is missing here fails at link time.
package runtime

import "unsafe"

// The linker looks these up by name.
type moduledata struct{ _ [128]uintptr }

var (
	firstmoduledata moduledata
	lastmoduledatap *moduledata
	buildVersion    string
	zerobase        uintptr
	zeroVal         [1024]byte
)

// The compiler tests these before it uses an optional instruction. They stay false.
var x86HasPOPCNT, x86HasSSE41, x86HasFMA, arm64HasATOMICS bool

// g is the state of one thread. A register always points to it.
type g struct {
	_ [4]uintptr // the stack guard, which every prologue tests, stays 0

	free, limit uintptr // what is left of the thread's current block of heap
}

var g0 g

func getg() *g

//go:linkname programMain main.main
func programMain()

func mapinitnoop() {}

// Every failed check ends in bug. The decoders test their input, so none should be reached.
func bug()                { fatal("internal error: please report it to the makers of sheaf\n") }
func unreachableMethod()  { bug() }
func gopanic(any)         { bug() }
func panicdivide()        { bug() }
func panicshift()         { bug() }
func panicwrap()          { bug() }
func panicmakeslicelen()  { bug() }
func panicmakeslicecap()  { bug() }
func panicrangestate(int) { bug() }

func panicunsafeslicelen()     { bug() }
func panicunsafeslicenilptr()  { bug() }
func panicunsafestringlen()    { bug() }
func panicunsafestringnilptr() { bug() }

//go:noescape
func memmove(to, from unsafe.Pointer, n uintptr)

//go:noescape
func memclrNoHeapPointers(p unsafe.Pointer, n uintptr)

func memclrHasPointers(p unsafe.Pointer, n uintptr) { memclrNoHeapPointers(p, n) }
