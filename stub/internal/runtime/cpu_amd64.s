//go:build freestanding

#include "textflag.h"

TEXT runtime·panicBounds<ABIInternal>(SB),NOSPLIT|NOFRAME,$0
	JMP runtime·bug<ABIInternal>(SB)

// The stack guard is 0, so no prologue calls these.
TEXT runtime·morestack(SB),NOSPLIT|NOFRAME,$0
	UD2

TEXT runtime·morestack_noctxt(SB),NOSPLIT|NOFRAME,$0
	UD2

TEXT runtime·hasSSE42<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-1
	MOVL $1, AX
	CPUID
	BTL $20, CX
	SETCS AX
	RET

// AX is the CRC, BX the bytes and CX their count.
TEXT runtime·UpdateCRC<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-36
	MOVL AX, AX
words:
	CMPQ CX, $8
	JB bytes
	CRC32Q (BX), AX
	ADDQ $8, BX
	SUBQ $8, CX
	JMP words
bytes:
	DECQ CX
	JS done
	CRC32B (BX), AX
	INCQ BX
	JMP bytes
done:
	RET

// AX is the text, BX its length and DI the byte. X0 gets that byte sixteen times, and CX counts what is passed.
TEXT runtime·Until<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-40
	MOVBLZX DI, DI
	IMUL3L $0x01010101, DI, DX
	MOVL DX, X0
	PSHUFD $0, X0, X0
	XORL CX, CX
	LEAQ -16(BX), SI
	JMP more
sixteen:
	MOVOU (AX)(CX*1), X1
	PCMPEQB X0, X1
	PMOVMSKB X1, DX
	TESTL DX, DX
	JNZ found
	ADDQ $16, CX
more:
	CMPQ CX, SI
	JLE sixteen
bytes:
	CMPQ CX, BX
	JEQ done
	CMPB (AX)(CX*1), DI
	JEQ done
	INCQ CX
	JMP bytes
found:
	BSFL DX, DX
	ADDQ DX, CX
done:
	MOVQ CX, AX
	RET

// AX is the destination, BX the source and CX the count. Each case loads what an overlap could spoil before it stores.
TEXT runtime·memmove<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-24
	CMPQ CX, $16
	JA over16
	CMPL CX, $8
	JAE from8
	CMPL CX, $4
	JAE from4
	TESTL CX, CX
	JZ done
	MOVBLZX (BX), DX
	MOVBLZX -1(BX)(CX*1), SI
	MOVL CX, DI
	SHRL $1, DI
	MOVBLZX (BX)(DI*1), BX
	MOVB DX, (AX)
	MOVB BX, (AX)(DI*1)
	MOVB SI, -1(AX)(CX*1)
done:
	RET
from4:
	MOVL (BX), DX
	MOVL -4(BX)(CX*1), SI
	MOVL DX, (AX)
	MOVL SI, -4(AX)(CX*1)
	RET
from8:
	MOVQ (BX), DX
	MOVQ -8(BX)(CX*1), SI
	MOVQ DX, (AX)
	MOVQ SI, -8(AX)(CX*1)
	RET
over16:
	MOVUPS (BX), X0
	MOVUPS -16(BX)(CX*1), X1
	LEAQ -16(CX), SI
	CMPQ CX, $32
	JBE ends
	MOVQ AX, DX
	SUBQ BX, DX
	CMPQ DX, CX
	JB backward
	MOVL $16, DI
	CMPQ CX, $1024
	JAE long
forward:
	MOVUPS (BX)(DI*1), X2
	MOVUPS X2, (AX)(DI*1)
	ADDQ $16, DI
	CMPQ DI, SI
	JB forward
ends:
	MOVUPS X0, (AX)
	MOVUPS X1, -16(AX)(CX*1)
	RET
backward:
	MOVUPS -16(BX)(SI*1), X2
	MOVUPS X2, -16(AX)(SI*1)
	SUBQ $16, SI
	CMPQ SI, $16
	JA backward
	JMP ends
long:
	MOVQ AX, DI
	MOVQ BX, SI
	REP; MOVSB
	RET

// AX is the memory and BX its length. X15 is always zero.
TEXT runtime·memclrNoHeapPointers<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-16
	CMPQ BX, $512
	JAE long
blocks:
	CMPL BX, $16
	JB bytes
	SUBL $16, BX
	MOVUPS X15, (AX)(BX*1)
	JMP blocks
bytes:
	DECL BX
	JS done
	MOVB $0, (AX)(BX*1)
	JMP bytes
long:
	MOVQ AX, DI
	MOVQ BX, CX
	XORL AX, AX
	REP; STOSB
done:
	RET
