//go:build freestanding && windows

#include "textflag.h"

TEXT _rt0_amd64_windows(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	LEAQ runtime·g0(SB), R14
	XORPS X15, X15
	CALL runtime·start<ABIInternal>(SB)
	UD2

// AX is the function, BX the arguments and CX their count. Windows preserves R12, R14 and X15.
TEXT runtime·Call<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-40
	MOVQ SP, R12
	LEAQ -96(SP), DI
	ANDQ $~15, DI
	MOVQ DI, SP
	MOVQ BX, SI
	REP; MOVSQ
	MOVQ 0(SP), CX
	MOVQ 8(SP), DX
	MOVQ 16(SP), R8
	MOVQ 24(SP), R9
	CALL AX
	MOVQ R12, SP
	RET

TEXT thread<>(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	ADJSP $16 // room for threadMain to spill its argument
	MOVQ CX, R14
	MOVQ CX, AX
	XORPS X15, X15
	CALL runtime·threadMain<ABIInternal>(SB)
	UD2

TEXT runtime·threadEntry<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-8
	LEAQ thread<>(SB), AX
	RET

// CX is the event. After any but the two keys, the process ends as soon as this returns, or in five seconds.
TEXT handler<>(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	MOVB $1, runtime·Interrupted(SB)
	MOVL $1, AX
	CMPL CX, AX
	JHI closing
	RET
closing:
	MOVL $-1, CX // for ever
	MOVQ runtime·sleep(SB), AX
	JMP AX

TEXT runtime·handlerEntry<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-8
	LEAQ handler<>(SB), AX
	RET

// CX is the dialog and DX the message. This is a leaf that changes only AX and DX, which a caller does not expect to keep,
// and leaves the stack alone. So it needs no table for unwinding, and PostMessage finds its arguments and their room as they came.
TEXT dialogProcedure<>(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	CMPL DX, $0x111 // WM_COMMAND
	JEQ command
	XORL AX, AX
	RET
command:
	MOVL $0x8000, DX // CommandMessage
	MOVQ runtime·postMessage(SB), AX
	JMP AX

TEXT runtime·DialogProcedure<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-8
	LEAQ dialogProcedure<>(SB), AX
	RET
