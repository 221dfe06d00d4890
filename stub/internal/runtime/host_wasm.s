//go:build freestanding

#include "textflag.h"

#define STACK 524288
GLOBL runtime·stack(SB),NOPTR,$STACK

// The host calls this as _start, once, before any exported function.
TEXT _rt0_wasm_wasip1(SB),NOSPLIT,$0
	MOVD $runtime·stack+(STACK-16)(SB), SP
	MOVD $runtime·g0(SB), g
	I32Const $0
	Call runtime·start(SB)
	Drop
	Return

#define TRAP(name) TEXT name(SB),NOSPLIT|NOFRAME,$0; UNDEF

TRAP(runtime·trap)
TRAP(runtime·morestack)
TRAP(runtime·morestack_noctxt)
TRAP(runtime·notInitialized)
TRAP(wasm_pc_f_loop_export)

// No stub divides the least integer by -1, which is all that Go adds to the instruction.
TEXT runtime·wasmDiv(SB),NOSPLIT,$0-0
	Get R0
	Get R1
	I64DivS
	Return

TEXT runtime·growMemory(SB),NOSPLIT,$0-12
	Get SP
	I32Load pages+0(FP)
	GrowMemory
	I32Store ret+8(FP)
	RET

#define ADDRESS(argument) I64Load argument; I32WrapI64

TEXT runtime·memmove(SB),NOSPLIT,$0-24
	ADDRESS(to+0(FP))
	ADDRESS(from+8(FP))
	ADDRESS(n+16(FP))
	MemoryCopy
	RET

TEXT runtime·memclrNoHeapPointers(SB),NOSPLIT,$0-16
	ADDRESS(p+0(FP))
	I32Const $0
	ADDRESS(n+8(FP))
	MemoryFill
	RET
