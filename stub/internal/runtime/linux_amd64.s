//go:build freestanding && linux

#include "textflag.h"

TEXT _rt0_amd64_linux(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	MOVQ SP, AX
	ADJSP $16 // room for start to spill its arguments
	LEAQ runtime·g0(SB), R14
	XORPS X15, X15
	CALL runtime·start<ABIInternal>(SB)
	UD2

TEXT runtime·Syscall<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-64
	MOVQ DI, DX
	MOVQ SI, R10
	MOVQ BX, DI
	MOVQ CX, SI
	SYSCALL
	RET

TEXT runtime·clone<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-40
	MOVQ DI, R12
	MOVQ AX, DI
	MOVQ BX, SI
	MOVQ CX, DX
	MOVQ CX, R10
	MOVL $56, AX
	SYSCALL
	TESTL AX, AX
	JZ child
	RET
child:
	MOVQ R12, R14
	MOVQ R12, AX
	CALL runtime·threadMain<ABIInternal>(SB)
	UD2

// A stub starts here. This is the last of the runtime's code, so that package lzhuff follows it.
// Command stubbuild puts the lzhuff.Header in the place of main.main.
//
// Code, variables and the first heap share one huge page, which saves some forty page faults.
TEXT _rt0_loader(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	// Past the end of a file that is cut short, a whole page is a fault and the rest of one is zeros.
	// The test, its message and the code that prints it all lie in the file's first few hundred bytes.
	MOVL $0x800000, DI
	MOVL 96(DI), SI  // the segment's size, in the ELF headers
	LEAL 176(DI), BX // the message, which follows them
	MOVL $22, DX // read the pages in
	MOVL $28, AX // madvise
	SYSCALL
	CMPL AX, $-14
	JEQ refused
	CMPB -1(DI)(SI*1), $0
	JNE whole
refused:
	MOVL $2, DI
	MOVL BX, SI
	MOVL $56, DX
	MOVL $1, AX // write
	SYSCALL
	DECL DI
	MOVL $231, AX // exit_group
	SYSCALL

whole:
	LEAQ main·main<ABIInternal>(SB), R12
	LEAQ 20(R12), BX // NoMemory
	MOVL $0x400000, DI
	MOVL $0x200000, SI
	MOVL $7, DX     // read, write and execute
	MOVL $0x32, R10 // private, fixed and anonymous
	MOVL $9, AX     // mmap
	SYSCALL
	CMPQ AX, DI
	JNE refused
	MOVL $14, DX // huge pages
	MOVL $28, AX // madvise
	SYSCALL
	MOVL R12, AX
	MOVL 0(AX), BX
	MOVL 12(AX), CX
	ADJSP $32
	CALL lzhuff·Decode<ABIInternal>(SB)
	ADJSP $-32
	LEAQ main·main<ABIInternal>(SB), AX
	MOVL 16(AX), BX
	MOVL 8(AX), AX
	JMP AX
