//go:build freestanding && linux

#include "textflag.h"

TEXT _rt0_arm64_linux(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
	MOVD RSP, R0
	SUB $32, RSP // room for start to spill its arguments
	MOVD $runtime·g0(SB), g
	BL runtime·start<ABIInternal>(SB)
	UNDEF

TEXT runtime·Syscall<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-64
	MOVD R0, R8
	MOVD R1, R0
	MOVD R2, R1
	MOVD R3, R2
	MOVD R4, R3
	MOVD R5, R4
	MOVD R6, R5
	SVC
	RET

TEXT runtime·clone<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-40
	MOVD R3, R9
	MOVD R2, R4
	MOVD $220, R8
	SVC
	CBZ R0, child
	RET
child:
	MOVD R9, g
	MOVD R9, R0
	BL runtime·threadMain<ABIInternal>(SB)
	UNDEF

// A stub starts here, as on amd64. The kernel makes the instruction cache see what mprotect makes executable.
TEXT _rt0_loader(SB),NOSPLIT|NOFRAME|TOPFRAME,$0
here:
	ADR here, R9
	MOVD $0x800000, R0
	MOVWU 96(R0), R1  // the segment's size, in the ELF headers
	ADD $176, R0, R10 // the message, which follows them
	ADD R0, R1, R11
	MOVD $22, R2  // read the pages in
	MOVD $233, R8 // madvise
	SVC
	CMN $14, R0
	BEQ refused
	MOVBU -1(R11), R0
	CBNZ R0, whole
refused:
	MOVD $2, R0
	MOVD R10, R1
	MOVD $56, R2
	MOVD $64, R8 // write
	SVC
	MOVD $1, R0
	MOVD $94, R8 // exit_group
	SVC

whole:
	// The addresses of symbols count from a page of the linker's choice, so only their difference holds.
	MOVD $_rt0_loader(SB), R1
	MOVD $main·main<ABIInternal>(SB), R2
	SUB R1, R2
	ADD R2, R9
	ADD $20, R9, R10 // NoMemory
	MOVD $0x400000, R0
	MOVD $0x200000, R1
	MOVD $3, R2    // read and write
	MOVD $0x32, R3 // private, fixed and anonymous
	MOVD ZR, R5
	MOVD $222, R8  // mmap
	SVC
	TBNZ $63, R0, refused
	MOVD $14, R2  // huge pages
	MOVD $233, R8 // madvise
	SVC
	MOVD R9, R0
	MOVWU 0(R0), R1
	MOVWU 12(R0), R2
	SUB $48, RSP
	MOVD R0, 40(RSP)
	BL lzhuff·Decode<ABIInternal>(SB)
	MOVD 40(RSP), R9
	ADD $48, RSP
	MOVD $0x400000, R0
	MOVD $0x200000, R1
	MOVD $7, R2   // read, write and execute
	MOVD $226, R8 // mprotect
	SVC
	ADD $20, R9, R10
	CBNZ R0, refused
	MOVWU 16(R9), R1
	MOVWU 8(R9), R0
	B (R0)
