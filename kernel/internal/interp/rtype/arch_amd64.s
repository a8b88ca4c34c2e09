#include "textflag.h"

// MOVL $i, R12; NOP; JMP to the end of the row. It is spelt in bytes so that every stub has 12.
#define STUB(i) QUAD $(0xE99000000000BC41+((i)<<16)); LONG $((65535-(i))*12)
#include "row.h"

// The arguments stay in their registers. R12 and R13 are scratch, and DX is the closure.
TEXT ·stubs(SB), NOSPLIT|NOFRAME, $0-0
	ROW
	LEAQ ·closures(SB), R13
	MOVQ (R13)(R12*8), DX
	MOVQ (DX), R12
	JMP  R12

TEXT ·firstStub(SB), NOSPLIT, $0-8
	LEAQ ·stubs(SB), AX
	MOVQ AX, ret+0(FP)
	RET

TEXT ·currentG(SB), NOSPLIT, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET
