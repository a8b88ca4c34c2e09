#include "textflag.h"

// MOVZ $i, R16; NOP; B to the end of the row. It is spelt in words so that every stub has 3.
#define STUB(i) WORD $(0xD2800010+((i)<<5)); WORD $0xD503201F; WORD $(0x14000001+(65535-(i))*3)
#include "row.h"

// The arguments stay in their registers. R16 and R17 are scratch, and R26 is the closure.
TEXT ·stubs(SB), NOSPLIT|NOFRAME, $0-0
	ROW
	MOVD $·closures(SB), R17
	MOVD (R17)(R16<<3), R26
	MOVD (R26), R16
	JMP  (R16)

TEXT ·firstStub(SB), NOSPLIT, $0-8
	MOVD $·stubs(SB), R0
	MOVD R0, ret+0(FP)
	RET

TEXT ·currentG(SB), NOSPLIT, $0-8
	MOVD g, R0
	MOVD R0, ret+0(FP)
	RET
