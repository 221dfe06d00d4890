//go:build freestanding

#include "textflag.h"

TEXT runtime·panicBounds<ABIInternal>(SB),NOSPLIT|NOFRAME,$0
	B runtime·bug<ABIInternal>(SB)

// The stack guard is 0, so no prologue calls these.
TEXT runtime·morestack(SB),NOSPLIT|NOFRAME,$0
	UNDEF

TEXT runtime·morestack_noctxt(SB),NOSPLIT|NOFRAME,$0
	UNDEF

TEXT runtime·acquire<ABIInternal>(SB),NOSPLIT|NOFRAME,$0
	DMB $0xb
	RET

// R0 is the CRC, R1 the bytes and R2 their count.
TEXT runtime·UpdateCRC<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-36
words:
	CMP $8, R2
	BLO bytes
	MOVD.P 8(R1), R3
	CRC32CX R3, R0
	SUB $8, R2
	B words
bytes:
	CBZ R2, done
	MOVBU.P 1(R1), R3
	CRC32CB R3, R0
	SUB $1, R2
	B bytes
done:
	RET

// R0 is the destination, R1 the source and R2 the count.
TEXT runtime·memmove<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-24
	SUB R1, R0, R3
	CMP R2, R3
	BLO backward
forward:
	CMP $16, R2
	BLO word
	LDP.P 16(R1), (R3, R4)
	STP.P (R3, R4), 16(R0)
	SUB $16, R2
	B forward
word:
	TBZ $3, R2, half
	MOVD.P 8(R1), R3
	MOVD.P R3, 8(R0)
half:
	TBZ $2, R2, pair
	MOVWU.P 4(R1), R3
	MOVW.P R3, 4(R0)
pair:
	TBZ $1, R2, last
	MOVHU.P 2(R1), R3
	MOVH.P R3, 2(R0)
last:
	TBZ $0, R2, done
	MOVBU (R1), R3
	MOVB R3, (R0)
done:
	RET
backward:
	CMP $8, R2
	BLO bytes
	SUB $8, R2
	MOVD (R1)(R2), R3
	MOVD R3, (R0)(R2)
	B backward
bytes:
	CBZ R2, done
	SUB $1, R2
	MOVBU (R1)(R2), R3
	MOVB R3, (R0)(R2)
	B bytes

// R0 is the memory and R1 its length.
TEXT runtime·memclrNoHeapPointers<ABIInternal>(SB),NOSPLIT|NOFRAME,$0-16
blocks:
	CMP $16, R1
	BLO bytes
	STP.P (ZR, ZR), 16(R0)
	SUB $16, R1
	B blocks
bytes:
	CBZ R1, done
	MOVB.P ZR, 1(R0)
	SUB $1, R1
	B bytes
done:
	RET
